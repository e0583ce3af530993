"""Files past a limit are refused, in a process that may use 1 GB."""

import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlwt

from tests.imports.files import ROOT, as_csv, as_ods, as_xlsx, edited, saved
from webapp.imports import limits
from webapp.imports.layouts import Kind
from webapp.imports.reading import read_file

TABLE = [["Name", "ID", "Quantity"], ["Mau", "012345678", "100"]]
CAPPED_READER = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from webapp.imports.layouts import Kind
from webapp.imports.reading import read_file
(problem,) = read_file(Kind.REGISTRATIONS, sys.stdin.buffer.read()).problems
print(problem.message)
"""


def zip_bomb():
    out = io.BytesIO(as_xlsx(TABLE))
    with (
        zipfile.ZipFile(out, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w") as part,
    ):
        for _ in range(limits.MAX_UNPACKED_BYTES // limits.MEGABYTE):
            part.write(bytes(limits.MEGABYTE))
    return out.getvalue()


def xlsx_with_a_cell_at(place):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active[place] = "x"
    return saved(workbook)


def xls_with_its_last_cell():
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Trang 1")
    sheet.write(0, 0, "x")
    sheet.write(65535, 255, "x")
    return saved(workbook)


def ods_repeating(element, count):
    tag, repeats = {"rows": ("row", "rows"), "columns": ("cell", "columns")}[element]
    opening = f"<table:table-{tag}"
    repeated = f'{opening} table:number-{repeats}-repeated="{count}"'
    return edited(as_ods(TABLE), opening.encode(), repeated.encode())


CASES = {
    "too many bytes": (lambda: bytes(limits.MAX_BYTES + 1), limits.TOO_MANY_BYTES),
    "zip bomb": (zip_bomb, limits.TOO_MUCH_UNPACKED),
    "xlsx, last cell": (lambda: xlsx_with_a_cell_at("XFD1048576"), limits.TOO_MUCH_WORK),
    "xlsx, last row": (lambda: xlsx_with_a_cell_at("A1048576"), limits.TOO_MANY_ROWS),
    "xlsx, last column": (lambda: xlsx_with_a_cell_at("XFD1"), limits.TOO_MANY_COLUMNS),
    "xls, last cell": (xls_with_its_last_cell, limits.TOO_MUCH_WORK),
    "ods, repeated rows": (lambda: ods_repeating("rows", 400_000), limits.TOO_MANY_ROWS),
    "ods, repeated columns": (lambda: ods_repeating("columns", 10**9), limits.TOO_MANY_COLUMNS),
    "csv, rows": (lambda: as_csv(TABLE) + b"a,1,1\n" * limits.MAX_ROWS, limits.TOO_MANY_ROWS),
    "csv, one endless line": (lambda: b"a," * 10**7, limits.TOO_MANY_COLUMNS),
    "html, rows": (lambda: b"<table>" + b"<tr><td>a" * 400_000, limits.TOO_MANY_ROWS),
    "html, colspan": (lambda: b"<table><td colspan=999999999>a<td>b", limits.TOO_MANY_COLUMNS),
    "html, open tag": (lambda: b"<table><!--" + b"a" * 10**7, limits.TOO_MUCH_WORK),
}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
@pytest.mark.parametrize("case", CASES)
def test_a_file_past_a_limit_is_refused(case):
    make, refusal = CASES[case]
    command = [sys.executable, "-c", CAPPED_READER]
    finished = subprocess.run(command, input=make(), cwd=ROOT, capture_output=True, check=True)
    assert finished.stdout.decode().strip() == str(refusal)


def test_reading_stops_when_there_are_too_many_problems(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PROBLEMS", 2)
    reading = read_file(Kind.REGISTRATIONS, as_csv(TABLE + [["Mau", "012345678", "x"]] * 9))
    assert [problem.row for problem in reading.problems] == [3, 4, 5]
    assert reading.problems[-1].message is limits.TOO_MANY_PROBLEMS
