"""The buyers to whom an issuer gives its odd and unpaid shares."""

import re
from typing import NamedTuple

from webapp.messages import Refused
from webapp.vietnamese.text import fold

_SHARES = re.compile(r"[1-9]\d{0,14}|[1-9]\d{0,2}(?:\.\d{3}){1,4}", re.ASCII)
_ORGANISATION, _FOREIGN = {"to chuc", "organisation"}, {"nuoc ngoai", "foreign"}


class Buyer(NamedTuple):
    name: str
    id_number: str
    shares: int
    organisation: bool = False
    foreign: bool = False


def read_buyers(text: str) -> list[Buyer]:
    """Read one buyer a line, with semicolons or a spreadsheet's tabs between the parts."""
    lines = enumerate(text.splitlines(), 1)
    return [_buyer(number, line) for number, line in lines if line.strip()]


def _buyer(number: int, line: str) -> Buyer:
    name, id_number, shares, *rest = *(it.strip() for it in re.split(r"[;\t]", line)), "", ""
    kinds = set(filter(None, map(fold, rest)))
    if not (name and id_number and _SHARES.fullmatch(shares)) or kinds - _ORGANISATION - _FOREIGN:
        raise Refused(
            "Line %(number)s is not a name, an ID number and a whole quantity, as in the example.",
            field="buyers",
            number=number,
        )
    is_kind = bool(kinds & _ORGANISATION), bool(kinds & _FOREIGN)
    return Buyer(name, id_number, int(shares.replace(".", "")), *is_kind)
