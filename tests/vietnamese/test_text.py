import unicodedata
from itertools import pairwise

import pytest

from webapp.vietnamese.text import clean, clean_lines, fold, sort_key

NAME = "Nguyễn Văn Đức"


@pytest.mark.parametrize(
    "typed",
    [unicodedata.normalize("NFD", NAME), "\ufeff Nguyễn\xa0 Văn\tĐức\u200b\n", "Nguyễn Văn \xd0ức"],
)
def test_a_name_is_stored_in_one_form(typed):
    assert clean(typed) == NAME


def test_longer_text_keeps_its_line_breaks():
    assert clean_lines("\n một  hai \r\n\r\nba\n") == "một hai\n\nba"


@pytest.mark.parametrize("typed", [NAME, NAME.upper(), "nguyen van \xd0uc", "nguyen van \xf0uc"])
def test_search_ignores_accents_and_case(typed):
    assert fold(typed) == "nguyen van duc"


def test_the_place_of_a_tone_mark_does_not_make_another_name():
    assert fold("Hòa") == fold("Hoà")
    assert sort_key("Hòa") == sort_key("Hoà")


@pytest.mark.parametrize(
    "names",
    [
        ["An", "Ánh", "Ăn", "Ân", "Bình", "Dương", "Đào", "Em", "Êm", "Oanh", "Ông", "Ơn", "Ưng"],
        ["ma", "mà", "mả", "mã", "má", "mạ", "mai"],
        ["Lê An", "lê Bình", "Lệ An", "Lên"],
    ],
)
def test_names_sort_in_dictionary_order(names):
    assert all(sort_key(first) < sort_key(second) for first, second in pairwise(names))
