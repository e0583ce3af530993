"""A tied lot: calling and opening the second bids, and recording the draw."""

from datetime import time
from functools import partial

from flask import Blueprint, abort, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions import issuing
from webapp.actions.acts import require
from webapp.actions.permits import Act
from webapp.actions.session import results, ties
from webapp.messages import N_, Message
from webapp.rules.duties import Duty
from webapp.rules.roles import Role
from webapp.rules.ties import Pending
from webapp.store.base import db
from webapp.store.issued_papers import IssuedPaper, PaperKind, latest_paper
from webapp.store.offerings import Offering
from webapp.store.queries.offering.duties import deadlines
from webapp.store.queries.session.outcomes import proposed_rows
from webapp.store.queries.session.ties import count_second_bids, investors_with, pending_tie
from webapp.store.registrations import Registration
from webapp.store.site import working_calendar
from webapp.store.sittings import Sitting, ended_sitting, sitting_of, sittings_of
from webapp.store.slips import Slip, live_slip
from webapp.vietnamese.dates import day_of, in_vietnam
from webapp.web.forms.fields import Choice, Field, Moment, Tick
from webapp.web.forms.form import Form
from webapp.web.forms.questions import ReasonForm, with_a_reason
from webapp.web.guards.access import READ_PAPERS, SEE_INVESTORS, actor, allow
from webapp.web.printing import send_issued
from webapp.web.session.proceedings import AttendanceForm, RemarksForm, desk_of
from webapp.web.session.results import PublishForm, submit_publishing
from webapp.web.session.versions import send_file

bp = Blueprint("ties", __name__)
bp.add_app_template_global(ended_sitting)
bp.add_app_template_global(sittings_of)


class CallForm(Form):
    button = N_("Tell the tied and issue their slips")
    slips_by = Moment(N_("Last moment for the second slips"))
    starts_at = Moment(N_("Time of the second opening"))
    despite = Tick(N_("Keep these dates all the same"), optional=True)

    def __init__(self, offering: Offering) -> None:
        self.latest = deadlines(offering)[Duty.HOLD_REBID]
        day = working_calendar().add_working(day_of(offering.now()), 3)
        called = sitting_of(offering, Pending.REBID)
        super().__init__(
            obj=called, slips_by=in_vietnam(day, time(9)), starts_at=in_vietnam(day, time(9, 30))
        )
        if called:
            self.button = N_("Save")
        if not self.is_submitted():
            del self.despite

    def note(self, field: Field) -> Message | str:
        day = field.data and day_of(field.data)
        if day and day > self.latest:
            return Message("This is later than the period allows: %(day)s.", day=self.latest)
        if day and not working_calendar().is_working(day):
            return Message("%(day)s is a day of rest.", day=day)
        return ""

    def faults(self) -> dict[str, Message]:
        """Require a tick to keep a date that has a warning, as it cannot be brought forward."""
        warnings = [note for field in (self.slips_by, self.starts_at) if (note := self.note(field))]
        if not warnings:
            del self.despite
        elif not self.despite.data:
            return {"despite": Message("%(text)s", text=warnings[-1])}
        return {}


class DrawForm(RemarksForm):
    button = N_("Record the draw and publish the result")
    last = ("attendees", "for_organiser", "for_owner", "for_company", "remarks", "sure")
    drawn = Choice(N_("Who drew the lot?"))
    sure = Tick(N_("I have checked this against the papers. It takes effect at once."))


class CorrectionForm(ReasonForm):
    last = ("reason",)
    drawn = Choice(N_("Who drew the lot?"))


def _page_of(offering: Offering) -> str:
    return url_for("ties.show", offering=offering)


def _by_code(offering: Offering, codes: tuple[int, ...]) -> dict[int | None, str]:
    return {
        each.code: f"{each.code} · {each.party.name}" for each in investors_with(offering, codes)
    }


@bp.get("/staff/offerings/<row:offering>/tie")
@allow(*SEE_INVESTORS, for_agents=False)
def show(offering: Offering) -> str:
    tie = pending_tie(offering)
    return render_template(
        "session/ties/show.html",
        offering=offering,
        tie=tie,
        rebid=sitting_of(offering, Pending.REBID),
        tied=[
            (each, live_slip(each)) for each in investors_with(offering, tie.codes if tie else ())
        ],
    )


@bp.route("/staff/offerings/<row:offering>/tie/call", methods=["GET", "POST"])
@allow(Act.CALL_REBID)
def call(offering: Offering) -> ResponseReturnValue:
    form, back = CallForm(offering), _page_of(offering)
    return form.submit(
        lambda: ties.call_rebid(actor(), offering, **form.values("despite")),
        back,
        Message("The dates are public. Give each tied investor their notice and slip."),
    ) or form.show(Message("Call the second bidding"), back=back)


