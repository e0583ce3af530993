"""The forms that record a release from escrow, and take a mistaken one back."""

from functools import partial

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.money import escrow
from webapp.actions.permits import Act
from webapp.messages import N_, Message
from webapp.store.offerings import Offering
from webapp.web.forms.fields import ShortText
from webapp.web.forms.form import Form
from webapp.web.forms.questions import with_a_reason
from webapp.web.guards.access import actor, allow

bp = Blueprint("escrow", __name__)


class ReleaseForm(Form):
    button = N_("Confirm")
    paper = ShortText(N_("Number and date of the paper that allows the release"))


@bp.route("/staff/offerings/<row:offering>/escrow/release", methods=["GET", "POST"])
@allow(Act.RELEASE)
def release(offering: Offering) -> ResponseReturnValue:
    form, back = ReleaseForm(), url_for("books.overview", offering=offering)
    intro = Message("From now refunds and the proceeds can be paid, and their deadlines run.")
    return form.submit(
        lambda: escrow.release(actor(), offering, form.paper.data), back, Message("Saved.")
    ) or form.show(Message("Record the release from escrow"), intro=intro, back=back)


@bp.route("/staff/offerings/<row:offering>/escrow/withdraw", methods=["GET", "POST"])
@allow(Act.UNDO_RELEASE)
def undo_release(offering: Offering) -> ResponseReturnValue:
    return with_a_reason(
        Message("Withdraw a mistaken release"),
        Message("What has been paid stays paid. The rest waits again."),
        partial(escrow.undo_release, actor(), offering),
        url_for("books.overview", offering=offering),
    )
