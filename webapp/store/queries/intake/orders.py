"""The online orders that the bank's line accepts, with no visit to a desk."""

import sqlalchemy as sa
from sqlalchemy.orm import aliased

from webapp.rules.money.movements import Movement
from webapp.rules.registrations import Status
from webapp.store.base import every, mapping, total
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money import claims
from webapp.store.registrations import Registration, count_registrations

# A domestic individual's own order, which the desk has never had to take back or link.
_NEEDS_NO_PAPERS = (
    Registration.is_online_order.is_(True),
    Registration.status == Status.APPLIED,
    Registration.code.is_(None),
    Registration.group_id.is_(None),
    ~Registration.organisation,
    ~Registration.foreign,
    Registration.party.has(proxy="", intermediary=""),
)
AWAITS_THE_BANK = sa.and_(Registration.deposit_paid < Registration.deposit_due, *_NEEDS_NO_PAPERS)


def needs_no_papers(registration: Registration) -> bool:
    """Tell whether this order is accepted by its deposit alone, with no visit to the desk.

    It ignores other orders with the same ID, since the answer would reveal them to a stranger.
    """
    offering, is_it = registration.offering, Registration.id == registration.id
    if not (registration.is_online_order and offering.conditions.accepts_paid_orders):
        return False
    return count_registrations(offering, is_it, *_NEEDS_NO_PAPERS) > 0


def paid_orders(offering: Offering) -> dict[int, str]:
    """Map the id of each order that can be accepted now to its investor's ID, oldest first."""
    shown = sa.select(total(LedgerEntry.amount)).where(
        LedgerEntry.registration_id == Registration.id,
        LedgerEntry.movement == Movement.DEPOSIT,
        LedgerEntry.in_time,
        claims.STANDS,
        claims.is_shown(),
    )
    own = aliased(Party)
    query = sa.select(Registration.id, own.id_key).join(own, Registration.party)
    paid = mapping(
        query.where(Registration.offering_id == offering.id, *_NEEDS_NO_PAPERS)
        .where(Registration.deposit_paid >= Registration.deposit_due)
        .where(shown.correlate(Registration).scalar_subquery() >= Registration.deposit_due)
        .order_by(Registration.id)
    )
    doubled = _duplicated_ids(offering) if paid else set()
    return {number: key for number, key in paid.items() if key not in doubled}


def _duplicated_ids(offering: Offering) -> set[str | None]:
    counts = (
        Registration.offering_id == offering.id,
        Registration.is_standing | (Registration.held > 0),
    )
    present = sa.select(Party.id_key).join_from(Registration, Party).where(*counts)
    former = sa.select(Registration.former_id).where(*counts, Registration.former_id.is_not(None))
    return {*every(present.group_by(Party.id_key).having(sa.func.count() > 1)), *every(former)}
