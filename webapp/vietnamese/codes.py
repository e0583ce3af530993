"""Codes that people type or scan: digits only, so that Telex input leaves them alone.

The last digit is a Damm check digit, which catches any one wrong digit and any swap of
two neighbours.
"""

import re
import secrets

from stdnum import damm


def new_code(length: int) -> str:
    """Make a random code. It never starts with 0, which spreadsheets would drop."""
    lowest = 10 ** (length - 2)
    body = str(lowest + secrets.randbelow(9 * lowest))
    return body + damm.calc_check_digit(body)


def is_code(text: str, length: int) -> bool:
    return len(text) == length and text.isascii() and text.isdigit() and damm.is_valid(text)


def compact(text: str) -> str:
    """Remove the spaces, dots and dashes that people type to group a code's digits."""
    return re.sub(r"[\s.-]", "", text)


def grouped(code: str) -> str:
    """Group a code's digits for reading: `1234 5678 90`, or `123 456 789` to leave none alone."""
    size = 3 if len(code) % 4 == 1 else 4
    return " ".join(code[start : start + size] for start in range(0, len(code), size))
