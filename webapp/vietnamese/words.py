"""Amounts in words: written in one standard form, read in every ordinary one."""

import re
from functools import lru_cache

from webapp.vietnamese.text import clean

_DIGITS = ["không", "một", "hai", "ba", "bốn", "năm", "sáu", "bảy", "tám", "chín"]
_BILLION = 10**9


def write_words(number: int) -> str:
    """Write a number in words: `1005` gives `một nghìn không trăm lẻ năm`."""
    if number < 0:
        raise ValueError("a negative amount has no words")
    return " ".join(_write(number)) or "không"


def write_dong(amount: int) -> str:
    """Write an amount in words, as papers carry it: `Hai mươi bảy nghìn đồng`."""
    return f"{write_words(amount)} đồng".capitalize()


def _write(number: int) -> list[str]:
    billions, rest = divmod(number, _BILLION)
    words = [*_write(billions), "tỷ"] if billions else []
    for scale, name in ((10**6, ["triệu"]), (10**3, ["nghìn"]), (1, [])):
        if group := rest // scale % 1000:
            words += _write_group(group, leading=not words) + name
    return words


def _write_group(group: int, *, leading: bool) -> list[str]:
    hundreds, tens, units = group // 100, group // 10 % 10, group % 10
    words = [_DIGITS[hundreds], "trăm"] if hundreds or not leading else []
    if tens:
        words += ["mười"] if tens == 1 else [_DIGITS[tens], "mươi"]
    elif units and words:
        words.append("lẻ")
    if units == 5 and tens:
        words.append("lăm")
    elif units == 1 and tens > 1:
        words.append("mốt")
    elif units:
        words.append(_DIGITS[units])
    return words


# Reading turns each word into one symbol, so that the grammar fits a regular expression.
# `a`, `d` and `e` are the forms of 1, 4 and 5 that only ever end a group.
_SYMBOLS = {word: str(digit) for digit, word in enumerate(_DIGITS)} | {
    "bẩy": "7", "mốt": "a", "tư": "d", "lăm": "e", "nhăm": "e",
    "lẻ": "&", "linh": "&", "mười": "X", "mươi": "x", "trăm": "H",
    "nghìn": "K", "ngàn": "K", "triệu": "M", "tỷ": "B", "tỉ": "B",
}  # fmt: skip
_FINAL_FORMS = str.maketrans("ade", "145")
LETTER_CLOSING = re.compile(r"(?: đồng(?: ?/ ?(?:lô|cổ phần))?)?(?: chẵn)? ?(?:\./\.?|\.)?$")
_SCALES = re.compile(r"(?:([^MK]+)M)?(?:([^MK]+)K)?([^MK]+)?")
_GROUP = re.compile(r"(?:(?P<hundreds>\d)H)?(?:(?P<tens>X|[2-9]x|&(?=.))(?P<units>[1-9ade])?)?")


@lru_cache(maxsize=4096)  # the slips of one sale repeat a few hundred prices
def read_words(text: str) -> int | None:
    """Read the amount that `text` spells. Return None if it is unreadable or has two meanings."""
    words = LETTER_CLOSING.sub("", clean(text.replace(",", " ")).lower(), count=1).split()
    try:
        symbols = "".join(_SYMBOLS[word] for word in words)
        return 0 if symbols == "0" else _read(symbols)
    except (KeyError, ValueError):
        return None


def _read(symbols: str) -> int:
    billions, found, rest = symbols.partition("B")
    if not found:
        return _read_below_billion(symbols, leading=True)
    amount = _read_below_billion(billions, leading=True) * _BILLION
    return amount + (_read_below_billion(rest, leading=False) if rest else 0)


def _read_below_billion(symbols: str, *, leading: bool) -> int:
    match = _SCALES.fullmatch(symbols)
    if not symbols or not match:
        raise ValueError("scales out of order")
    amount = 0
    for group, scale in zip(match.groups(), (10**6, 10**3, 1), strict=True):
        if group:
            amount += _read_group(group, leading=leading, scaled=scale > 1) * scale
            leading = False
    return amount


def _read_group(symbols: str, *, leading: bool, scaled: bool) -> int:
    # A bare digit after a scale is spoken shorthand: `ba triệu hai` may be 3.200.000.
    if re.fullmatch("[1-9]", symbols) and (leading or scaled):
        return int(symbols)
    # `lẻ` may stand for the missing hundreds: `một triệu lẻ năm mươi nghìn`.
    match = _GROUP.fullmatch(re.sub("^&(?=X|.x)", "", symbols))
    if not match or symbols == "0H" or (leading and symbols[0] in "0&"):
        raise ValueError("not a group of three digits")
    hundreds, tens, units = match.groups("0")
    return int(hundreds + {"X": "1", "&": "0"}.get(tens, tens[0]) + units.translate(_FINAL_FORMS))
