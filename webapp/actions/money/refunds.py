"""Refund batches: frozen when made, paid as the bank or a person says, resent if returned."""

from collections.abc import Collection, Mapping
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from webapp.actions.acts import Actor, agent_for, perform, time_received
from webapp.actions.mail import tell, tell_all
from webapp.actions.money import explanations, ledger
from webapp.actions.money.advances import store_advances
from webapp.actions.money.ledger import Posting
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules.money.explanation_options import Nature
from webapp.rules.money.movements import Means, Movement, RefundState
from webapp.rules.position.advice import REFUND_RETURNED
from webapp.store.base import count, db, every, total
from webapp.store.bulk import batches, insert_many, update_many
from webapp.store.money import Refund, RefundBatch
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money import claims
from webapp.store.queries.money.balances import books_of, refundable_to
from webapp.store.queries.money.refunds import in_unpaid_batch, payable
from webapp.store.registrations import Registration
from webapp.store.results import published_result
from webapp.vietnamese.banks import bank_named


def make_batch(
    actor: Actor, offering: Offering, agent_id: int | None = None, without: Collection[int] = ()
) -> RefundBatch:
    """Make a batch of all that is now refundable at one desk, except to the ids in `without`."""
    with perform(Act.MAKE_BATCH, actor, offering) as deed:
        agent_id = agent_for(actor, offering, agent_id)
        rows = db.session.execute(
            payable(offering)
            .add_columns(Party.name, Party.bank_account, Party.bank_name)
            .where(Registration.agent_id == agent_id, Registration.id.not_in(without))
            .order_by(Registration.id)
        ).all()
        if not rows:
            raise Refused("There is nothing to refund now.")
        amount = sum(row.amount for row in rows)
        _check_covered(offering, agent_id, amount)
        batch = deed.creates(
            RefundBatch(
                number=count(RefundBatch, RefundBatch.offering_id == offering.id) + 1,
                offering=offering,
                agent_id=agent_id,
                transfers=len(rows),
                amount=amount,
                made_at=offering.now(),
            )
        )
        common = {"offering_id": offering.id, "batch_id": batch.id}
        codes = {
            name: bank.bin for name in {row.bank_name for row in rows} if (bank := bank_named(name))
        }
        insert_many(
            Refund,
            [common | row._asdict() | {"bank_code": codes.get(row.bank_name)} for row in rows],
        )
        return batch


def _check_covered(offering: Offering, agent_id: int | None, amount: int) -> None:
    pending = (
        sa.select(total(Refund.amount))
        .join(Refund.batch)
        .where(
            Refund.offering_id == offering.id,
            Refund.state == RefundState.PENDING,
            RefundBatch.agent_id == agent_id,
        )
    )
    free = books_of(offering).cash_of(agent_id) - (db.session.scalar(pending) or 0)
    if amount > free:
        raise Refused(
            "These refunds come to %(sum)s đồng, but this desk's account holds only %(free)s for "
            "this offering. Record a transfer to it first, or leave investors out.",
            sum=amount,
            free=max(free, 0),
        )


def mark_paid(actor: Actor, batch: RefundBatch, paid_at: datetime | None = None) -> None:
    with perform(Act.PAY_BATCH, actor, batch):
        if batch.paid_at:
            raise Refused("This batch was marked as paid at %(at)s.", at=batch.paid_at)
        if not batch.standing:
            raise Refused("Nothing in this batch is still to be paid.")
        pending = sa.select(Refund.id).filter_by(batch_id=batch.id, state=RefundState.PENDING)
        mark_refunds_paid(
            batch.offering,
            dict.fromkeys(every(pending), time_received(actor, batch.offering, paid_at)),
        )


def unmark_paid(actor: Actor, batch: RefundBatch, reason: str) -> None:
    """Mark a batch's refunds as unpaid again, except those whose debit the bank has shown."""
    with perform(Act.UNPAY_BATCH, actor, batch, reason):
        paid = sa.select(Refund).filter_by(batch_id=batch.id, state=RefundState.PAID)
        if not (unseen := every(paid.where(~claims.explains_refund(Nature.REFUND)))):
            raise Refused("The bank has shown every transfer of this batch that is marked as paid.")
        for refund in unseen:
            unpay(refund, reason)
            if refund.state is RefundState.PAID:
                raise Refused(
                    "This money is in a refund batch. First mark that transfer as returned."
                )


