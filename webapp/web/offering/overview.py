"""An offering's first page for staff."""

from flask import Blueprint, render_template

from webapp.actions.permits import Act
from webapp.messages import Message
from webapp.rules.roles import STAFF_ROLES, Role
from webapp.rules.stages import Stage
from webapp.store.offerings import Offering
from webapp.store.queries.offering import duties
from webapp.store.queries.offering.funnel import Funnel, added_up, funnels
from webapp.store.queries.offering.readiness import (
    Check,
    doubts_about_figures,
    readiness,
    timetable_warnings,
)
from webapp.store.site import Agent
from webapp.web.guards.access import actor, agents_in_sight, allow, can

bp = Blueprint("overview", __name__)


@bp.get("/staff/offerings/<row:offering>")
@allow(*STAFF_ROLES)
def overview(offering: Offering) -> str:
    oversees = not actor().roles.isdisjoint({Role.ORGANISER, Role.AUDITOR})
    checks = readiness(offering) if offering.stage is Stage.DRAFT else []
    tasks = duties.tasks_of(offering) if oversees or actor().holds_role_for(Act.CLOSE) else []
    tasks = duties.in_order([task for task in tasks if oversees or task.role in actor().roles])
    by_desk = _by_desk(offering) if offering.announced_at and can("desk.investors") else []
    return render_template(
        "offering/overview/overview.html",
        offering=offering,
        checks=checks,
        state_of=_state_of,
        ready=not any(check.blocks for check in checks),
        doubts=doubts_about_figures(offering) if checks else [],
        warnings=timetable_warnings(offering) if oversees and not offering.opened_at else [],
        to_do=[task for task in tasks if not task.done],
        done=[task for task in tasks if task.done],
        by_desk=by_desk,
        funnel=added_up([each for _, each in by_desk]),
        by_hand=duties.MARKED_BY_HAND,
    )


def _by_desk(offering: Offering) -> list[tuple[Agent | None, Funnel]]:
    found, has_own = funnels(offering), offering.has_own_desk and not actor().agent_id
    desks = [*[None] * has_own, *agents_in_sight(offering)]
    return [(agent, found.get(agent.id if agent else None, Funnel())) for agent in desks]


def _state_of(check: Check) -> tuple[Message, str]:
    if check.met:
        return Message("Done"), "good"
    if check.required:
        return Message("Not yet: required"), "bad"
    return Message("Not yet: advised"), "busy"


@bp.app_template_global()
def stages_shown(offering: Offering) -> list[tuple[Message, bool]]:
    """List the sale's five steps, each with whether it is over."""
    is_decided = offering.is_published and not offering.is_tied
    return [
        (Message("Draft"), offering.announced_at is not None),
        (Message("Registration"), offering.stage not in (Stage.DRAFT, Stage.ANNOUNCED)),
        *[(Message("Collecting slips"), offering.opened_at is not None)]
        * (not offering.terms.is_fixed),
        (Message("Session"), is_decided),
        (Message("Payment"), offering.stage is Stage.CLOSED),
    ]
