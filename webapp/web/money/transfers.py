"""One transfer of a refund batch: cancelling it, marking it as returned, and undoing either."""

from functools import partial

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.money import refunds
from webapp.actions.permits import Act
from webapp.messages import N_, Labelled, Message
from webapp.rules.money.movements import RefundState
from webapp.store.money import Refund
from webapp.store.queries.money.refunds import (
    is_debited,
    paid_again,
    received_since,
)
from webapp.web.forms.fields import Choice, Tick
from webapp.web.forms.questions import ReasonForm, consequence_shown, with_a_reason
from webapp.web.guards.access import actor, allow
from webapp.web.money.fields import bank_time_field, consequence_of_cancelling

bp = Blueprint("transfers", __name__)


class Fate(Labelled):
    REFUSED = "refused", N_("The bank refused it, and no money left the account")
    BOUNCED = "bounced", N_("The money left the account, and has come back")


class ReturnForm(ReasonForm):
    added = ("fate",)
    last = ("reason",)
    fate = Choice(N_("What happened?"), Fate)
    received_at = bank_time_field()

    def __init__(self, refund: Refund) -> None:
        super().__init__()
        if is_debited(refund):
            del self.fate


class UndoForm(ReasonForm):
    last = ("reason",)
    paid_twice = Tick(
        N_("The bank has paid both transfers, so the investor owes one of them"), optional=True
    )


@bp.route("/staff/refunds/<row:refund>/cancel", methods=["GET", "POST"])
@allow(Act.CANCEL_REFUND)
def cancel(refund: Refund) -> ResponseReturnValue:
    return with_a_reason(
        Message("Cancel the transfer to %(name)s", name=refund.name),
        consequence_of_cancelling(refund.amount),
        partial(refunds.cancel, actor(), refund),
        url_for("refunds.batch", batch=refund.batch),
    )


@bp.route("/staff/refunds/<row:refund>/returned", methods=["GET", "POST"])
@allow(Act.RETURN_REFUND)
def mark_returned(refund: Refund) -> ResponseReturnValue:
    form, back = ReturnForm(refund), url_for("refunds.batch", batch=refund.batch)
    form.shows(lambda: consequence_shown(_consequence_of_returning(refund)))

    def mark() -> None:
        was_debited = (fate := form.given("fate")) and fate is Fate.BOUNCED
        at, reason = form.received_at.data, form.reason.data
        refunds.mark_returned(actor(), refund, reason, at, was_debited=was_debited)

    return form.submit(mark, back, Message("Saved.")) or form.show(
        Message("The transfer to %(name)s came back", name=refund.name),
        intro=_consequence_of_returning(refund),
        back=back,
    )


def _consequence_of_returning(refund: Refund) -> Message:
    if entry := received_since(refund):
        return Message(
            "%(sum)s đồng of %(when)s are booked as new money from this investor. If that is this "
            "refund coming back, reverse that entry first, or the sum will be refunded twice.",
            sum=entry.amount,
            when=entry.when,
        )
    return Message(
        "The sum goes into the next batch. If the account was wrong, change it before that."
    )


@bp.route("/staff/refunds/<row:refund>/not-returned", methods=["GET", "POST"])
@allow(Act.UNDO_RETURN)
def unmark_returned(refund: Refund) -> ResponseReturnValue:
    form, back = UndoForm(), url_for("refunds.batch", batch=refund.batch)
    title = Message("The transfer to %(name)s did not come back", name=refund.name)
    if refund.state is RefundState.CANCELLED:
        title = Message("The transfer to %(name)s was not stopped", name=refund.name)
    intro = Message(
        "The %(sum)s đồng then count as sent, and go into no other batch.", sum=refund.amount
    )
    if again := paid_again(refund):
        intro = Message(
            "These %(sum)s đồng have since been paid in batch %(number)s. Go on only if the money "
            "has really gone out twice.",
            sum=refund.amount,
            number=again.batch.number,
        )
    else:
        del form.paid_twice
    return form.submit(
        lambda: refunds.unmark_returned(actor(), refund, **form.values()), back, Message("Saved.")
    ) or form.show(title, intro=intro, back=back)
