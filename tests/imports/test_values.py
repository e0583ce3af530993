"""A value is read as it was meant, or reported with its row and column."""

from datetime import date

import pytest

from tests.imports.files import as_csv, as_ods, as_xls, as_xlsx, edited, rows_of
from webapp.imports.layouts import LAYOUTS, Kind
from webapp.imports.reading import read_file

KIND = Kind.REGISTRATIONS
HEADERS = {column.key: column.header for column in LAYOUTS[KIND].columns}


def table(**values):
    values = {"name": "Lê Văn Mẫu", "id_number": "001090000001", "quantity": "100"} | values
    return [[HEADERS[key] for key in values], list(values.values())]


def read(**values):
    (row,) = rows_of(KIND, as_csv(table(**values)))
    return row


def assert_reported(content, key, advice):
    reading = read_file(KIND, content)
    only_warns = key in ("phone", "address", "id_issued_on")
    (problem,) = reading.notices if only_warns else reading.problems
    assert (len(reading.rows), problem.row) == (only_warns, 2)
    assert HEADERS[key] in problem.column
    assert advice in str(problem.message)


@pytest.mark.parametrize(
    ("key", "text", "advice"),
    [
        ("quantity", "1.36.05", "not a whole number"),
        ("quantity", "0", "above 0"),
        ("quantity", "", "empty"),
        ("deposit", "35,5", "not a whole number"),
        ("deposit", "-500", "negative"),
        ("deposit", "1.75E+09", "not a whole number"),
        ("id_number", "1.09E+09", "as Text"),
        ("id_number", "7,91850E+10", "as Text"),
        ("id_number", "1090000001", "leading zeros"),
        ("id_number", "12345678", "leading zeros"),
        ("id_number", "chưa có", "not an ID"),
        ("bank_account", "1.9E+13", "as Text"),
        ("bank_account", "1", "leading zeros"),
        ("phone", "900000001", "leading zeros"),
        ("id_issued_on", "31/02/2021", "not a date"),
        ("name", "Nguy?n V?n M?u", "accents"),
        ("name", "Nguyá»…n", "accents"),
        ("address", "#REF!", "error"),
        ("organisation", "Hộ gia đình", "Cá nhân"),
        ("nationality", "Viet Nma", "not a known country"),
        ("nationality", "N/A", "not a known country"),
        ("foreign", "?", "Trong nước"),
    ],
)
def test_bad_text_is_reported(key, text, advice):
    assert_reported(as_csv(table(**{key: text})), key, advice)


@pytest.mark.parametrize(
    ("key", "value", "advice"),
    [
        ("quantity", 1.234, "not a whole number"),
        ("quantity", True, "not a whole number"),
        ("id_number", 79185000002, "leading zeros"),
        ("id_number", 123457000000, "as Text"),
        ("bank_account", 11000123456, "as Text"),
        ("address", date(2020, 2, 1), "into the date"),
        ("deposit", "#N/A", "#N/A"),
        ("deposit", "=C2*3500", "not a whole number"),
    ],
)
def test_a_bad_typed_cell_is_reported(key, value, advice):
    assert_reported(as_xlsx(table(**{key: value})), key, advice)


def test_an_error_cell_in_ods_is_not_taken_for_an_empty_one():
    plain = b'office:value-type="string"><text:p>#N/A'
    error = plain.replace(b">", b' office:string-value="" calcext:value-type="error">', 1)
    assert_reported(edited(as_ods(table(deposit="#N/A")), plain, error), "deposit", "#N/A")


def test_typed_cells_that_lost_nothing_are_read():
    (row,) = rows_of(KIND, as_xls(table(id_number=123456789, deposit=3500000.0000000005)))
    assert (row.id_number, row.deposit) == ("123456789", 3_500_000)


def test_an_amount_with_an_exponent_is_read_when_it_shows_every_digit():
    assert read(deposit="1.263950000E+09").deposit == 1_263_950_000


def test_an_ids_length_is_judged_by_the_kind_of_investor():
    assert read(organisation="Tổ chức", id_number="3600000003").id_number == "3600000003"
    assert read(name="Công ty TNHH Mẫu", id_number="3600000003").id_number == "3600000003"
    assert read(nationality="Nga", id_number="7512345678").id_number == "7512345678"
    company = table(organisation="Tổ chức", id_number="100000003")
    assert_reported(as_csv(company), "id_number", "leading zeros")


@pytest.mark.parametrize(
    ("values", "organisation", "foreign", "nationality"),
    [
        ({}, False, False, ""),
        ({"organisation": "TC", "nationality": "VN"}, True, False, "VN"),
        ({"organisation": "Cá nhân nước ngoài"}, False, True, ""),
        ({"organisation": "Tổ chức/Organization"}, True, False, ""),
        ({"nationality": "Nước ngoài"}, False, True, ""),
        ({"nationality": "Hàn Quốc"}, False, True, "Hàn Quốc"),
        ({"foreign": "Trong nước"}, False, False, ""),
        ({"foreign": "x", "nationality": "Ruritania"}, False, True, "Ruritania"),
        ({"organisation": "Tổ chức", "foreign": "NN", "nationality": "VN"}, True, True, "VN"),
    ],
)
def test_kind_and_origin(values, organisation, foreign, nationality):
    row = read(**values)
    assert (row.organisation, row.foreign, row.nationality) == (organisation, foreign, nationality)


def test_a_row_cannot_be_both_domestic_and_foreign():
    both = table(foreign="Trong nước", nationality="Singapore")
    assert_reported(as_csv(both), "nationality", "both domestic and foreign")


def test_the_guards_of_an_export_are_taken_off():
    row = read(name="'=Mẫu", id_number='="001090000001"', phone="'+6500000004", address="'t Hof")
    assert (row.name, row.id_number) == ("=Mẫu", "001090000001")
    assert (row.phone, row.address) == ("+6500000004", "'t Hof")


def test_all_problems_come_at_once_where_excel_shows_them():
    header, good = table()
    rows = [[], [], header, ["", "1.09E+09", "x"], good, [], ["Mẫu", "012345678", "y"]]
    reading = read_file(KIND, as_xlsx([["", "", *row] for row in rows]))
    assert [row.row for row in reading.rows] == [5]
    assert [(problem.row, problem.column) for problem in reading.problems] == [
        (4, "C (Tên nhà đầu tư)"),
        (4, "D (Số CMND/CCCD/ĐKKD)"),
        (4, "E (Số lượng đăng ký)"),
        (7, "E (Số lượng đăng ký)"),
    ]
