"""Where staff land: the offerings, and for the organiser and its cashiers every open duty."""

import sqlalchemy as sa
from flask import Blueprint, render_template

from webapp.actions.permits import Act
from webapp.messages import Message
from webapp.rules.roles import SIGNED_IN
from webapp.store.base import every
from webapp.store.offerings import Offering
from webapp.store.queries.offering.duties import in_order, tasks_of
from webapp.web.guards.access import actor, allow

bp = Blueprint("dashboard", __name__)


@bp.get("/staff/")
@allow(*SIGNED_IN)
def dashboard() -> str:
    newest_first = every(sa.select(Offering).order_by(Offering.id.desc()))
    offerings = [offering for offering in newest_first if actor().reaches(offering)]
    tasks = []
    if actor().may(Act.CREATE) or actor().may(Act.CLOSE):
        tasks = [task for offering in offerings for task in tasks_of(offering) if not task.done]
    nothing = Message(
        "There is no offering yet. Someone with the organiser's role creates the first."
    )
    if actor().may(Act.CREATE):
        nothing = Message(
            "There is no offering yet. Create the first, as a rehearsal to begin with."
        )
    return render_template(
        "offering/dashboard/dashboard.html",
        offerings=offerings,
        nothing=nothing,
        tasks=in_order(tasks),
    )
