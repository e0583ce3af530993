"""Requests: sent by an investor with their key or entered from paper, then granted or denied."""

from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any

from flask import Blueprint, abort, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.acts import require
from webapp.actions.intake import requests
from webapp.actions.intake.registrations import Application
from webapp.actions.intake.requests import ask_for_new_slip, ask_to_amend, ask_to_cancel
from webapp.actions.permits import Act
from webapp.documents.intake import investor_forms
from webapp.messages import N_, Caution, Message
from webapp.rules import counts
from webapp.rules.position.sums import TopUp, sums_of
from webapp.rules.registrations import RequestKind, RequestState
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.queries.money.positions import funds_of, sale_facts, sums_for
from webapp.store.registrations import Registration, Request
from webapp.store.site import Agent
from webapp.store.slips import Slip, live_slip
from webapp.web.forms.fields import BankName, Choice, Select, ShortText, Tick
from webapp.web.forms.form import Form, press
from webapp.web.forms.limits import public_form
from webapp.web.forms.questions import ReasonForm, consequence_shown, received_at_field
from webapp.web.guards.access import READ_PAPERS, actor, allow
from webapp.web.intake.acceptance import ConsentForm
from webapp.web.intake.particulars import ApplicationForm, as_answers
from webapp.web.jobs import send
from webapp.web.rendering.labels import desk_name
from webapp.web.rendering.navigation import Button, on_this_side, page_of

bp = Blueprint("requests", __name__)

_REPRINTED = Message("If this changes what is printed on your slip, the slip is replaced.")


def _ask(
    registration: Registration,
    form: Form,
    title: Message,
    ask: Callable[[datetime | None], Request],
    **context: Any,
) -> ResponseReturnValue:
    """Show or submit the form of an investor's request.

    `form` has a `received_at` field, which only staff get. `ask` is given its value.
    """
    if not actor().staff_id:
        del form.received_at
    back = page_of(registration)
    return form.submit(lambda: ask(form.given("received_at")), back, _acknowledge) or form.show(
        title, back=back, **context
    )


def _acknowledge(request: Request) -> Message:
    if request.state is RequestState.GRANTED:
        return Message("Your request is granted: %(kind)s.", kind=request.kind)
    return Message("The request is recorded. The desk decides once it has the signed paper.")


class AmendmentForm(ApplicationForm):
    button = N_("Send the amendment")
    desk_id = Select(N_("Where the papers are handed in"), optional=True)
    received_at = received_at_field()


@bp.route(
    "/staff/investors/<row:registration>/amend", methods=["GET", "POST"], endpoint="staff_amend"
)
@bp.route("/status/<row:registration>/amend", methods=["GET", "POST"])
@allow(Act.REQUEST)
@public_form
def amend(registration: Registration) -> ResponseReturnValue:
    def stored() -> dict[str, Any]:
        lots, who = registration.asked_lots or registration.lots, registration.party.particulars
        return {"lots": lots, "desk_id": registration.agent_id or 0, **as_answers(who)}

    offering = registration.offering
    form = AmendmentForm(offering, registration.party.particulars, **stored()).edits(stored)
    if offering.agents and not actor().agent_id:
        own = {0: desk_name(None)} if offering.has_own_desk else {}
        form.desk_id.offer(own | {each.id: each.name for each in offering.agents})
    else:
        del form.desk_id
    return _ask(
        registration,
        form,
        Message("Amend the registration"),
        lambda at: ask_to_amend(
            actor(), registration, form.application(), at, form.given("desk_id")
        ),
        intro=Message(
            "A larger quantity takes effect only if its deposit is in by %(at)s. %(more)s",
            at=offering.timetable[Step.REGISTRATION_CLOSES],
            more="" if offering.terms.is_fixed else _REPRINTED,
        ),
    )


class CancellationForm(ReasonForm):
    button = N_("Request cancellation")
    received_at = received_at_field()


@bp.route(
    "/staff/investors/<row:registration>/cancel", methods=["GET", "POST"], endpoint="staff_cancel"
)
@bp.route("/status/<row:registration>/cancel", methods=["GET", "POST"])
@allow(Act.REQUEST)
@public_form
def cancel(registration: Registration) -> ResponseReturnValue:
    form = CancellationForm()
    return _ask(
        registration,
        form,
        Message("Cancel the registration"),
        lambda at: ask_to_cancel(actor(), registration, form.reason.data, at),
        intro=Message("Once it is cancelled you cannot bid, and all your money is refunded."),
    )


