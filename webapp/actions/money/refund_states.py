"""A refund's changes of state, with their ledger entries. Each runs inside its caller's act."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from webapp.actions.invariants import cancel_first
from webapp.actions.mail import tell, tell_all
from webapp.actions.money import explanations, ledger
from webapp.actions.money.advances import store_advances
from webapp.actions.money.ledger import Posting
from webapp.messages import Message
from webapp.rules.money.movements import STOPPED, Means, Movement, RefundState
from webapp.rules.position.advice import REFUND_RETURNED
from webapp.store.base import db, every, mapping, total
from webapp.store.bulk import batches, update_many
from webapp.store.money import LedgerEntry, Refund, RefundBatch
from webapp.store.offerings import Offering
from webapp.store.queries.money.refunds import paid_again, waiting_refund
from webapp.store.registrations import Registration
from webapp.store.results import published_result


class Debited(NamedTuple):
    amount: int
    entry_id: int
    is_new: bool


def mark_refunds_paid(
    offering: Offering, times: Mapping[int, datetime], *, only_to_return: bool = False
) -> dict[int, Debited]:
    """Mark refunds as paid, and post any ledger entries that they lack.

    `times` gives the time of each debit by refund id, and the result has the same keys. With
    `only_to_return`, a refund that is marked as returned stays so, and investors are not told that
    a refund was sent.
    """
    query = sa.select(
        Refund.id,
        Refund.amount,
        Refund.entry_id,
        Refund.state,
        Refund.registration_id,
        Refund.batch_id,
        RefundBatch.agent_id,
    ).join(Refund.batch)
    rows = [
        row
        for ids in batches(list(times))
        for row in db.session.execute(query.where(Refund.id.in_(ids)))
    ]
    new = [row for row in rows if row.entry_id is None]
    postings = [
        Posting(
            Movement.REFUND,
            row.amount,
            times[row.id],
            row.registration_id,
            row.agent_id,
            means=Means.TRANSFER,
        )
        for row in new
    ]
    made = dict(zip((row.id for row in new), ledger.post_many(offering, postings), strict=True))
    back = {row.id for row in new if only_to_return and row.state is RefundState.RETURNED}
    update_many(
        Refund,
        list(made),
        lambda row: {
            "entry_id": made[row["id"]],
            "state": RefundState.RETURNED if row["id"] in back else RefundState.PAID,
        },
    )
    for row in new:
        if row.id in back:  # marked as returned before its debit was seen
            entry = db.session.get_one(LedgerEntry, made[row.id])
            ledger.post(offering, ledger.reversal(entry, "", entry.at))
        elif row.state in STOPPED:  # the bank has paid it after all
            store_advances(offering, Registration.id == row.registration_id)
    for batch_id in {row.batch_id for row in new}:
        _add_up(db.session.get_one(RefundBatch, batch_id))
    sent = {row.id: row.registration_id for row in new if row.id not in back}
    if not only_to_return:
        tell_all(offering, Message("A refund has been sent to your account."), list(sent.values()))
    return {
        row.id: Debited(row.amount, row.entry_id or made[row.id], row.id in sent) for row in rows
    }


def _add_up(batch: RefundBatch) -> None:
    """Bring a batch's sums, and the time at which it was paid, in line with its transfers."""
    its = sa.select(Refund).filter_by(batch_id=batch.id)
    by_state = its.with_only_columns(Refund.state, total(Refund.amount)).group_by(Refund.state)
    sums = mapping(by_state)
    batch.returned = sums.get(RefundState.RETURNED, 0)
    batch.cancelled = sums.get(RefundState.CANCELLED)
    if RefundState.PENDING in sums:
        batch.paid_at = None
    elif not batch.paid_at:
        debits = its.join(Refund.entry).with_only_columns(sa.func.max(LedgerEntry.at))
        batch.paid_at = db.session.scalar(debits)


def unpay(refund: Refund, reason: str) -> None:
    """Reverse a paid refund's ledger entry, so that it waits as it did before.

    It is cancelled instead if it was before, or if its money has since been paid again.
    """
    if refund.state is not RefundState.PAID:
        return
    _drop_entry(refund, reason)
    if refund.cancelled_at or paid_again(refund):
        cancel(refund.batch, [refund.id])
        return
    _check_none_waits(refund)
    refund.state, refund.batch.paid_at = RefundState.PENDING, None


def _drop_entry(refund: Refund, reason: str) -> None:
    if refund.entry:
        ledger.post(refund.offering, ledger.reversal(refund.entry, reason))
        refund.entry = None


def _check_none_waits(refund: Refund) -> None:
    """Refuse to make a refund wait beside another, since an investor is in one unpaid batch."""
    if other := waiting_refund(refund.registration_id):
        raise cancel_first(other)


def cancel(batch: RefundBatch, refund_ids: Sequence[int]) -> None:
    cancelled = {"state": RefundState.CANCELLED, "cancelled_at": batch.offering.now()}
    update_many(Refund, refund_ids, lambda row: cancelled)
    _owe_again(batch, refund_ids)


def take_back(
    refund: Refund, reason: str, at: datetime | None = None, *, was_debited: bool | None = None
) -> None:
    """Mark a refund as returned at the bank's time `at`.

    `was_debited` says whether the money had left the account. If it is None, that is taken to be
    so only for a refund that is marked as paid.
    """
    offering = refund.offering
    if was_debited:
        mark_refunds_paid(offering, {refund.id: at or offering.now()}, only_to_return=True)
    elif was_debited is False:
        _drop_entry(refund, reason)
    refund.state = RefundState.RETURNED
    if refund.entry:
        ledger.post(offering, ledger.reversal(refund.entry, reason, at))
    _owe_again(refund.batch, [refund.id])
    tell(refund.registration, REFUND_RETURNED)


def _owe_again(batch: RefundBatch, refund_ids: Sequence[int]) -> None:
    """Take refunds out of their batch's sum, and off any bill that a corrected result gave them."""
    _add_up(batch)
    result = published_result(batch.offering)
    if result and not result.settlement and batch.made_at <= result.computed_at:
        billed = sa.select(Refund).join(Refund.registration).where(Registration.advanced > 0)
        for ids in batches(refund_ids):
            for refund in every(billed.where(Refund.id.in_(ids))):
                advanced = refund.registration.advanced or 0
                refund.registration.advanced = max(advanced - refund.amount, 0)


def undo_return(refund: Refund, *, is_paid: bool = False) -> None:
    """Undo a refund's return or cancellation, so that it is paid, or waits, as it did before.

    With `is_paid` it becomes paid even if it was waiting.
    """
    offering, paid_at = refund.offering, refund.batch.paid_at
    if refund.entry:
        refund.state = RefundState.PAID
        refund.entry_id = explanations.restore(refund.entry)
    elif is_paid or paid_at:
        refund.state = RefundState.PAID
        mark_refunds_paid(offering, {refund.id: paid_at or offering.now()})
    else:
        _check_none_waits(refund)
        refund.state, refund.cancelled_at = RefundState.PENDING, None
    _add_up(refund.batch)
    store_advances(offering, Registration.id == refund.registration_id)
