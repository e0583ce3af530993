"""Taking back an acceptance, a rejection, a cancellation or a merge."""

from functools import partial

from flask import Blueprint
from flask.typing import ResponseReturnValue

from webapp.actions.intake import reinstatement
from webapp.actions.permits import Act
from webapp.messages import Message
from webapp.rules.timetable import last_moment_for_slips
from webapp.store.base import db
from webapp.store.registrations import Registration
from webapp.store.slips import Slip
from webapp.web.forms.questions import with_a_reason
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.navigation import page_of

bp = Blueprint("reinstatement", __name__)


@bp.route("/staff/investors/<row:registration>/accept/undo", methods=["GET", "POST"])
@allow(Act.UNDO_ACCEPTANCE)
def undo_acceptance(registration: Registration) -> ResponseReturnValue:
    return with_a_reason(
        Message("Take back the acceptance"),
        Message("The application is undecided again: it is not eligible, and any bid is void."),
        partial(reinstatement.undo_acceptance, actor(), registration),
        page_of(registration),
    )


@bp.route("/staff/investors/<row:registration>/reinstate", methods=["GET", "POST"])
@allow(Act.REINSTATE)
def reinstate(registration: Registration) -> ResponseReturnValue:
    return with_a_reason(
        Message("Reinstate the registration"),
        _consequence(registration),
        partial(reinstatement.reinstate, actor(), registration),
        page_of(registration),
    )


def _consequence(registration: Registration) -> Message:
    slip = registration.voided_slip_id and db.session.get(Slip, registration.voided_slip_id)
    if not (slip and slip.is_reported_lost):
        return Message(
            "Only for one that was ended by mistake. It gets back its code, its money and its bid."
        )
    return Message(
        "Only for one that was ended by mistake. It gets back its code and its money, but slip "
        "%(serial)s was reported lost and stays void. Unless a new one is issued and handed in by "
        "%(at)s, the deposit is lost.",
        serial=slip.serial,
        at=last_moment_for_slips(registration.offering.timetable),
    )