class NewSlipForm(Form):
    button = N_("Request a new slip")
    kind = Choice(N_("Reason"), (RequestKind.LOST_SLIP, RequestKind.DAMAGED_SLIP))
    received_at = received_at_field()


@bp.route(
    "/staff/investors/<row:registration>/new-slip",
    methods=["GET", "POST"],
    endpoint="staff_new_slip",
)
@bp.route("/status/<row:registration>/new-slip", methods=["GET", "POST"])
@allow(Act.REQUEST)
@public_form
def new_slip(registration: Registration) -> ResponseReturnValue:
    form = NewSlipForm()
    return _ask(
        registration,
        form,
        Message("Request a new slip"),
        lambda at: ask_for_new_slip(actor(), registration, form.kind.data, at),
        intro=Message("A damaged slip is handed back. Either way the old serial is void for good."),
    )


class RefundAccountForm(ReasonForm):
    button = N_("Ask for the change")
    last = ("reason",)
    bank_account = ShortText(N_("Account for refunds"))
    bank_name = BankName(N_("Bank"))


@bp.route("/staff/investors/<row:registration>/refund-account", methods=["GET", "POST"])
@allow(Act.CHANGE_ACCOUNT)
def change_account(registration: Registration) -> ResponseReturnValue:
    form, back = RefundAccountForm(obj=registration.party), page_of(registration)
    form.edits(lambda: registration.party.particulars._asdict())
    waits = Message("A change of refund account needs a second person: a cashier or the desk.")
    return form.submit(
        lambda: requests.ask_to_change_account(actor(), registration, **form.values()), back, waits
    ) or form.show(Message("Change of refund account"), intro=waits, back=back)


class GrantForm(ConsentForm):
    button = N_("Grant the request")
    signed = Tick(N_("I have the signed request, and have checked the ID"))
    handed_back = Tick(N_("The damaged slip has been handed back"))


@bp.route("/staff/requests/<row:investor_request>/grant", methods=["GET", "POST"])
@allow(Act.GRANT, Act.GRANT_ACCOUNT)
def grant(investor_request: Request) -> ResponseReturnValue:
    registration, slip = investor_request.registration, live_slip(investor_request.registration)
    require(requests.granting_act(investor_request), actor(), investor_request)
    who = (investor_request.party or registration.party).particulars
    form, wanted = (
        GrantForm(registration, who),
        Application(who, investor_request.lots or registration.lots),
    )
    if investor_request.kind is not RequestKind.DAMAGED_SLIP:
        del form.handed_back
    form.shows(lambda: consequence_shown(_consequence(investor_request)))
    return form.submit(
        lambda: requests.grant(actor(), investor_request, form.given("consent", "")),
        lambda _: (
            page_of(registration)
            if actor().reaches(registration)
            else url_for("desk.investors", offering=registration.offering)
        ),
        lambda _: _granted(registration, slip),
    ) or form.show(
        Message("%(kind)s: %(name)s", kind=investor_request.kind, name=registration.party.name),
        template="intake/requests/grant.html",
        investor_request=investor_request,
        slip=slip,
        changes=[*wanted.changes(Application.of(registration)), *_new_desk(investor_request)],
        consequence=_consequence(investor_request),
        back=page_of(registration),
    )


def _new_desk(asked: Request) -> Iterator[tuple[Message, object, object]]:
    if asked.desk_id is not None:
        wanted = db.session.get(Agent, asked.desk_id)
        yield Message("Desk"), desk_name(asked.registration.agent), desk_name(wanted)


def _consequence(asked: Request) -> Message | None:
    registration = asked.registration
    if asked.kind is RequestKind.CANCEL:
        return Message(
            "The registration ends with any bid, and %(sum)s đồng is refunded.",
            sum=registration.held,
        )
    if requests.is_slip_gone(asked):
        return Message("The slip that this is about is void already, so no other is issued.")
    if not (asked.lots and requests.top_up_for(registration, asked.lots)):
        return None
    funds = funds_of(registration)._replace(asked_lots=asked.lots)
    sums = sums_of(sale_facts(registration.offering), funds)
    return _about_the_top_up(registration, sums.top_up, sums.unpaid) if sums.top_up else None


