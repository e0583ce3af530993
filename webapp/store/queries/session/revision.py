"""What a review has made of a result so far, and what stands in its way."""

from dataclasses import replace
from typing import NamedTuple

import sqlalchemy as sa

from webapp.messages import Message
from webapp.rules.money.movements import Movement
from webapp.rules.position.sums import Sums
from webapp.rules.record import Record
from webapp.rules.record_json import read_record
from webapp.rules.recount import recount
from webapp.rules.terms import Tie
from webapp.rules.ties import Pending, held_only, still_standing
from webapp.rules.timetable import Step
from webapp.store.base import db, every
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money import claims
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.positions import funds_by_id, sums_if_published
from webapp.store.queries.offering.follow_on import follow_on_of
from webapp.store.queries.session.counting import Count, award_in, count_bids
from webapp.store.queries.session.record import roll_of
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome, published_result
from webapp.store.sittings import sitting_of

# An investor's figures change if any of these columns of their outcome does.
_COMPARED = ("shares", "amount", "forfeit", "due", "refund")


class Change(NamedTuple):
    """One investor's sums under the published version and under the new one."""

    registration_id: int
    before: Sums
    after: Sums
    gone: int  # what has been refunded to them, or is in an unpaid batch
    had_declined: bool

    @property
    def owes_more(self) -> bool:
        """Whether they must pay more for shares. A debt has no deadline, so it does not count."""
        billed = 0 if self.had_declined else self.before.to_pay
        return self.after.is_billed(Movement.PAYMENT) and self.after.to_pay > billed


class Revision(NamedTuple):
    counted: Count
    changes: list[Change]
    is_same: bool  # whether the records are still the ones that were published
    standing: set[Pending]  # the later sittings that the revision leaves valid
    untouched_minutes: list[int]  # the ids of earlier sittings' minutes that it leaves true

    @property
    def some_owe_more(self) -> bool:
        return any(each.owes_more for each in self.changes)

    @property
    def leaves_bills(self) -> bool:
        """Whether anybody whose figures change has shares to pay for."""
        return any(each.after.is_billed(Movement.PAYMENT) for each in self.changes)


def bars_to_review(offering: Offering) -> Message | None:
    if books_of(offering).sent_to_owner:
        return Message("Proceeds have gone to the owner, so only money can still be corrected.")
    if follow_on_of(offering):
        return Message("A follow-on sale rests on this result. It must be called off first.")
    return None


def work_out_revision(offering: Offering) -> Revision:
    result, roll = published_result(offering), roll_of(offering)
    assert result
    published = read_record(result.record.content)
    is_same = roll.record == published
    if is_same and result.final_record:
        settled = roll_of(offering, payments_closed=True).record
        is_same = settled == read_record(result.final_record.content)
    record, standing = replace(roll.record, supersedes=result.record_sha256), set[Pending]()
    if offering.terms.tie is Tie.REBID:
        standing = still_standing(recount(published).contest, recount(record).contest)
        record = held_only(record, standing)
    counted = count_bids(offering, roll._replace(record=record))
    return Revision(
        counted,
        _changes(offering, counted),
        is_same,
        standing,
        _untouched(offering, published, roll.record),
    )


def _untouched(offering: Offering, published: Record, revised: Record) -> list[int]:
    """List the minutes that came before a later sitting, where nothing up to then has changed."""
    found, held = [], set[Pending]()
    for kind in (Pending.REBID, Pending.DRAW):
        sitting = sitting_of(offering, kind)
        if (
            sitting
            and sitting.minutes_id
            and held_only(published, held) == held_only(revised, held)
        ):
            found.append(sitting.minutes_id)
        held.add(kind)
    return found


def _changes(offering: Offering, counted: Count) -> list[Change]:
    stored = sa.select(
        StoredOutcome.registration_id, *(getattr(StoredOutcome, name) for name in _COMPARED)
    )
    rows = db.session.execute(stored.filter_by(offering_id=offering.id))
    published = {number: figures for number, *figures in rows}
    awards = {
        each["registration_id"]: award_in(each)
        for each in counted.outcomes
        if [each[name] for name in _COMPARED] != published[each["registration_id"]]
    }
    theirs, changes = funds_by_id(offering, awards), []
    for number, award in awards.items():
        funds = theirs[number]
        before, after = (sums_if_published(offering, funds, each) for each in (funds.award, award))
        changes.append(
            Change(number, before, after, funds.refunded + funds.in_batch, funds.declined)
        )
    return changes


class Sent(NamedTuple):
    """What an investor really sent in time, by the ledger as it now stands."""

    registration: Registration
    deposit: int
    paid: int


def sent_by(registration: Registration) -> Sent:
    closes = registration.offering.timetable[Step.REGISTRATION_CLOSES]
    deadlines = {Movement.DEPOSIT: closes, Movement.PAYMENT: registration.payment_deadline}
    entries = every(
        sa.select(LedgerEntry).filter_by(registration_id=registration.id).where(claims.STANDS)
    )
    deposit, paid = (
        sum(each.amount for each in entries if each.movement is movement and each.at <= deadline)
        for movement, deadline in deadlines.items()
    )
    return Sent(registration, deposit, paid)


def miscounted(offering: Offering) -> list[Sent]:
    """List the investors whose money was corrected, or found, after it had been counted."""
    uncounted = sa.select(LedgerEntry.registration_id).filter_by(
        offering_id=offering.id, in_time=False
    )
    suspects = Registration.of(offering).where(
        Registration.id.in_(uncounted), Registration.code.is_not(None)
    )
    found = map(sent_by, every(suspects.order_by(Registration.code)))
    return [
        each
        for each in found
        if each[1:] != (each.registration.deposit_paid, each.registration.paid)
    ]
