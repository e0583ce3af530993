"""What a review has made of a result so far, and what stands in its way."""

from dataclasses import replace
from typing import NamedTuple

import sqlalchemy as sa

from webapp.messages import Message
from webapp.rules.money.movements import Movement, RefundState
from webapp.rules.record_json import read_record
from webapp.rules.recount import recount
from webapp.rules.terms import Tie
from webapp.rules.ties import Pending, held_only, still_standing
from webapp.rules.timetable import Step
from webapp.store.base import db, every, mapping, total
from webapp.store.money import LedgerEntry, Refund
from webapp.store.offerings import Offering
from webapp.store.queries.money import claims
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.offering.follow_on import follow_on_of
from webapp.store.queries.session.counting import Count, count_bids
from webapp.store.queries.session.record import roll_of
from webapp.store.registrations import CORRECTED, Registration
from webapp.store.results import FinalAccount, StoredOutcome, published_result


class Standing(NamedTuple):
    shares: int
    amount: int
    forfeit: int
    due: int
    refund: int


class Change(NamedTuple):
    registration_id: int
    before: Standing
    after: Standing
    advanced: int  # their money that has been refunded, or is otherwise no longer held
    to_pay: int  # negative for a refund


class Revision(NamedTuple):
    counted: Count
    changes: list[Change]
    advanced: dict[int, int]  # the same sum for each winner, by registration id
    is_same: bool  # whether the records are still the ones that were published
    standing: set[Pending]  # the later sittings that the revision leaves valid

    @property
    def owing_more(self) -> list[int]:
        return [
            each.registration_id for each in self.changes if each.to_pay > 0 and each.after.shares
        ]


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
    counted, gone = count_bids(offering, roll._replace(record=record)), _gone(offering)
    stored = sa.select(
        StoredOutcome.registration_id, *(getattr(StoredOutcome, n) for n in Standing._fields)
    )
    before = {
        number: Standing(*rest)
        for number, *rest in db.session.execute(stored.filter_by(offering_id=offering.id))
    }
    credit = mapping(
        sa.select(Registration.id, Registration.paid + CORRECTED).where(
            Registration.offering_id == offering.id
        )
    )
    changes = []
    for outcome in counted.outcomes:
        number = outcome["registration_id"]
        after = Standing(*(outcome[name] for name in Standing._fields))
        if after != before[number]:
            to_pay = after.due - after.refund + gone.get(number, 0) - credit[number]
            changes.append(Change(number, before[number], after, gone.get(number, 0), to_pay))
    return Revision(counted, changes, advanced_to_winners(offering, counted), is_same, standing)


def advanced_to_winners(offering: Offering, counted: Count) -> dict[int, int]:
    """Map each winner's registration id to what they were refunded under an earlier version."""
    winners = {outcome["registration_id"] for outcome in counted.outcomes if outcome["shares"]}
    return {number: sum_ for number, sum_ in _gone(offering).items() if number in winners}


def _gone(offering: Offering) -> dict[int, int]:
    """Map registration ids to money that is credited to them but is no longer held.

    Money that closing spent counts as held, because a new version reverses the closing.
    """
    pending = sa.select(total(Refund.amount)).where(
        Refund.registration_id == Registration.id, Refund.state == RefundState.PENDING
    )
    spent = sa.select(total(FinalAccount.amount + FinalAccount.forfeit)).where(
        FinalAccount.registration_id == Registration.id
    )
    there = (
        Registration.held
        + spent.scalar_subquery()
        - pending.scalar_subquery()
        - sa.func.coalesce(Registration.owed, 0)
    )
    gone = Registration.deposit_paid + CORRECTED + Registration.paid - there
    return mapping(
        sa.select(Registration.id, gone).where(Registration.offering_id == offering.id, gone > 0)
    )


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