def _about_the_top_up(registration: Registration, state: TopUp, top_up: int) -> Message:
    if state is TopUp.LAPSED:
        return Caution(
            "The larger quantity cannot take effect, since the envelope is in or registration has "
            "closed. The present %(shares)s stand. Collect no further deposit.",
            shares=counts.shares(registration.shares),
        )
    return Caution(
        "The larger quantity needs a further %(sum)s đồng of deposit, sent by %(at)s. Without it, "
        "the present %(shares)s stand. With it, any slip must be replaced.",
        sum=top_up,
        at=registration.offering.timetable[Step.REGISTRATION_CLOSES],
        shares=counts.shares(registration.shares),
    )


def _granted(registration: Registration, earlier: Slip | None) -> Message:
    sums = sums_for(registration)
    if sums.top_up and registration.is_standing:
        return _about_the_top_up(registration, sums.top_up, sums.unpaid)
    if earlier is None or earlier.is_live:
        return Message("The request is granted.")
    if new := live_slip(registration):
        return Message(
            "Slip %(old)s is void. Print the new one, %(new)s.",
            old=earlier.serial,
            new=new.serial,
        )
    if registration.is_standing:
        return Caution(
            "Slip %(old)s is void. Issue a new one once the further %(sum)s đồng of deposit is in.",
            old=earlier.serial,
            sum=sums.unpaid,
        )
    return Caution("The registration is cancelled, and slip %(old)s is void.", old=earlier.serial)


@bp.route("/staff/requests/<row:investor_request>/deny", methods=["GET", "POST"])
@allow(Act.DENY, Act.DENY_ACCOUNT)
def deny(investor_request: Request) -> ResponseReturnValue:
    form, back = ReasonForm(), page_of(investor_request.registration)
    return form.submit(
        lambda: requests.deny(actor(), investor_request, form.reason.data), back, Message("Saved.")
    ) or form.show(Message("Deny the request"), back=back)


@bp.post(
    "/staff/investors/<row:registration>/requests/<int:number>/withdraw", endpoint="staff_withdraw"
)
@bp.post("/status/<row:registration>/requests/<int:number>/withdraw")
@allow(Act.WITHDRAW_REQUEST)
def withdraw(registration: Registration, number: int) -> ResponseReturnValue:
    found = _request_of(registration, number)
    done = Message("Your request is withdrawn: %(kind)s.", kind=found.kind)
    return press(lambda: requests.withdraw(actor(), found), page_of(registration), done)


def _request_of(registration: Registration, number: int) -> Request:
    return next((each for each in registration.requests if each.id == number), None) or abort(404)


@bp.get(
    "/staff/investors/<row:registration>/requests/<int:number>.pdf", endpoint="staff_form_to_sign"
)
@bp.get("/status/<row:registration>/requests/<int:number>.pdf")
@allow(*READ_PAPERS)
def form_to_sign(registration: Registration, number: int) -> ResponseReturnValue:
    return send(investor_forms.request_form(_request_of(registration, number)))


def _is_mine_to_decide(asked: Request) -> bool:
    may = actor().may(requests.granting_act(asked), asked.offering)
    return may and asked.state is RequestState.OPEN


@bp.app_template_global()
def awaits_second_person(asked: Request) -> bool:
    return _is_mine_to_decide(asked) and requests.needs_second_person(actor(), asked)


@bp.app_template_global()
def request_buttons(asked: Request) -> Iterator[Button]:
    if _is_mine_to_decide(asked):
        if not awaits_second_person(asked):
            yield Button(Message("Grant"), "requests.grant", "primary", investor_request=asked)
        yield Button(Message("Deny"), "requests.deny", investor_request=asked)
    if asked.state is RequestState.OPEN:
        label, endpoint = Message("Withdraw the request"), on_this_side("requests.withdraw")
        yield Button(label, endpoint, registration=asked.registration, number=asked.id)
    label, endpoint = Message("Form to sign (PDF)"), on_this_side("requests.form_to_sign")
    yield Button(label, endpoint, registration=asked.registration, number=asked.id)
