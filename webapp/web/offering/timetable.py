"""Changing an offering's dates, and moving a rehearsal's clock."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from operator import attrgetter
from typing import Any, NamedTuple

from flask import Blueprint, abort, request, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.offering.timetable import edit_timetable, move_clock, propose_move
from webapp.actions.permits import Act
from webapp.i18n import say
from webapp.messages import N_, Message
from webapp.rules.stages import Stage
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step, Timetable
from webapp.store.offerings import Offering
from webapp.store.queries.offering.readiness import timetable_warnings
from webapp.store.sittings import sitting_of
from webapp.web.forms.fields import Moment
from webapp.web.forms.form import Form, press
from webapp.web.guards.access import actor, allow
from webapp.web.offering.editing import EditForm, edit_page
from webapp.web.rendering.navigation import overview_of

bp = Blueprint("timetable", __name__)

_STAFFS_OWN = (
    *(Step.ANNOUNCE, Step.SUPPLEMENTS_CLOSE, Step.APPROVED_LIST, Step.TOTALS),
    *(Step.BOXES, Step.PAYMENT_OPENS),
)


def timetable_form(
    offering: Offering, dates: Timetable, warnings: Mapping[Step, Message]
) -> EditForm:
    class TimetableForm(EditForm):
        def note(self, field: Any) -> Message | str:
            stored = offering.timetable.get(field.name)
            if stored and field.data != stored:
                return Message("Currently: %(at)s", at=stored)
            return warnings.get(field.name, "")

    for step in offering.timetable:
        setattr(TimetableForm, step, Moment(step.label))
    return TimetableForm(offering, data=dates).edits(
        lambda: {step.value: at for step, at in offering.timetable.items()}
    )


class SessionForm(Form):
    button = N_("Propose the dates")
    session = Moment(
        N_("Time of the session"), hint=N_("The other dates are proposed from this one.")
    )


class ClockForm(Form):
    button = N_("Move the clock")
    to = Moment(N_("Move the clock to"))


@bp.route("/staff/offerings/<row:offering>/timetable", methods=["GET", "POST"])
@allow(Act.POSTPONE)
def edit_dates(offering: Offering) -> ResponseReturnValue:
    session = SessionForm(formdata=request.args).session.data
    shown = propose_move(offering, session) if session else offering.timetable
    form = timetable_form(offering, shown, dict(timetable_warnings(offering)))

    def save(notice: str) -> None:
        dates = {Step(name): at for name, at in form.values("notice").items()}
        edit_timetable(actor(), offering, dates, notice)

    return edit_page(offering, form, Message("Timetable"), save, intro=Message("Vietnam's time."))


@bp.route("/staff/offerings/<row:offering>/move-session", methods=["GET", "POST"])
@allow(Act.EDIT)
def move_session(offering: Offering) -> ResponseReturnValue:
    """Ask for a new session time, and lead to the timetable's form with proposed dates.

    Nothing is saved until that form is sent.
    """
    form = SessionForm(session=offering.timetable[Step.SESSION])
    intro = Message("Dates that have passed since the announcement stay as they are.")
    return form.submit(
        lambda: propose_move(offering, form.session.data),
        lambda dates: url_for(
            "timetable.edit_dates", offering=offering, session=say(dates[Step.SESSION])
        ),
    ) or form.show(Message("Move or postpone the session"), intro=intro, back=overview_of(offering))


@bp.route("/staff/offerings/<row:offering>/clock", methods=["GET", "POST"])
@allow(Act.MOVE_CLOCK)
def clock(offering: Offering) -> ResponseReturnValue:
    form, back = ClockForm(), overview_of(offering)
    return form.submit(
        lambda: move_clock(actor(), offering, form.to.data),
        back,
        Message("The clock has moved."),
    ) or form.show(
        Message("Move the clock"),
        back=back,
        template="offering/timetable/clock.html",
        offering=offering,
        ahead=[each for each in _milestones(offering) if each.at >= offering.now()],
    )


@bp.post("/staff/offerings/<row:offering>/clock/<step>")
@allow(Act.MOVE_CLOCK)
def skip_past(offering: Offering, step: str) -> ResponseReturnValue:
    at = next((each.at for each in _milestones(offering) if each.name == step), None) or abort(404)
    return press(
        lambda: move_clock(actor(), offering, at + timedelta(seconds=1)),
        overview_of(offering),
        Message("The clock has moved."),
    )


class Milestone(NamedTuple):
    name: str
    label: object
    at: datetime


def _milestones(offering: Offering) -> list[Milestone]:
    """List the offering's dates in order, including those of a second bidding.

    The payment dates are left out while a tie is open, because they are not yet known.
    """
    dates = [Milestone(step.value, step, at) for step, at in offering.timetable.items()]
    if offering.is_tied:
        dates = [
            each for each in dates if each.name not in (Step.PAYMENT_OPENS, Step.PAYMENT_CLOSES)
        ]
    if rebid := sitting_of(offering, Pending.REBID):
        dates += [
            Milestone("second_slips", Message("Last moment for the second slips"), rebid.slips_by),
            Milestone("second_opening", Message("Time of the second opening"), rebid.starts_at),
        ]
    return sorted(dates, key=attrgetter("at"))


@bp.app_template_global()
def dates_shown(offering: Offering) -> list[Milestone]:
    """List the dates in their planned order, with the announcement at its real time."""
    announced = offering.announced_at and offering.announced_at.replace(second=0)
    return [
        each._replace(at=announced) if announced and each.name == Step.ANNOUNCE else each
        for each in _milestones(offering)
    ]


@bp.app_template_global()
def next_date(offering: Offering) -> Milestone | None:
    """Return the next date that an investor must keep, if there is one."""
    if offering.ended_at or offering.failure or offering.stage is Stage.SESSION:
        return None
    ahead = (each for each in _milestones(offering) if each.at >= offering.now())
    return next((each for each in ahead if each.name not in _STAFFS_OWN), None)
