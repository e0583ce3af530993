"""Money that is received from an investor, and recorded by hand."""

from datetime import datetime

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform, time_received
from webapp.actions.backdating import note_backdating
from webapp.actions.mail import tell
from webapp.actions.money import ledger
from webapp.actions.money.ledger import Posting
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules.money.arrivals import arrival
from webapp.rules.money.explanation_options import Nature
from webapp.rules.money.movements import RECEIPTS, Means, Movement
from webapp.rules.terms import MAX_AMOUNT
from webapp.store.bank import Explanation
from webapp.store.base import db, every, first
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money import claims
from webapp.store.registrations import Registration
from webapp.vietnamese.identifiers import id_key

MONEY_RECORDED = Message("Money received from you has been recorded.")


class AlreadyRecorded(Refused):
    def __init__(self, entry: LedgerEntry) -> None:
        super().__init__(
            "%(sum)s đồng on %(when)s is already recorded. Go on only if this is other money.",
            field="is_another",
            sum=entry.amount,
            when=entry.when,
        )
        self.entry = entry


def take_money(
    actor: Actor,
    registration: Registration,
    amount: int,
    means: Means,
    *,
    received_at: datetime | None = None,
    from_account: str = "",
    note: str = "",
    at_organiser: bool = False,
    is_another: bool = False,
    why: str = "",
) -> LedgerEntry:
    """Record cash or one transfer from an investor.

    The desk may do so until the session, and the cashier at any time. The money is booked to the
    investor's agent, unless the organiser's own till or account took it.
    """
    offering = registration.offering
    act = Act.TAKE_DEPOSIT if actor.may(Act.TAKE_DEPOSIT, offering) else Act.TAKE_MONEY
    with perform(act, actor, registration, why):
        check_amount(amount, MAX_AMOUNT)
        check_source(registration, means, from_account)
        at = time_received(actor, offering, received_at)
        custodian = actor.agent_id or (None if at_organiser else registration.agent_id)
        posting = ledger.receipt(registration, amount, at)._replace(
            agent_id=custodian, means=means, note=note
        )
        if not is_another and (earlier := same_as(actor, registration, posting)):
            raise AlreadyRecorded(earlier)
        if posting.in_time:
            note_late_entry(actor, registration, offering, at, why)
        tell(registration, MONEY_RECORDED)
        return db.session.get_one(LedgerEntry, ledger.post_correction(offering, [posting])[0])


def note_late_entry(
    actor: Actor, whose: Registration | Offering, offering: Offering, at: datetime, why: str = ""
) -> None:
    arrived = arrival(offering, at)
    act = Act.TAKE_DEPOSIT if arrived.movement is Movement.DEPOSIT else Act.TAKE_MONEY
    note_backdating(act, actor, whose, at, arrived.deadline, why)


def of_the_person(registration: Registration) -> sa.Select[LedgerEntry]:
    """Select the unreversed deposits and payments of this person, in all their applications."""
    person = sa.select(Party.id).filter_by(
        offering_id=registration.offering_id, id_key=registration.party.id_key
    )
    theirs = sa.select(LedgerEntry).join(Registration).where(Registration.party_id.in_(person))
    return theirs.where(LedgerEntry.movement.in_(RECEIPTS), claims.STANDS).order_by(LedgerEntry.id)


def same_as(actor: Actor, registration: Registration, posting: Posting) -> LedgerEntry | None:
    """Find an existing entry that the typed `posting` may duplicate.

    That is an entry which came from a bank line or a list, or which has the same voucher.
    """
    same_sum = LedgerEntry.amount == posting.amount
    signs = [same_sum & LedgerEntry.means.is_(None) & (LedgerEntry.movement == posting.movement)]
    signs += [same_sum & (LedgerEntry.note == posting.note)] if posting.note else []
    found = []
    if posting.means is Means.TRANSFER:
        made_by_line = claims.is_shown(LedgerEntry.id, Explanation.nature == Nature.INVESTOR)
        signs.append(made_by_line & (same_sum | (LedgerEntry.movement == posting.movement)))
        found = _paid_for_two(registration.offering, posting.amount)
    found = every(of_the_person(registration).where(sa.or_(*signs))) + found
    return next((entry for entry in found if actor.reaches(entry.registration)), None)


def _paid_for_two(offering: Offering, amount: int) -> list[LedgerEntry]:
    """Find bank-confirmed entries of investors who overpaid their deposit by exactly `amount`.

    Such a transfer may have paid for two investors.
    """
    if offering.opened_at or not first(
        sa.select(Explanation.id).filter_by(offering_id=offering.id)
    ):
        return []
    over = (
        Registration.offering_id == offering.id,
        Registration.deposit_paid - Registration.deposit_due == amount,
    )
    query = sa.select(LedgerEntry).join(Registration).where(*over, LedgerEntry.amount > amount)
    return every(query.where(claims.STANDS, claims.is_shown()).limit(5))


def check_amount(amount: int, most: int) -> None:
    if most < 1:
        raise Refused("There is nothing that can be moved this way now.", field="amount")
    if not 1 <= amount <= most:
        raise Refused("Enter a number from 1 to %(most)s.", field="amount", most=most)


def check_source(registration: Registration, means: Means, account: str) -> None:
    if not registration.foreign:
        return
    if means is not Means.TRANSFER or id_key(account) != id_key(registration.party.bank_account):
        raise Refused(
            "A foreign investor's money must come from the declared investment account.",
            field="from_account",
        )
