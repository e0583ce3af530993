"""The organiser's duties: how each stands, and marking one as done."""

from flask import Blueprint
from flask.typing import ResponseReturnValue

from webapp.actions.offering.duties import mark_done, unmark_done
from webapp.actions.permits import Act
from webapp.messages import Message
from webapp.rules.duties import Duty
from webapp.store.offerings import Offering
from webapp.store.queries.offering.duties import MARKED_BY_HAND, Task
from webapp.web.forms.form import press
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.navigation import overview_of
from webapp.web.rendering.pages import one_of, safe_next

bp = Blueprint("duties", __name__)

_DUTY = one_of(MARKED_BY_HAND, "duty")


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
