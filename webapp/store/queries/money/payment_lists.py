"""Who pays how much, when one desk's investors are paid for together."""

import sqlalchemy as sa

from webapp.rules.money.payment_lists import read_payments
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.queries.money.sums_in_sql import unpaid
from webapp.store.registrations import Registration


def _at_desk(offering: Offering, agent_id: int | None) -> sa.ColumnElement[bool]:
    return (Registration.offering_id == offering.id) & (Registration.agent_id == agent_id)


def each_their_due(offering: Offering, agent_id: int | None) -> list[tuple[int, int]]:
    due = unpaid(offering)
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
