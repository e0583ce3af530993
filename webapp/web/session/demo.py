"""What only the demo has: the invented papers, and simulated clerks to key them."""

from flask import Blueprint, abort, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.demo import clerks
from webapp.messages import Message
from webapp.rules.roles import Role
from webapp.store.base import first
from webapp.store.offerings import Offering
from webapp.store.site import the_site
from webapp.web import jobs
from webapp.web.guards.access import allow, can
from webapp.web.rendering.pages import paginate

bp = Blueprint("demo", __name__)

SIMULATION_SECONDS = 30


@bp.app_template_global()
def can_simulate(offering: Offering) -> bool:
    return offering.is_in_session and offering.rehearsal and the_site().demo


@bp.app_template_global()
def awaits_clerks(offering: Offering) -> bool:
    return first(clerks.still_to_key(offering)) is not None


def _check_playable(offering: Offering) -> None:
    if not can_simulate(offering):
        abort(404)


@bp.get("/staff/offerings/<row:offering>/demo/papers")
@allow(Role.CLERK)
def papers(offering: Offering) -> str:
    _check_playable(offering)
    listing = paginate(clerks.still_to_key(offering))
    return render_template(
        "session/demo/papers.html", offering=offering, listing=listing, paper_of=clerks.paper_of
    )


@bp.post("/staff/offerings/<row:offering>/demo/clerks")
@allow(Role.COUNCIL, Role.ORGANISER, Role.CLERK)
def simulate(offering: Offering) -> ResponseReturnValue:
    _check_playable(offering)
    title = Message("Simulated clerks are keying. Watch the room screen.")
    back = url_for(
        "proceedings.desk" if can("proceedings.desk") else "overview.overview", offering=offering
    )
    return redirect(
        jobs.start(title, back, clerks.key_everything, offering, SIMULATION_SECONDS), 303
    )
