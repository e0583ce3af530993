"""Printing buyers' confirmations of ownership."""

from flask import Blueprint, abort, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.permits import Act
from webapp.documents.money.ownership import confirmations
from webapp.messages import Message
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.web import jobs
from webapp.web.guards.access import READ_PAPERS, allow
from webapp.web.printing import print_batch

bp = Blueprint("ownership", __name__)


@bp.get("/staff/investors/<row:registration>/ownership.pdf", endpoint="staff_confirmation")
@bp.get("/status/<row:registration>/ownership.pdf")
@allow(*READ_PAPERS)
def confirmation(registration: Registration) -> ResponseReturnValue:
    own = confirmations(registration.offering, None, [registration.code or abort(404)])
    return jobs.send(own.pdf())


@bp.route("/staff/offerings/<row:offering>/ownership", methods=["GET", "POST"])
@allow(Act.RECORD_CUSTODY)
def print_all(offering: Offering) -> ResponseReturnValue:
    title = Message("Confirmations of ownership")
    back = url_for("hand_over.show", offering=offering)
    intro = Message("One for each buyer who has paid in full, once payments have closed.")
    return print_batch(title, intro, back, confirmations, offering)
