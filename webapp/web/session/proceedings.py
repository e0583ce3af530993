"""The council's desk: following the session, and its attendance, remarks and objections."""

from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.permits import Act
from webapp.actions.session import proceedings
from webapp.messages import N_, Message
from webapp.rules.roles import Role
from webapp.rules.slip_states import WITH_CLERKS, WITH_COUNCIL, SlipState
from webapp.store.base import every
from webapp.store.offerings import Offering, Witnesses
from webapp.store.queries.intake.queues import awaiting_slips
from webapp.store.queries.offering.appointments import attendance_of, witnesses_of
from webapp.store.queries.session import tallies
from webapp.store.queries.session.opening import envelopes_not_in_the_room, obstacles_to_opening
from webapp.store.results import draft_or_published
from webapp.store.reviews import open_review
from webapp.store.sittings import latest_sitting
from webapp.store.slips import Objection
from webapp.web.forms.fields import LongText, ShortText
from webapp.web.forms.form import Form, press
from webapp.web.forms.questions import with_a_reason
from webapp.web.guards.access import actor, allow

bp = Blueprint("proceedings", __name__)

# Once the session is open, every slip but a void one is in exactly one of these.
_QUEUES = (
    *WITH_COUNCIL,
    *WITH_CLERKS,
    SlipState.CONFIRMED,
    SlipState.ISSUED,
    SlipState.LATE,
    SlipState.SET_ASIDE,
)


def _as_recorded(offering: Offering) -> dict[str, Any]:
    """Return the latest sitting's attendance, which starts from the appointments."""
    sitting = latest_sitting(offering)
    if not sitting.attendees:
        said = {"attendees": attendance_of(offering, Role.COUNCIL), "remarks": sitting.remarks}
        return witnesses_of(offering)._asdict() | said
    said = {"attendees": sitting.attendees, "remarks": sitting.remarks}
    return (sitting.witnesses or Witnesses())._asdict() | said


class AttendanceForm(Form):
    button = N_("Open the session")
    added: ClassVar[Sequence[str]] = ("for_organiser", "for_owner", "for_company")
    attendees = LongText(
        N_("The council's members who attend"),
        hint=N_("One a line, the chair first: the name, a comma, and the position."),
    )
    for_organiser = ShortText(N_("For the organiser"), optional=True)
    for_owner = ShortText(N_("For the owner"), optional=True)
    for_company = ShortText(N_("For the company"), optional=True)

    def __init__(self, offering: Offering, **known: Any) -> None:
        """Fill the form with the latest sitting's attendance and remarks."""
        self.earlier = latest_sitting(offering).witnesses or Witnesses()
        super().__init__(data=_as_recorded(offering) | known)
        self.edits(lambda: _as_recorded(offering))

    def witnesses(self) -> Witnesses | None:
        """Return the witnesses, or None for a post that lists everybody under `attendees`."""
        given = {
            name: self[name].data
            for name in Witnesses._fields
            if name in self and name not in self.lacking
        }
        return self.earlier._replace(**given) if given else None


class RemarksForm(AttendanceForm):
    button = N_("Save")
    remarks = LongText(N_("Remarks and recommendations"), optional=True)


class AnswerForm(Form):
    answer = LongText(N_("The council's answer"))


class ObjectionForm(Form):
    raised_by = ShortText(N_("Raised by"))
    text = LongText(N_("Objection"))
    answer = LongText(N_("The council's answer"), optional=True)


def _saved(offering: Offering) -> Message:
    if (review := open_review(offering)) and review.mends_minutes:
        return Message("Saved. Corrected minutes are issued when the review ends.")
    return Message("Saved.")


def desk_of(offering: Offering) -> str:
    return url_for("proceedings.desk", offering=offering)


