"""Codes that people type or scan: digits only, so that Telex input leaves them alone.

The last digit is a Damm check digit, which catches any one wrong digit and any swap of
two neighbours.
"""

import re
import secrets
from collections.abc import Callable

from stdnum import damm

from webapp.vietnamese.text import clean


def new_code(length: int) -> str:
    """Make a random code. It never starts with 0, which spreadsheets would drop."""
    lowest = 10 ** (length - 2)
    body = str(lowest + secrets.randbelow(9 * lowest))
    return body + damm.calc_check_digit(body)


def is_code(text: str, length: int) -> bool:
    return len(text) == length and text.isascii() and text.isdigit() and damm.is_valid(text)


def read_code(text: str) -> str:
    """Read a code as it is typed or scanned. `readCode` in static/site.js does the same.

    People group its digits with spaces, dots and dashes. A scanner may put the kind of barcode
    first, such as `]Q1`, or a star at either end.
    """
    return re.sub(r"^\][A-Za-z]\d|[\s.*-]", "", clean(text))


def codes_in(text: str, is_one: Callable[[str], bool]) -> list[str]:
    """Split a list of codes. Three groups of three digits stay together if `is_one` of the nine."""
    joined = re.sub(
        r"(?<!\d)\d{3}[ .-]\d{3}[ .-]\d{3}(?!\d)",
        lambda found: code if is_one(code := read_code(found[0])) else found[0],
        re.sub(r"\][A-Za-z]\d", " ", text),
    )
    return [code for each in re.split(r"[\s,;]", joined) if (code := read_code(each))]


def grouped(code: str) -> str:
    """Group a code's digits for reading: `1234 5678 90`, or `123 456 789` to leave none alone."""
    size = 3 if len(code) % 4 == 1 else 4
    return " ".join(code[start : start + size] for start in range(0, len(code), size))
