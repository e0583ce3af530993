"""Which doubtful cells of a list stop it, which are asked about, and which only warn."""

import pytest

from tests.imports.files import as_csv
from webapp.imports.layouts import Kind
from webapp.imports.reading import read_file

ROW = {"Họ và tên": "Nguyễn Văn Mẫu", "Số CCCD": "001090000001", "Số lượng đăng ký": 1000}


def read(row, **answers):
    return read_file(Kind.REGISTRATIONS, as_csv([list(row), list(row.values())]), answers=answers)


@pytest.mark.parametrize(
    ("header", "field", "value"),
    [
        ("Điện thoại", "phone", "09123"),
        ("Điện thoại", "phone", "912345678"),
        ("Email", "email", "khong co"),
        ("Ngày cấp", "id_issued_on", "31/02/2020"),
        ("Địa chỉ", "address", "a" * 201),
    ],
)
def test_a_bad_optional_value_is_left_out_with_a_warning_on_its_row(header, field, value):
    reading = read(ROW | {header: value})
    assert reading.problems == [] and not getattr(reading.rows[0], field)
    assert [(each.row, each.column) for each in reading.notices] == [(2, f"D ({header})")]


def test_a_column_of_bad_values_gives_a_list_that_can_be_read():
    rows = [["An", f"001090{number:06}", 100, "123"] for number in range(300)]
    reading = read_file(Kind.REGISTRATIONS, as_csv([[*ROW, "Điện thoại"], *rows]))
    assert (len(reading.rows), len(reading.notices)) == (300, 101)
    assert "from here on: 200." in str(reading.notices[-1].message)


@pytest.mark.parametrize("header", ["Họ và tên", "Số CCCD", "Số tài khoản"])
def test_a_cell_is_no_longer_than_a_form_allows(header):
    (problem,) = read(ROW | {header: "A1" * 101}).problems
    assert (header in problem.column, str(problem.message)) == (True, "Use at most 200 characters.")


@pytest.mark.parametrize(
    "halves",
    [{"Họ và": "Nguyễn Văn", "tên": "Mẫu"}, {"Họ": "Nguyễn", "Tên": "Văn", "gọi": "Mẫu"},
     {"Họ tên": "Nguyễn", "người mua": "Văn Mẫu"}],
)  # fmt: skip
def test_words_beside_the_name_need_an_answer(halves):
    row = halves | {name: ROW[name] for name in list(ROW)[1:]}
    (question,) = read(row).questions
    assert read(row).problems and "Nguyễn Văn Mẫu" in str(question.choices["join"])
    assert read(row, **{question.key: "join"}).rows[0].name == "Nguyễn Văn Mẫu"
    assert read(row, **{question.key: "leave"}).rows[0].name != "Nguyễn Văn Mẫu"


@pytest.mark.parametrize("beside", [{"Giới tính": "Nam"}, {"Năm sinh": 1990}, {"Xếp theo": "Mẫu"}])
def test_what_cannot_be_half_a_name_needs_none(beside):
    assert read(beside | ROW).problems == []


@pytest.mark.parametrize(
    ("nationality", "is_asked"),
    [
        ("Việt Nam (TCKT có NĐTNN nắm giữ trên 50% VĐL)", True),
        ("Viet Nam - vốn nước ngoài", True),
        ("Việt Nam có vốn đầu tư nước ngoài", True),
        ("Việt Nam/Vietnam", False),
        ("Viet Nam, Socialist Republic of", False),
    ],
)
def test_vietnam_with_a_rider_is_asked_about(nationality, is_asked):
    row = ROW | {"Họ và tên": "Công ty Ví Dụ", "Số CCCD": "0100000003", "Quốc tịch": nationality}
    assert [each.key for each in read(row).questions] == ["origins"] * is_asked
    assert read(row, origins="yes").rows[0].foreign is is_asked


def test_codes_of_1_and_2_are_read_only_in_the_depositorys_list():
    theirs = {"Họ và tên": "Quỹ A", "Số ĐKSH": "CA0004", "Số lượng": 5, "TYPE": 2, "CNTC": 2}
    (row,) = read(theirs).rows
    assert (row.foreign, row.organisation) == (True, True)
    assert read(ROW | {"Type": 2}).problems
