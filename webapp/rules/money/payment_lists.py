"""Reading a pasted list of who pays how much."""

import re
from collections.abc import Mapping

from webapp.messages import Message, Refused
from webapp.rules.registrations import bare_reference
from webapp.rules.terms import MAX_AMOUNT
from webapp.vietnamese.numbers import read_number

_FAULTS_SHOWN = 5


def read_payments(text: str, known: Mapping[str, int]) -> list[tuple[int, int]]:
    """Read lines that start with a code, reference or ID and end with a sum, or raise Refused.

    `known` gives the registration id for each code, reference and ID.
    """
    sums: dict[int, int] = {}
    faults = []
    for place, line in enumerate(text.splitlines(), 1):
        cells = [cell for cell in re.split(r" ?; ?" if ";" in line else " ", line) if cell.strip()]
        if not cells or (place == 1 and not re.search(r"\d", line)):  # a header
            continue
        key = bare_reference(cells[0])
        number, amount = (
            known.get(key) or known.get(key.lstrip("0") if len(key) < 7 else ""),
            _amount(cells[1:]),
        )
        if number is None or number in sums or amount is None:
            faults.append(
                Message("line %(number)s (“%(text)s”)", number=str(place), text=line[:40])
            )
        else:
            sums[number] = amount
    if faults:
        raise Refused(
            "These have no amount, or name nobody of this desk, or somebody twice: %(lines)s.",
            field="listed",
            lines=faults[:_FAULTS_SHOWN],
        )
    return list(sums.items())


def _amount(cells: list[str]) -> int | None:
    """Read the amount in the last cell, or return None if there is no valid one.

    An amount like `1 500 000` that was split at its spaces is refused, since only its last group
    would be read.
    """
    if not cells or (len(cells) > 1 and re.fullmatch(r"\d{1,3} \d{3}", " ".join(cells[-2:]))):
        return None
    try:
        amount = read_number(cells[-1])
    except ValueError:
        return None
    return amount if 0 < amount <= MAX_AMOUNT else None
