import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.rules.strategies import quick
from webapp.vietnamese.numbers import read_number, write_number


@pytest.mark.parametrize(
    "text",
    [
        "136.050.000",
        "136,050,000",
        "136 050 000",
        "136\xa0050\u202f000",
        " 136050000 ",
        "136.050.000 đ",
        "136.050.000₫",
        "136.050.000 đồng",
        "136,050,000 VND",
        "VNĐ 136.050.000",
        "136.050.000,00",
        "136,050,000.00",
        "136050000.0",
    ],
)
def test_whole_dong_are_read_as_people_type_them(text):
    assert read_number(text) == 136_050_000


def test_one_dot_before_three_digits_marks_thousands():
    assert read_number("500.000") == 500_000


@pytest.mark.parametrize(
    "text", ["", "đ", "35,5", "1.36.05", "40.00", "0.500", "1.000,000", "-5", "1e6", "٣", "9" * 19]
)
def test_a_doubtful_number_is_an_error_and_never_a_guess(text):
    with pytest.raises(ValueError, match="not a whole number"):
        read_number(text)


def test_thousands_are_written_with_dots():
    assert write_number(1_360_500_000) == "1.360.500.000"


@quick
@given(st.text() | st.text("0159., đ-"))
def test_any_text_is_a_number_or_an_error_that_quotes_it(text):
    try:
        number = read_number(text)
    except ValueError as error:
        assert repr(text) in str(error)
    else:
        assert read_number(write_number(number)) == number
