"""Who pays how much, when one desk's investors are paid for together."""

import re
from collections.abc import Mapping

import sqlalchemy as sa

from webapp.messages import Message, Refused
from webapp.rules.registrations import bare_reference
from webapp.rules.terms import MAX_AMOUNT
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.queries.money.bills import still_to_pay
from webapp.store.registrations import Registration
from webapp.vietnamese.numbers import read_number

_FAULTS_SHOWN = 5


def _at_desk(offering: Offering, agent_id: int | None) -> sa.ColumnElement[bool]:
    return (Registration.offering_id == offering.id) & (Registration.agent_id == agent_id)


def each_their_due(offering: Offering, agent_id: int | None) -> list[tuple[int, int]]:
    due = still_to_pay(offering)
    query = sa.select(Registration.id, due).where(_at_desk(offering, agent_id), due > 0)
    rows = db.session.execute(
        query.where(Registration.is_standing, ~Registration.declined).order_by(Registration.id)
    )
    return [(number, amount) for number, amount in rows]


def read_list(offering: Offering, agent_id: int | None, text: str) -> list[tuple[int, int]]:
    """Read a pasted list of one desk's investors into registration ids and sums."""
    names = sa.select(
        Registration.id, Registration.code, Registration.reference, Registration.accepted_id
    )
    rows = db.session.execute(names.where(_at_desk(offering, agent_id)))
    known = {str(name): number for number, *others in rows for name in others if name}
    return read_payments(text, known)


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
    """`1 500 000` in a line that spaces divide would be taken for its last group."""
    if not cells or (len(cells) > 1 and re.fullmatch(r"\d{1,3} \d{3}", " ".join(cells[-2:]))):
        return None
    try:
        amount = read_number(cells[-1])
    except ValueError:
        return None
    return amount if 0 < amount <= MAX_AMOUNT else None
