"""Telling the desk of a second application, and merging the two."""

from flask import Blueprint, abort
from flask.typing import ResponseReturnValue

from webapp.actions.intake import duplicates
from webapp.actions.intake.registrations import Application
from webapp.actions.permits import Act
from webapp.messages import N_, Message
from webapp.store.queries.intake.duplicates import duplicates_of
from webapp.store.registrations import Registration
from webapp.web.forms.fields import Tick
from webapp.web.forms.questions import ReasonForm
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.navigation import page_of

bp = Blueprint("duplicates", __name__)


class MergeForm(ReasonForm):
    button = N_("Merge two applications")
    seen = Tick(N_("I have seen the ID, and the investor confirms the particulars that stay"))


@bp.app_template_global()
def duplicates_told(registration: Registration) -> list[Registration]:
    matters = registration.is_standing or registration.held
    return (
        duplicates_of(registration)
        if matters and actor().may(Act.MERGE, registration.offering)
        else []
    )


@bp.route("/staff/investors/<row:registration>/merge/<int:number>", methods=["GET", "POST"])
@allow(Act.MERGE)
def merge(registration: Registration, number: int) -> ResponseReturnValue:
    found = (each for each in duplicates_of(registration) if each.id == number)
    dropped = next(filter(actor().reaches, found), None) or abort(404)
    form, back = MergeForm(), page_of(registration)
    intro = Message(
        "Application %(dropped)s ends, and its %(sum)s đồng go to application %(kept)s, each sum "
        "with its own time.",
        dropped=dropped.reference,
        sum=dropped.held,
        kept=registration.reference,
    )
    return form.submit(
        lambda: duplicates.merge(actor(), registration, dropped, form.reason.data),
        back,
        Message("Saved."),
    ) or form.show(
        Message("Merge two applications"),
        template="intake/duplicates/merge.html",
        changes=Application.of(registration).changes(Application.of(dropped)),
        intro=intro,
        back=back,
    )