class Debited(NamedTuple):
    amount: int
    entry_id: int
    is_new: bool


def mark_refunds_paid(
    offering: Offering, times: Mapping[int, datetime], *, only_to_return: bool = False
) -> dict[int, Debited]:
    """Mark refunds as paid, and post any ledger entries that they lack.

    `times` gives the time of each debit by refund id, and the result has the same keys. With
    `only_to_return`, investors are not told that a refund was sent.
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
    update_many(
        Refund,
        list(made),
        lambda row: {
            "entry_id": made[row["id"]],
            "state": RefundState.PAID if row["state"] is RefundState.PENDING else row["state"],
        },
    )
    for row in new:
        if row.state is RefundState.RETURNED:  # marked as returned before its debit was seen
            entry = db.session.get_one(Refund, row.id).entry
            assert entry
            ledger.post(offering, ledger.reversal(entry, ""))
    for batch_id in {row.batch_id for row in new}:
        batch = db.session.get_one(RefundBatch, batch_id)
        if not count(Refund, Refund.batch_id == batch_id, Refund.state == RefundState.PENDING):
            batch.paid_at = batch.paid_at or max(times.values())
    sent = [
        row.registration_id
        for row in new
        if row.state is RefundState.PENDING and not only_to_return
    ]
    tell_all(offering, Message("A refund has been sent to your account."), sent)
    return {
        row.id: Debited(row.amount, row.entry_id or made[row.id], row.state is RefundState.PENDING)
        for row in rows
    }


def unpay(refund: Refund, reason: str) -> None:
    """Make a paid refund pending again, and reverse its ledger entry.

    Do nothing if the investor already has a refund in an unpaid batch.
    """
    is_paid = refund.state is RefundState.PAID
    if is_paid and refund.entry and not in_unpaid_batch(refund.registration_id):
        ledger.post(refund.offering, ledger.reversal(refund.entry, reason))
        refund.state, refund.entry_id, refund.batch.paid_at = RefundState.PENDING, None, None


def mark_returned(actor: Actor, refund: Refund, reason: str) -> None:
    """Record that the bank refused or sent back a refund. The sum goes into the next batch."""
    with perform(Act.RETURN_REFUND, actor, refund, reason):
        if refund.state is RefundState.RETURNED:
            raise Refused("This transfer is already marked as returned.")
        take_back(refund, reason)


def take_back(refund: Refund, reason: str) -> None:
    refund.state = RefundState.RETURNED
    refund.batch.returned += refund.amount
    _take_off_the_bill(refund)
    if refund.entry:
        ledger.post(refund.offering, ledger.reversal(refund.entry, reason))
    tell(refund.registration, REFUND_RETURNED)


def _take_off_the_bill(refund: Refund) -> None:
    """Take a returned refund off the bill to which a corrected result has added it."""
    registration, result = refund.registration, published_result(refund.offering)
    is_earlier = result and not result.settlement and refund.batch.made_at <= result.computed_at
    if is_earlier and registration.advanced is not None:
        registration.advanced = max(registration.advanced - refund.amount, 0)


def unmark_returned(actor: Actor, refund: Refund, reason: str) -> None:
    with perform(Act.UNDO_RETURN, actor, refund, reason):
        if refund.state is not RefundState.RETURNED:
            raise Refused("This has been undone already.")
        if refund.entry and refund.entry.reversal:
            explanations.release_all(
                [each.id for each in explanations.of_entry(refund.entry.reversal)]
            )
        undo_return(refund)


def undo_return(refund: Refund) -> None:
    """Undo a refund's return, so that it is paid, or waits in its batch, as it did before."""
    is_paid = refund.entry or refund.batch.paid_at
    if in_unpaid_batch(refund.registration_id) and (
        not is_paid or refundable_to(refund.registration) < refund.amount
    ):
        raise Refused("This money is in a refund batch. First mark that transfer as returned.")
    refund.batch.returned -= refund.amount
    refund.state = RefundState.PAID if refund.entry else RefundState.PENDING
    if refund.entry:
        refund.entry_id = explanations.restore(refund.entry)
    elif refund.batch.paid_at:
        mark_refunds_paid(refund.offering, {refund.id: refund.batch.paid_at})
    store_advances(refund.offering, Registration.id == refund.registration_id)
