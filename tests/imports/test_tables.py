"""Finding the table, its columns and its end."""

import pickle

import pytest

from tests.imports.files import as_csv, as_xlsx, rows_of, sample
from webapp.imports.layouts import LAYOUTS, Kind
from webapp.imports.reading import Header, header_key, read_file

HEADER = ["STT", "Họ và tên", "Số CCCD", "Số lượng"]
ROW = ["1", "Lê Văn Mẫu", "001090000001", "100"]


def read(*table, remembered=()):
    return read_file(Kind.REGISTRATIONS, as_csv(table), dict(remembered))


def only_problem(reading):
    (problem,) = reading.problems
    return str(problem.message)


@pytest.mark.parametrize("kind", Kind)
def test_an_empty_template_passes_with_every_column_known(kind):
    columns = LAYOUTS[kind].columns
    reading = read_file(kind, as_xlsx([[column.header for column in columns]]))
    assert (reading.rows, reading.problems) == ([], [])
    assert [header.column_key for header in reading.headers] == [each.key for each in columns]


def test_participants():
    table = [["Mã số NĐT", "Họ tên", "CMND", "Email"], ["0007", "Mẫu", "012345678", "a@b.vn"]]
    rows = rows_of(Kind.PARTICIPANTS, as_csv([*table, ["", "Tổng cộng", "1 nhà đầu tư"]]))
    assert rows == [(2, "0007", "Mẫu", "012345678", "", "a@b.vn")]


def test_an_unknown_header_is_offered_for_mapping_and_then_read():
    table = [["DANH SÁCH"], ["Ngày", "02/12/2020"], ["TT", "Khách", "Thẻ", "Mua"], ROW]
    unmapped = pickle.loads(pickle.dumps(read(*table)))
    assert [column.key for column in unmapped.missing] == ["name", "id_number", "quantity"]
    assert unmapped.headers[1] == Header("Khách", "khach", None, "Lê Văn Mẫu")

    choices = {header_key("KHÁCH"): "name", "the": "id_number", "mua": "quantity"}
    mapped = read(*table, remembered=choices)
    assert ([row.quantity for row in mapped.rows], mapped.problems) == ([100], [])


def test_a_known_header_can_be_ignored():
    reading = read([*HEADER, "Đặt cọc"], [*ROW, "đã nộp"], remembered={"dat coc": ""})
    assert (reading.rows[0].deposit, reading.problems) == (None, [])


@pytest.mark.parametrize(
    ("extra", "advice"),
    [
        ("Số lượng", "same as column D"),
        ("Họ đệm", "whole name"),
        ("Giá đặt mua", "bids or results"),
        ("Tiền đặt cọc (triệu đồng)", "whole đồng"),
    ],
)
def test_a_header_that_would_mislead_is_reported(extra, advice):
    assert advice in only_problem(read([*HEADER, extra], [*ROW, "5"]))


@pytest.mark.parametrize(
    ("wanted", "given"),
    [
        (Kind.REGISTRATIONS, Kind.STATEMENT),
        (Kind.PARTICIPANTS, Kind.STATEMENT),
        (Kind.STATEMENT, Kind.REGISTRATIONS),
    ],
)
def test_the_wrong_kind_of_sheet_is_named(wanted, given):
    assert f"looks like “{given.label}”" in only_problem(read_file(wanted, as_csv(sample(given))))


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (b"", "No header"),
        (as_csv([ROW, ROW]), "No header"),
        (b"%PDF-1.7", "cannot be read"),
        (b'<?xml version="1.0"?><Workbook xmlns=""><Table>', "cannot be read"),
        (as_xlsx([HEADER, ROW])[:900], "damaged"),
        (as_xlsx([HEADER, ROW], [HEADER, ROW]), "Trang 1, Trang 2"),
        (as_csv([HEADER, ROW]) + b"2,L\xea", "one known encoding"),
        (as_csv([HEADER]) + b'1,"Mau,012345678,5\n' + as_csv([ROW]), "no partner"),
        (as_csv([HEADER]) + b"1,Mau,012345678,1,000", "more cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_trusted_is_refused(content, advice):
    assert advice in only_problem(read_file(Kind.REGISTRATIONS, content))


@pytest.mark.parametrize("name", ["Tổng Công ty Ví Dụ", "Tống Công", "Total Vietnam Ltd", "Trang"])
def test_a_name_like_a_footer_is_read_or_reported_but_never_dropped(name):
    assert read(HEADER, ROW, ["2", name, "012345678", "100"]).rows[1].name == name
    for rest in (["", "100"], ["012345678", ""], ["", ""]):
        assert {each.row for each in read(HEADER, ROW, ["", name, *rest]).problems} == {3}


@pytest.mark.parametrize(
    "row",
    [
        ["", "", "", "70"],
        ["2", "Trần Thị Thử"],
        ["2;Trần Thị Thử;079185000002;70"],
        ["2", "Thử", "total", "70"],
    ],
    ids=["not the sum", "only a name", "another delimiter", "a stray label"],
)
def test_a_half_filled_row_is_reported_even_after_a_total(row):
    reading = read(HEADER, ROW, ["", "Cộng", "", "100"], row)
    assert {problem.row for problem in reading.problems} == {4}


def test_sections_subtotals_and_unused_numbered_rows_are_passed_over():
    section, subtotal = ["I", "Cá nhân trong nước"], ["", "Cộng:", "", "100"]
    reading = read(HEADER, section, ROW, subtotal, ["II", "Tổ chức"], ROW, ["3"])
    assert ([row.row for row in reading.rows], reading.problems) == ([3, 6], [])
