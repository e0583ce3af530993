"""The page of a sale's appointments, and the organiser's forms that change them."""

from typing import Any

import sqlalchemy as sa
from flask import Blueprint, abort, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.offering import appointments
from webapp.actions.permits import Act
from webapp.actions.site import invitations
from webapp.documents.offering.appointments import appointment_decision
from webapp.documents.outlined import as_pdf
from webapp.messages import N_, Message
from webapp.rules.appointments import BODIES, Appointment, Capacity, members_of
from webapp.rules.registrations import RequestState
from webapp.rules.roles import SIGNED_IN, Role
from webapp.store.approvals import Approval, Matter
from webapp.store.base import db, every
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.offerings import Offering
from webapp.store.queries.offering.appointments import appointees
from webapp.store.staff import Staff
from webapp.web import jobs
from webapp.web.forms.fields import Choice, Choices, Select, ShortText, Tick
from webapp.web.forms.form import press
from webapp.web.forms.questions import ApprovedForm, saved_or_asked
from webapp.web.forms.submissions import submission_key
from webapp.web.guards import identity
from webapp.web.guards.access import actor, allow
from webapp.web.offering.editing import EditForm
from webapp.web.printing import send_issued

bp = Blueprint("appointments", __name__)


class ChangeForm(ApprovedForm):
    def change(self, member: Staff, new: Appointment | None) -> Approval | None:
        return appointments.appoint(actor(), self.offering, member, new, self.given("reason", ""))


class PlaceForm(ChangeForm):
    button = N_("Appoint")
    last = ("position", "roles", "capacity", "reason")
    position = ShortText(N_("Position"), hint=N_("In their own firm, for papers."), optional=True)
    roles = Choices(
        N_("Appointed to"),
        hint=N_(
            "The council sees every price before the result, and every investor's particulars. "
            "The owner's delegate only follows the totals, the result and the money."
        ),
    )
    capacity = Choice(N_("Capacity"), Capacity)

    def __init__(self, offering: Offering, **options: Any) -> None:
        super().__init__(offering, **options)
        offered = [*_bodies_of(offering), Role.OWNER]
        self.roles.offer({role: role for role in offered})

    def appoint(self, member: Staff) -> Approval | None:
        chosen = {*self.roles.data, *[Role.OWNER] * (self.capacity.data is Capacity.OWNER)}
        roles = tuple(role for role in (*BODIES, Role.OWNER) if role in chosen)
        new = Appointment(member.id, roles, self.capacity.data, self.position.data)
        return self.change(member, new)


class AppointForm(PlaceForm):
    member_id = Select(N_("Full name"))

    def __init__(self, offering: Offering) -> None:
        super().__init__(offering)
        taken = [each.member_id for each in offering.appointments]
        free = sa.select(Staff).filter_by(active=True, agent_id=None).where(Staff.id.not_in(taken))
        self.member_id.preselects = self.is_submitted()
        self.member_id.offer(
            {
                each.id: [each.name, each.username, each.firm or each.roles]
                for each in every(free.order_by(Staff.name))
            }
        )


class InvitationForm(PlaceForm):
    button = N_("Appoint, and make the link")
    name = ShortText(N_("Full name"))
    firm = ShortText(N_("Their firm"))
    username = ShortText(
        N_("User name"), hint=N_("Their email address will do."), render_kw={"autocomplete": "off"}
    )


class TwoPeopleForm(EditForm):
    two_people = Tick(
        N_("Publishing the result, and paying the owner, each take two people"), optional=True
    )


def _bodies_of(offering: Offering) -> list[Role]:
    has = {Role.VETTING: offering.is_vetted, Role.CLERK: not offering.terms.is_fixed}
    return [body for body in BODIES if has.get(body, True)]


def _page_of(offering: Offering) -> str:
    return url_for("appointments.listed", offering=offering)


def _appointment_of(offering: Offering, member: Staff) -> Appointment:
    theirs = (each for each in offering.appointments if each.member_id == member.id)
    return next(theirs, None) or abort(404)


def _new_token() -> str:
    """Derive a link's token from the submission, so that a resent form gives the same link."""
    return identity.signature("invitation", submission_key())[:32]


def _link_message(token: str) -> Message:
    return Message(
        "Send this link to that person alone. It works once, for %(days)s days, and is shown only "
        "now: %(link)s",
        days=invitations.VALID_FOR.days,
        link=url_for("invitations.accept", token=token, _external=True),
    )


