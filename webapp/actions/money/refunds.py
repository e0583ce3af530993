"""The acts on refunds: making a batch, and marking transfers as paid, returned or cancelled."""

from collections.abc import Collection
from datetime import datetime

import sqlalchemy as sa

from webapp.actions.acts import Actor, agent_for, perform, time_received
from webapp.actions.money import explanations, refund_states
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.rules.money.explanation_options import Nature
from webapp.rules.money.movements import STOPPED, RefundState
from webapp.store.base import count, db, every, total
from webapp.store.bulk import insert_many
from webapp.store.money import Refund, RefundBatch
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money import claims
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.refunds import is_debited, paid_again, payable
from webapp.store.registrations import Registration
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
            "this offering. Wait until the organiser's cashier has recorded a transfer to it, or "
            "leave investors out.",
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
        refund_states.mark_refunds_paid(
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
            refund_states.unpay(refund, reason)


def cancel_batch(actor: Actor, batch: RefundBatch, reason: str) -> None:
    """Cancel every transfer of the batch that is not paid yet. The sums go into the next batch."""
    with perform(Act.CANCEL_REFUND, actor, batch, reason):
        pending = sa.select(Refund.id).filter_by(batch_id=batch.id, state=RefundState.PENDING)
        if not (ids := every(pending)):
            raise Refused("Nothing in this batch is still to be paid.")
        refund_states.cancel(batch, ids)


def cancel(actor: Actor, refund: Refund, reason: str) -> None:
    with perform(Act.CANCEL_REFUND, actor, refund, reason):
        if refund.state is not RefundState.PENDING:
            raise Refused("This row is no longer waiting: %(state)s.", state=refund.state)
        refund_states.cancel(refund.batch, [refund.id])


def mark_returned(
    actor: Actor,
    refund: Refund,
    reason: str,
    at: datetime | None = None,
    *,
    was_debited: bool | None = None,
) -> None:
    """Record that the bank refused or sent back a refund. The sum goes into the next batch."""
    with perform(Act.RETURN_REFUND, actor, refund, reason):
        if refund.state is RefundState.RETURNED:
            raise Refused("This transfer is already marked as returned.")
        if refund.state is RefundState.CANCELLED:
            raise Refused("This row is no longer waiting: %(state)s.", state=refund.state)
        if at and at < (made := refund.batch.made_at).replace(second=0):
            raise Refused("The batch was made at %(at)s.", field="received_at", at=made)
        when = time_received(actor, refund.offering, at)
        refund_states.take_back(refund, reason, when, was_debited=is_debited(refund) or was_debited)


def unmark_returned(actor: Actor, refund: Refund, reason: str, *, paid_twice: bool = False) -> None:
    """Withdraw a transfer's mistaken return or cancellation.

    If its money has since gone out in another transfer, this is refused unless `paid_twice` says
    that the bank has paid both. The investor then owes one of them.
    """
    with perform(Act.UNDO_RETURN, actor, refund, reason):
        if refund.state not in STOPPED:
            raise Refused("This has been undone already.")
        if (again := paid_again(refund)) and not paid_twice:
            raise Refused(
                "This money has since been paid in batch %(number)s. If that is wrong, mark that "
                "batch as not paid, and cancel its transfer first.",
                field="paid_twice",
                number=again.batch.number,
            )
        if refund.entry and refund.entry.reversal:
            explanations.release_all(
                [each.id for each in explanations.of_entry(refund.entry.reversal)]
            )
        refund_states.undo_return(refund, is_paid=bool(again))