@bp.get("/staff/investors/<row:registration>/tie-notice.pdf", endpoint="staff_notice")
@bp.get("/status/<row:registration>/tie-notice.pdf")
@allow(*READ_PAPERS)
def notice(registration: Registration) -> ResponseReturnValue:
    issued = latest_paper(registration.offering, PaperKind.TIE_NOTICE, registration.id)
    return send_issued(issued or abort(404), "")


@bp.route("/staff/slips/<row:slip>/replace", methods=["GET", "POST"])
@allow(Act.REPLACE_SLIP)
def replace_slip(slip: Slip) -> ResponseReturnValue:
    return with_a_reason(
        Message("Replace a second slip"),
        Message(
            "Slip %(serial)s becomes void for good, and a new one is issued.", serial=slip.serial
        ),
        partial(ties.replace_slip, actor(), slip),
        url_for("desk.investor", registration=slip.registration),
    )


@bp.route("/staff/offerings/<row:offering>/tie/open", methods=["GET", "POST"])
@allow(Act.OPEN_REBID)
def open_rebid(offering: Offering) -> ResponseReturnValue:
    form = AttendanceForm(offering)
    if not form.is_submitted():
        ties.rebid_to_open(offering)
    return form.submit(
        lambda: ties.open_rebid(actor(), offering, form.attendees.data, form.witnesses()),
        desk_of(offering),
        Message("The session is open. Clerks can key."),
        first=lambda: issuing.freeze_all(offering),
    ) or form.show(
        Message("Open the second bids"),
        intro=Message("No envelope can be signed for after this."),
        back=_page_of(offering),
    )


@bp.route("/staff/offerings/<row:offering>/tie/review", methods=["GET", "POST"])
@allow(Act.PUBLISH_REBID)
def review(offering: Offering) -> ResponseReturnValue:
    form = PublishForm()
    if response := submit_publishing(
        form, offering, lambda: ties.publish_rebid(actor(), offering, form.reviewed.data)
    ):
        return response
    require(Act.PUBLISH_REBID, actor(), offering)
    results.check_all_decided(offering)
    counted = count_second_bids(offering)
    form.reviewed.data, form.reviewed.raw_data = counted.sha256, []
    tied = {
        each.id: each
        for each in investors_with(offering, counted.figures.ties[Pending.REBID].codes)
    }
    return form.show(
        Message("Review the result"),
        template="session/ties/review.html",
        offering=offering,
        figures=counted.figures,
        outcomes=proposed_rows(
            offering, [each for each in counted.outcomes if each["registration_id"] in tied]
        ),
        back=desk_of(offering),
    )


@bp.route("/staff/offerings/<row:offering>/tie/draw", methods=["GET", "POST"])
@allow(Act.RECORD_DRAW)
def draw(offering: Offering) -> ResponseReturnValue:
    form, tie = DrawForm(offering, remarks=""), pending_tie(offering)
    form.drawn.offer(_by_code(offering, tie.codes if tie else ()))

    def record() -> None:
        said = form.drawn.data, form.attendees.data, form.remarks.data
        ties.record_draw(actor(), offering, *said, form.witnesses())

    return submit_publishing(
        form, offering, record, first=lambda: issuing.freeze_all(offering)
    ) or form.show(
        Message("Record the draw"),
        template="session/ties/draw.html",
        offering=offering,
        intro=Message("The tied draw lots on paper, before the room. The site draws nothing."),
        back=_page_of(offering),
    )


@bp.route("/staff/offerings/<row:offering>/tie/draw/correct", methods=["GET", "POST"])
@allow(Act.CORRECT_DRAW)
def correct_draw(offering: Offering) -> ResponseReturnValue:
    sitting, back = ties.draw_of(offering), url_for("reviews.show", offering=offering)
    form = CorrectionForm(drawn=sitting.drawn)
    form.drawn.offer(_by_code(offering, sitting.codes))
    return form.submit(
        lambda: ties.correct_draw(actor(), offering, **form.values()), back, Message("Saved.")
    ) or form.show(Message("Correct the record of the draw"), back=back)


@bp.get("/staff/sittings/<row:sitting>/earlier/minutes.pdf")
@allow(Role.COUNCIL, Role.ORGANISER, Role.AUDITOR)
def earlier_minutes(sitting: Sitting) -> ResponseReturnValue:
    return send_issued(db.session.get_one(IssuedPaper, sitting.minutes_id or abort(404)), "")


@bp.get("/staff/sittings/<row:sitting>/earlier/record.json")
@allow(*SEE_INVESTORS, for_agents=False)
def earlier_record(sitting: Sitting) -> ResponseReturnValue:
    return send_file(sitting.record)
