"""An agent's list as it stands, and how it differs from the one that was signed off."""

from collections.abc import Iterable
from typing import NamedTuple

import sqlalchemy as sa

from webapp.rules.agents import ListChange, Listed, changes_between
from webapp.rules.registrations import Status
from webapp.store.base import db
from webapp.store.bulk import batches
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.registrations import CORRECTED, Registration
from webapp.store.sign_offs import SignOff
from webapp.store.site import Agent


class Named(NamedTuple):
    name: str
    id_number: str


def list_of(offering: Offering, agent: Agent) -> tuple[Listed, ...]:
    """List an agent's accepted investors by code, with the deposits that came in time."""
    deposit = Registration.deposit_paid + CORRECTED
    query = sa.select(Registration.id, Registration.party_id, Registration.lots, deposit).filter_by(
        offering_id=offering.id, agent_id=agent.id, status=Status.ACCEPTED
    )
    return tuple(map(Listed._make, db.session.execute(query.order_by(Registration.code))))


def names_on(listed: Iterable[Listed]) -> dict[int, Named]:
    """Map the `party_id` of each row to who was declared."""
    query = sa.select(Party.id, Party.name, Party.id_number)
    return {
        number: Named(*who)
        for batch in batches(each.party_id for each in listed)
        for number, *who in db.session.execute(query.where(Party.id.in_(batch)))
    }


def changes_since(sign_off: SignOff, present: tuple[Listed, ...]) -> list[ListChange]:
    """List the rows that differ in who, shares or deposit. A new address is no change."""
    found = changes_between(sign_off.listed, present)
    names = names_on(row for change in found for row in change if row)

    def as_printed(row: Listed | None) -> object:
        return row and (names[row.party_id], row.lots, row.deposit)

    return [each for each in found if as_printed(each.signed) != as_printed(each.present)]
