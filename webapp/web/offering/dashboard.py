"""Where staff land: their offerings, and the open duties of the organiser or of their agent."""

import sqlalchemy as sa
from flask import Blueprint, render_template

from webapp.actions.permits import Act
from webapp.messages import Message
from webapp.rules.roles import SIGNED_IN
from webapp.store.base import every
from webapp.store.offerings import Offering
from webapp.store.queries.offering.agents import agent_statuses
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
    own = [
        status
        for offering in offerings
        if actor().agent_id and not offering.erased_at
        for status in agent_statuses(offering, actor().agent_id)
    ]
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
        own=own,
        tasks=in_order(tasks),
    )
