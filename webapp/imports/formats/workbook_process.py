"""Takes a workbook on standard input, and answers with its cells or a refusal, pickled."""

import io
import pickle
import sys
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import python_calamine as calamine

from webapp.imports import limits
from webapp.imports.formats import ods, xls, xlsx
from webapp.imports.formats.xls import Shown
from webapp.imports.problems import BadFile
from webapp.imports.sheets import SheetAppearance
from webapp.messages import Message

_BATCH = 1000
_PASSWORD = Message("The workbook has a password. Save a copy without one.")

Sheets = dict[str, tuple[list[bytes], SheetAppearance]]


def main() -> None:
    _cap_memory()
    sys.stdout.buffer.write(pickle.dumps(_answer(sys.stdin.buffer.read())))


def _cap_memory() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError):  # a tighter cap is already in force
            resource.setrlimit(resource.RLIMIT_AS, (limits.MAX_WORKBOOK_MEMORY,) * 2)


def _answer(content: bytes) -> Sheets | Message:
    try:
        return _zipped_sheets(content) if content[:2] == b"PK" else _binary_sheets(content)
    except BadFile as refusal:
        return refusal.problem.message
    except calamine.PasswordError:
        return _PASSWORD
    except MemoryError:
        return limits.TOO_MUCH_WORK
    except Exception as error:  # each library, and each kind of damage, has its own
        if "limit exceeded" in str(error):
            return limits.TOO_MUCH_WORK
        if "password" in str(error).lower():
            return _PASSWORD
        return Message(
            "The file is damaged, or is not a workbook. Open the table in Excel and save it "
            "again as .xlsx."
        )


def _zipped_sheets(content: bytes) -> Sheets:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise BadFile(limits.TOO_MUCH_UNPACKED)
    names = archive.namelist()
    rewritten: dict[str, bytes] = {}
    looks: dict[str, SheetAppearance] = {}
    if "content.xml" in names:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise BadFile(_PASSWORD)
        rewritten, looks = ods.mend(archive)
    elif "encrypted-package" in names:
        raise BadFile(_PASSWORD)
    elif "xl/workbook.xml" in names:
        rewritten, looks = xlsx.mend(archive)
    if rewritten:
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as target:
            for name in names:
                target.writestr(name, rewritten.pop(name, b"") or archive.read(name))
        content = copy.getvalue()
    workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    return _sheets(
        workbook, [(looks.get(name, SheetAppearance()), {}) for name in workbook.sheet_names]
    )


def _binary_sheets(content: bytes) -> Sheets:
    if xls.is_encrypted(content):
        raise BadFile(_PASSWORD)
    workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    plain: list[tuple[SheetAppearance, Shown]] = [
        (SheetAppearance(), {}) for _ in workbook.sheet_names
    ]
    return _sheets(workbook, xls.examine(content) or plain)


def _sheets(
    workbook: calamine.CalamineWorkbook, details: Sequence[tuple[SheetAppearance, Shown]]
) -> Sheets:
    found = {}
    for about, (looks, shown) in zip(workbook.sheets_metadata, details, strict=True):
        if about.typ == calamine.SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            looks.is_hidden = about.visible != calamine.SheetVisibleEnum.Visible
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
                looks.merge(top + 1, left, bottom + 1, right)
            found[about.name] = list(_batches(sheet, shown, is_hidden=looks.is_hidden)), looks
    return found


def _batches(sheet: calamine.CalamineSheet, shown: Shown, *, is_hidden: bool) -> Iterator[bytes]:
    """Yield a sheet's rows in pickled batches, which take a fifth of the memory until read."""
    if sheet.start is None or sheet.end is None:
        return
    last_row, last_column = sheet.end
    if last_row >= limits.MAX_ROWS and not is_hidden:
        raise BadFile(limits.TOO_MANY_ROWS)
    if last_column >= limits.MAX_COLUMNS and not is_hidden:
        raise BadFile(limits.TOO_MANY_COLUMNS)
    margin = [""] * sheet.start[1]  # calamine keeps empty rows above, but not columns to the left
    rows: Iterator[list[Any]] = ([*margin, *cells] for cells in sheet.iter_rows())
    if shown:
        rows = (
            [shown.get(y, {}).get(x, cell) for x, cell in enumerate(row)]
            for y, row in enumerate(rows)
        )
    if is_hidden:  # only a sample of it is shown
        rows = islice(rows, _BATCH)
    while batch := list(islice(rows, _BATCH)):
        yield pickle.dumps(batch)


if __name__ == "__main__":
    main()
