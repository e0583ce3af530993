"""For the council: what was entered after a deadline, with a time before it."""

from flask import Blueprint, render_template

from webapp.rules.roles import Role
from webapp.store.backdating import Backdating, backdatings_of
from webapp.store.base import count
from webapp.store.offerings import Offering
from webapp.web.guards.access import allow
from webapp.web.rendering.pages import paginate

bp = Blueprint("backdating", __name__)


@bp.app_template_global()
def backdated(offering: Offering) -> int:
    return count(Backdating, Backdating.offering_id == offering.id)


@bp.get("/staff/offerings/<row:offering>/session/backdated")
@allow(Role.COUNCIL, Role.ORGANISER, Role.AUDITOR)
def listed(offering: Offering) -> str:
    return render_template(
        "session/backdating/listed.html", listing=paginate(backdatings_of(offering))
    )
