"""The organiser's duties: how each stands, and marking one as done."""

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.offering.duties import mark_done, unmark_done
from webapp.actions.permits import Act
from webapp.messages import Message
from webapp.rules.duties import Duty
from webapp.rules.roles import Role
from webapp.store.offerings import Offering
from webapp.store.queries.offering.duties import MARKED_BY_HAND, Task
from webapp.web.forms.form import press
from webapp.web.guards.access import actor, allow, can
from webapp.web.rendering.navigation import overview_of
from webapp.web.rendering.pages import one_of, safe_next

bp = Blueprint("duties", __name__)

_DUTY = one_of(MARKED_BY_HAND, "duty")
_DONE_AT = {
    Duty.COLLECT_DEPOSITS: "sale_agents.listed",
    Duty.SEND_LETTERS: "results.staff",
    Duty.FUND_AGENTS: "books.overview",
    Duty.REFUND: "refunds.overview",
    Duty.CLOSE_PAYMENTS: "closing.outcome",
    Duty.RELEASE_ESCROW: "books.overview",
    Duty.SETTLE_AGENTS: "books.overview",
    Duty.PASS_PROCEEDS: "books.overview",
    **dict.fromkeys(MARKED_BY_HAND, "overview.overview"),
}


@bp.post(f"/staff/offerings/<row:offering>/duties/{_DUTY}")
@allow(Act.MARK_DUTY)
def mark_duty(offering: Offering, duty: str) -> ResponseReturnValue:
    back = safe_next(overview_of(offering))
    return press(lambda: mark_done(actor(), offering, Duty(duty)), back)


@bp.post(f"/staff/offerings/<row:offering>/duties/{_DUTY}/undo")
@allow(Act.UNMARK_DUTY)
def unmark_duty(offering: Offering, duty: str) -> ResponseReturnValue:
    back = safe_next(overview_of(offering))
    return press(lambda: unmark_done(actor(), offering, Duty(duty)), back)


@bp.app_template_global()
def duty_state(task: Task) -> tuple[Message, str]:
    """Return the label and colour of a task's badge."""
    if task.done:
        return Message("Done"), "good"
    return (Message("Overdue"), "bad") if task.overdue else (Message("To do"), "")


@bp.app_template_global()
def page_for_duty(task: Task) -> str | None:
    """Return the page on which the caller can do a waiting duty, if there is one."""
    endpoint = _DONE_AT.get(task.what) if isinstance(task.what, Duty) else None
    offering = task.offering
    is_theirs = not actor().within(offering).roles.isdisjoint({task.role, Role.ORGANISER})
    if endpoint and is_theirs and not task.done and offering.announced_at:
        return url_for(endpoint, offering=offering) if can(endpoint, offering) else None
    return None
