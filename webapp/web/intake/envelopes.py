"""Signing for envelopes, and following them to the room."""

from flask import Blueprint, abort, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy.orm import joinedload

from webapp.actions.intake import envelopes
from webapp.actions.permits import Act
from webapp.documents.intake import envelopes as papers
from webapp.messages import N_, Caution, Message, Refused
from webapp.rules.roles import Role
from webapp.rules.slip_states import SlipState
from webapp.store.offerings import Offering
from webapp.store.queries.intake import search
from webapp.store.queries.intake.boxes import count_unboxed
from webapp.store.queries.session.tallies import tally_by_box
from webapp.store.registrations import Registration
from webapp.store.site import the_site
from webapp.store.slips import Channel, Slip, live_slip, void_serials
from webapp.web.forms.editions import is_older_post
from webapp.web.forms.fields import Choice, Tick
from webapp.web.forms.form import Form
from webapp.web.forms.questions import ReasonForm, received_at_field, why_field
from webapp.web.guards.access import READ_PAPERS, actor, allow
from webapp.web.jobs import send
from webapp.web.rendering.navigation import page_of
from webapp.web.rendering.pages import paginate

bp = Blueprint("envelopes", __name__)

READERS = (Role.DESK, Role.ORGANISER, Role.COUNCIL, Role.AUDITOR)


class SignForm(Form):
    button = N_("Sign for the envelope")
    added = ("taken_by",)
    taken_by = Choice(N_("Which desk has the envelope"), default="own")
    channel = Choice(N_("It came"), Channel, default=Channel.HAND)
    received_at = received_at_field()
    why = why_field()
    despite = Tick(N_("I have checked the ID, and the investor confirms that the slip was found"))

    def __init__(self, slip: Slip) -> None:
        super().__init__()
        if (agent := slip.registration.agent) and not (actor().agent_id or slip.sitting):
            self.taken_by.offer({"own": the_site().organiser, "agent": agent.name})
        else:
            del self.taken_by
        if is_older_post() or not slip.is_reported_lost:
            del self.despite
        if not slip.may_be_posted:
            self.channel.choices = {Channel.HAND: Channel.HAND}
        if slip.offering.now() <= min(map(slip.deadline_by, Channel)):
            del self.why


def _signed(slip: Slip) -> Message:
    kind = Caution if slip.state is SlipState.LATE else Message
    return kind(N_("%(state)s. Print the receipt."), state=slip.state)


def counter_of(offering: Offering) -> str:
    return url_for("envelopes.counter", offering=offering)


@bp.get("/staff/offerings/<row:offering>/envelopes")
@allow(*READERS)
def counter(offering: Offering) -> str:
    scope = search.in_scope(offering, actor().agent_id)
    troubled = Slip.of(offering).where(Slip.state.in_([SlipState.MISSING, SlipState.LATE]))
    troubled = troubled.join(Registration).where(scope).order_by(Slip.state.desc(), Slip.id)
    with_names = joinedload(Slip.registration).joinedload(Registration.party)
    return render_template(
        "intake/envelopes/counter.html",
        offering=offering,
        boxes=[
            (box, tally) for box, tally in tally_by_box(offering) if box and actor().reaches(box)
        ],
        unboxed=count_unboxed(offering, actor().agent_id, actor().branch),
        listing=paginate(troubled.options(with_names, joinedload(Slip.box))),
    )


@bp.route("/staff/slips/<row:slip>/envelope", methods=["GET", "POST"])
@allow(Act.SIGN_FOR)
def sign_for(slip: Slip) -> ResponseReturnValue:
    form, registration = SignForm(slip), slip.registration
    back, name = page_of(registration), registration.party.name
    return form.submit(
        lambda: envelopes.sign_for(
            actor(),
            slip,
            form.channel.data,
            form.received_at.data,
            form.given("why", ""),
            for_agent=form.given("taken_by") == "agent",
        ),
        back,
        lambda _: _signed(slip),
    ) or form.show(
        Message("Envelope of %(name)s, code %(code)s", name=name, code=str(registration.code)),
        template="intake/envelopes/sign_for.html",
        slip=slip,
        void=void_serials(registration),
        back=back,
    )


@bp.route("/staff/slips/<row:slip>/envelope/withdraw", methods=["GET", "POST"])
@allow(Act.UNDO_SIGNING)
def withdraw(slip: Slip) -> ResponseReturnValue:
    if slip.at_organiser and actor().agent_id and not is_older_post():
        raise Refused(
            "This envelope is at the organiser's desk, which alone can withdraw its record."
        )
    form, back = ReasonForm(), page_of(slip.registration)
    intro = Message("Only for a record made against the wrong investor, or with the wrong time.")
    return form.submit(
        lambda: envelopes.undo_signing(actor(), slip, form.reason.data), back, Message("Saved.")
    ) or form.show(Message("Withdraw a mistaken envelope record"), intro=intro, back=back)


@bp.route("/staff/slips/<row:slip>/envelope/found", methods=["GET", "POST"])
@allow(Act.FIND_ENVELOPE)
def found(slip: Slip) -> ResponseReturnValue:
    form, back = ReasonForm(), counter_of(slip.offering)
    return form.submit(
        lambda: envelopes.mark_found(actor(), slip, form.reason.data), back, Message("Saved.")
    ) or form.show(Message("Record a missing envelope as found"), back=back)


@bp.get(
    "/staff/investors/<row:registration>/envelope-receipt.pdf", endpoint="staff_envelope_receipt"
)
@bp.get("/status/<row:registration>/envelope-receipt.pdf")
@allow(*READ_PAPERS)
def envelope_receipt(registration: Registration) -> ResponseReturnValue:
    slip = live_slip(registration)
    return send(papers.envelope_receipt(slip if slip and slip.signed_for_at else abort(404)))
