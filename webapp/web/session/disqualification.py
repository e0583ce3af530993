"""The council disqualifies an investor, or readmits one."""

from functools import partial

from flask import Blueprint
from flask.typing import ResponseReturnValue

from webapp.actions.permits import Act
from webapp.actions.session import disqualification
from webapp.messages import Message
from webapp.rules.stages import Stage
from webapp.store.registrations import Registration
from webapp.web.forms.questions import with_a_reason
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.navigation import page_of

bp = Blueprint("disqualification", __name__)


@bp.route("/staff/investors/<row:registration>/disqualify", methods=["GET", "POST"])
@allow(Act.DISQUALIFY)
def disqualify(registration: Registration) -> ResponseReturnValue:
    consequence = Message("This cancels the registration, and the deposit is refunded.")
    if registration.offering.stage is not Stage.ANNOUNCED:
        consequence = Message(
            "The deposit of %(sum)s đồng is forfeited, and a numbered decision is issued.",
            sum=registration.deposit_due,
        )
    return with_a_reason(
        Message("Disqualify %(name)s", name=registration.party.name),
        consequence,
        partial(disqualification.disqualify, actor(), registration),
        page_of(registration),
    )


@bp.route("/staff/investors/<row:registration>/readmit", methods=["GET", "POST"])
@allow(Act.READMIT)
def readmit(registration: Registration) -> ResponseReturnValue:
    return with_a_reason(
        Message("Readmit the investor"),
        Message("Their registration stands again, and so does their envelope."),
        partial(disqualification.readmit, actor(), registration),
        page_of(registration),
    )
