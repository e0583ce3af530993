"""Codes that people type or scan: digits only, so that Telex input leaves them alone.

The last digit is a Damm check digit, which catches any one wrong digit and any swap of
two neighbours.
"""

import re
import secrets

from stdnum import damm


def new_code(length: int) -> str:
    """A random code. It never starts with 0, which spreadsheets would drop."""
    lowest = 10 ** (length - 2)
    body = str(lowest + secrets.randbelow(9 * lowest))
    return body + damm.calc_check_digit(body)


def is_code(text: str, length: int) -> bool:
    return len(text) == length and text.isascii() and text.isdigit() and damm.is_valid(text)


def compact(text: str) -> str:
    """A code as typed, without the spaces, dots and dashes that people group it with."""
    return re.sub(r"[\s.-]", "", text)


def grouped(code: str) -> str:
    """For reading aloud and copying: `1234 5678 90`, or `123 456 789` to leave no digit alone."""
    size = 3 if len(code) % 4 == 1 else 4
    return " ".join(code[start : start + size] for start in range(0, len(code), size))
