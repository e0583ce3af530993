import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.rules.strategies import quick
from webapp.vietnamese.words import read_words, write_dong, write_words

STANDARD = {
    0: "không",
    15: "mười lăm",
    21: "hai mươi mốt",
    24: "hai mươi bốn",
    105: "một trăm lẻ năm",
    1_005: "một nghìn không trăm lẻ năm",
    27_210: "hai mươi bảy nghìn hai trăm mười",
    136_050_000: "một trăm ba mươi sáu triệu không trăm năm mươi nghìn",
    1_360_500_000: "một tỷ ba trăm sáu mươi triệu năm trăm nghìn",
    40_680_000_000: "bốn mươi tỷ sáu trăm tám mươi triệu",
    1_100_000_000_000: "một nghìn một trăm tỷ",
}
VOCABULARY = sorted({*" ".join(STANDARD.values()).split(), "linh", "tư", "đồng", "chẵn", ","})


@pytest.mark.parametrize(("number", "words"), STANDARD.items())
def test_an_amount_has_one_standard_form(number, words):
    assert write_words(number) == words
    assert read_words(words) == number


def test_papers_carry_a_capital_and_the_currency():
    assert write_dong(27_000) == "Hai mươi bảy nghìn đồng"


def test_a_negative_amount_has_no_words():
    with pytest.raises(ValueError, match="negative"):
        write_words(-1)


@pytest.mark.parametrize(
    ("words", "number"),
    [
        ("hai mươi tư ngàn", 24_000),
        ("hai mươi một tỉ", 21 * 10**9),
        ("hai mươi nhăm", 25),
        ("hai mươi năm", 25),
        ("một trăm linh bẩy", 107),
        ("một nghìn lẻ năm", 1_005),
        ("một trăm ba mươi sáu triệu năm mươi nghìn", 136_050_000),
        ("một triệu lẻ năm mươi nghìn", 1_050_000),
        ("một triệu hai nghìn", 1_002_000),
        ("MƯỜI HAI NGHÌN,  TÁM TRĂM ĐỒNG", 12_800),
        ("Mười nghìn đồng chẵn./.", 10_000),
        ("Mười nghìn ./.", 10_000),
        ("Mười nghìn đồng/cổ phần", 10_000),
        ("Một tỷ ba trăm sáu mươi triệu năm trăm nghìn đồng/lô", 1_360_500_000),
        (unicodedata.normalize("NFD", "bốn mươi mốt nghìn đồng"), 41_000),
    ],
)
def test_every_ordinary_form_is_read(words, number):
    assert read_words(words) == number


@pytest.mark.parametrize(
    "words",
    ["ba triệu hai", "một trăm hai", "hai nghìn tư", "một tỷ mốt", "hai nghìn ba tỷ", "hai lăm"],
)
def test_a_spoken_short_form_is_never_guessed(words):
    assert read_words(words) is None


@pytest.mark.parametrize(
    "words",
    [
        "",
        "đồng",
        "nghìn",
        "khoảng mười nghìn",
        "mười nghìn đô",
        "10 nghìn",
        "muoi nghin",
        "một nghìn hai triệu",
        "hai nghìn ba nghìn",
        "một tỷ hai tỷ",
        "mười đồng nghìn",
        "một trăm lẻ",
        "một trăm lẻ năm mươi",
    ],
)
def test_an_unknown_word_or_an_impossible_order_is_unreadable(words):
    assert read_words(words) is None


def test_every_small_amount_is_read_back():
    assert [read_words(write_words(number)) for number in range(2_200)] == list(range(2_200))


@quick
@given(st.lists(st.sampled_from([0, 1, 5, 10, 50, 100]) | st.integers(0, 999), max_size=6))
def test_any_amount_of_up_to_18_digits_is_read_back(groups):
    amount = sum(group * 1_000**place for place, group in enumerate(groups))
    assert read_words(write_dong(amount)) == amount


@quick
@given(st.text() | st.lists(st.sampled_from(VOCABULARY), max_size=6).map(" ".join))
def test_any_text_is_an_amount_or_unreadable(text):
    amount = read_words(text)
    assert amount is None or read_words(write_words(amount)) == amount
