"""Whole numbers and percentages, as people type and read them."""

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
WHOLE = 1_000_000  # rates are kept in millionths
_PERCENT = re.compile(r"(\d{1,3})(?:[.,](\d{1,4}))? ?%?", re.ASCII)


def read_number(text: str) -> int:
    """Read the whole number that `text` spells. Raises ValueError rather than guess."""
    match = _WHOLE.fullmatch(_UNIT.sub("", clean(text).lower()))
    digits = re.sub(r"\D", "", "".join(match.groups(""))) if match else ""
    if not 0 < len(digits) <= MAX_DIGITS:
        raise ValueError(f"not a whole number: {text!r}")
    return int(digits)


def write_number(number: int) -> str:
    return f"{number:,}".replace(",", ".")


def read_percent(text: str) -> int:
    """Read a percentage from 0 to 100, such as `0,3`, as millionths. Raises ValueError."""
    match = _PERCENT.fullmatch(clean(text))
    if not match or (rate := int(match[1] + (match[2] or "").ljust(4, "0"))) > WHOLE:
        raise ValueError(f"not a percentage: {text!r}")
    return rate


def write_percent(millionths: int) -> str:
    whole, part = divmod(abs(millionths), WHOLE // 100)
    return f"{'-' * (millionths < 0)}{write_number(whole)},{part:04}".rstrip("0").rstrip(",") + "%"
