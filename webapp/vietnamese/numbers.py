"""Whole numbers as people type and read them."""

import re

from webapp.vietnamese.text import clean

_UNIT = re.compile(r"^(?:vn[dđ]|₫) ?| ?(?:vn[dđ]|đồng|đ|₫)$")
# Decimals are accepted only where they cannot be a thousands group that lacks a digit:
# `40.00` is more likely a mistyped 40.000 than forty.
_WHOLE = re.compile(
    r"""
      (\d+)
    | (0|\d{4,}) [.,]00?
    | ([1-9]\d{0,2} (?:\.\d{3})+) (?:,00?)?
    | ([1-9]\d{0,2} (?:,\d{3})+) (?:\.00?)?
    | ([1-9]\d{0,2} (?:\ \d{3})+) (?:[.,]00?)?
    """,
    re.VERBOSE | re.ASCII,
)
MAX_DIGITS = 18  # what a 64-bit column always holds


def read_number(text: str) -> int:
    """Read the whole number that `text` spells. Raises ValueError rather than guess."""
    match = _WHOLE.fullmatch(_UNIT.sub("", clean(text).lower()))
    digits = re.sub(r"\D", "", "".join(match.groups(""))) if match else ""
    if not 0 < len(digits) <= MAX_DIGITS:
        raise ValueError(f"not a whole number: {text!r}")
    return int(digits)


def write_number(number: int) -> str:
    return f"{number:,}".replace(",", ".")
