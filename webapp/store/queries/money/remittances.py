"""What agents have passed to the organiser, in a sale whose terms ask them to."""

from typing import NamedTuple

from webapp.rules.money.movements import Movement
from webapp.store.bank import Explanation
from webapp.store.base import db
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money import claims
from webapp.store.queries.money.balances import books_of


class Remittance(NamedTuple):
    entry: LedgerEntry
    is_shown: bool  # by a line of the organiser's own account
    is_let_stand: bool  # by a second person, without such a line

    @property
    def is_confirmed(self) -> bool:
        return self.is_shown or self.is_let_stand


def remittances_of(offering: Offering) -> list[Remittance]:
    is_shown = claims.is_shown(LedgerEntry.id, Explanation.agent_id.is_(None))
    query = LedgerEntry.of(offering).filter_by(registration_id=None, movement=Movement.FROM_AGENT)
    query = query.add_columns(is_shown, LedgerEntry.id.in_(claims.LET_STAND)).where(claims.STANDS)
    return list(map(Remittance._make, db.session.execute(query.order_by(LedgerEntry.id))))


def unconfirmed(offering: Offering) -> list[LedgerEntry]:
    """List the remittances that are still only somebody's word. Other terms take them on trust."""
    found = remittances_of(offering) if offering.conditions.has_remittances else []
    return [each.entry for each in found if not each.is_confirmed]


def deposits_not_in(offering: Offering) -> int:
    """Sum the deposits that agents must pass on, and that the organiser's bank has not shown."""
    if not offering.conditions.remits_deposits:
        return 0
    with_agents = sum(desk.to_remit.deposits for desk in books_of(offering).agents)
    return with_agents + sum(entry.amount for entry in unconfirmed(offering))