@bp.get("/staff/offerings/<row:offering>/session")
@allow(Role.COUNCIL, Role.ORGANISER, Role.AUDITOR)
def desk(offering: Offering) -> str:
    """Show the session's progress in counts only. Prices are on the council's own pages."""
    if offering.terms.is_fixed:
        return _desk_of_orders(offering)
    tally, boxes = tallies.slip_tally(offering), tallies.tally_by_box(offering)
    if offering.opened_at:
        return render_template(
            "session/proceedings/desk.html",
            tally=tally,
            boxes=boxes,
            pace=tallies.pace(offering, tally),
            clerks=tallies.entries_by_clerk(offering),
            queues=_QUEUES,
            not_held=None if tally.to_open else tallies.attendance(offering).failure,
            **_of_any_sitting(offering),
        )
    present = tallies.attendance(offering)
    return render_template(
        "session/opening/before.html",
        offering=offering,
        tally=tally,
        boxes=boxes,
        sealed=sum(box is not None for box, _ in boxes),
        attendance=present,
        obstacles=obstacles_to_opening(offering, present.failure),
        absent=envelopes_not_in_the_room(offering),
        without_slip=awaiting_slips(offering),
    )


def _desk_of_orders(offering: Offering) -> str:
    present = tallies.attendance(offering)
    return render_template(
        "session/proceedings/orders.html",
        attendance=present,
        totals=tallies.registration_totals(offering),
        obstacles=[] if offering.opened_at else obstacles_to_opening(offering, present.failure),
        **_of_any_sitting(offering),
    )


def _of_any_sitting(offering: Offering) -> dict[str, Any]:
    is_over = offering.is_published and not offering.is_in_session
    return {
        "offering": offering,
        "objections": every(Objection.of(offering).order_by(Objection.id)),
        # What is said in the room may quote a price.
        "may_read_objections": is_over or Role.COUNCIL in actor().roles,
        "computed": draft_or_published(offering) is not None,
    }


@bp.route("/staff/offerings/<row:offering>/session/minutes", methods=["GET", "POST"])
@allow(Act.MINUTE)
def attendance(offering: Offering) -> ResponseReturnValue:
    form = RemarksForm(offering)
    return form.submit(
        lambda: proceedings.record_attendance(
            actor(), offering, form.attendees.data, form.remarks.data, form.witnesses()
        ),
        desk_of(offering),
        lambda _: _saved(offering),
    ) or form.show(Message("Attendance and remarks"), back=desk_of(offering))


@bp.route("/staff/offerings/<row:offering>/session/pause", methods=["GET", "POST"])
@allow(Act.PAUSE)
def pause(offering: Offering) -> ResponseReturnValue:
    return with_a_reason(
        Message("Pause the session"),
        Message(
            "Nothing is keyed or published until it is resumed. The room is told, and the minutes "
            "give the reason."
        ),
        partial(proceedings.pause, actor(), offering),
        desk_of(offering),
    )


@bp.post("/staff/offerings/<row:offering>/session/resume")
@allow(Act.RESUME)
def resume(offering: Offering) -> ResponseReturnValue:
    done = Message("The session is open. Clerks can key.")
    return press(lambda: proceedings.resume(actor(), offering), desk_of(offering), done)


@bp.route("/staff/offerings/<row:offering>/objections/new", methods=["GET", "POST"])
@allow(Act.OBJECT)
def record_objection(offering: Offering) -> ResponseReturnValue:
    form = ObjectionForm()
    return form.submit(
        lambda: proceedings.record_objection(actor(), offering, **form.values()),
        desk_of(offering),
        lambda _: _saved(offering),
    ) or form.show(Message("Record an objection"), back=desk_of(offering))


@bp.route("/staff/objections/<row:objection>", methods=["GET", "POST"])
@allow(Act.ANSWER)
def answer(objection: Objection) -> ResponseReturnValue:
    form, back = AnswerForm(obj=objection).edits_row(objection), desk_of(objection.offering)
    intro = Message("%(who)s: %(text)s", who=objection.raised_by, text=objection.text)
    return form.submit(
        lambda: proceedings.answer_objection(actor(), objection, form.answer.data),
        back,
        Message("Saved."),
    ) or form.show(Message("Answer the objection"), intro=intro, back=back)