@bp.get("/staff/offerings/<row:offering>/appointments")
@allow(*SIGNED_IN, for_agents=False)
def listed(offering: Offering) -> str:
    asked = sa.select(Approval.row_id).filter_by(
        offering=offering, matter=Matter.APPOINTMENT, state=RequestState.OPEN
    )
    return render_template(
        "offering/appointments/listed.html",
        offering=offering,
        appointees=appointees(offering),
        waiting=every(sa.select(Staff).where(Staff.id.in_(asked))),
        open_bodies=[
            it for it in _bodies_of(offering) if not members_of(offering.appointments, it)
        ],
    )


@bp.route("/staff/offerings/<row:offering>/appointments/new", methods=["GET", "POST"])
@allow(Act.APPOINT)
def appoint(offering: Offering) -> ResponseReturnValue:
    form, back = AppointForm(offering), _page_of(offering)
    return form.submit(
        lambda: form.appoint(db.session.get_one(Staff, form.member_id.data)), back, saved_or_asked
    ) or form.show(Message("Appoint somebody who has an account"), back=back)


@bp.route("/staff/offerings/<row:offering>/appointments/invite", methods=["GET", "POST"])
@allow(Act.INVITE_OUTSIDER)
def invite(offering: Offering) -> ResponseReturnValue:
    form, back, token = InvitationForm(offering), _page_of(offering), _new_token()

    def invite_and_appoint() -> Approval | None:
        who = form.username.data, form.name.data, form.firm.data
        return form.appoint(invitations.invite(actor(), *who, token))

    return form.submit(
        invite_and_appoint,
        back,
        lambda asked: Message(
            "%(done)s %(warning)s", done=saved_or_asked(asked), warning=_link_message(token)
        ),
    ) or form.show(Message("Invite somebody of another firm"), back=back)


@bp.post("/staff/offerings/<row:offering>/appointments/<row:member>/link")
@allow(Act.INVITE_OUTSIDER)
def invite_again(offering: Offering, member: Staff) -> ResponseReturnValue:
    token = _new_token()
    return press(
        lambda: invitations.invite_again(actor(), member, token),
        _page_of(offering),
        _link_message(token),
    )


@bp.route("/staff/offerings/<row:offering>/appointments/<row:member>", methods=["GET", "POST"])
@allow(Act.APPOINT)
def edit(offering: Offering, member: Staff) -> ResponseReturnValue:
    form, back = PlaceForm(offering, obj=_appointment_of(offering, member)), _page_of(offering)
    form.edits(lambda: _appointment_of(offering, member)._asdict())
    return form.submit(lambda: form.appoint(member), back, saved_or_asked) or form.show(
        Message("The appointment of %(name)s", name=member.name), back=back
    )


@bp.route("/staff/offerings/<row:offering>/appointments/<row:member>/end", methods=["GET", "POST"])
@allow(Act.APPOINT)
def end(offering: Offering, member: Staff) -> ResponseReturnValue:
    form, back = ChangeForm(offering), _page_of(offering)
    intro = Message(
        "%(name)s no longer acts in this sale, and what they have done stands. If they have the "
        "link of the room's screen, replace that too.",
        name=member.name,
    )
    return form.submit(lambda: form.change(member, None), back, saved_or_asked) or form.show(
        Message("End the appointment"), intro=intro, back=back
    )


@bp.route("/staff/offerings/<row:offering>/two-people", methods=["GET", "POST"])
@allow(Act.EDIT)
def two_people(offering: Offering) -> ResponseReturnValue:
    form, back = TwoPeopleForm(offering, obj=offering.conditions), _page_of(offering)

    def save() -> None:
        notice, wanted = form.given("notice", ""), form.two_people.data
        appointments.ask_for_two_people(actor(), offering, notice, wanted=wanted)

    intro = Message("Once the sale is announced, this term cannot be turned off.")
    return form.submit(save, back, Message("Saved.")) or form.show(
        Message("Publishing, and paying the owner"), intro=intro, back=back
    )


@bp.get("/staff/offerings/<row:offering>/appointments.pdf")
@allow(*SIGNED_IN, for_agents=False)
def decision(offering: Offering) -> ResponseReturnValue:
    if issued := latest_paper(offering, PaperKind.APPOINTMENT):
        return send_issued(issued, "")
    return jobs.send(as_pdf(appointment_decision(offering if offering.appointed else abort(404))))
