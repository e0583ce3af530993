"""The books of an offering, and money entered by hand."""

from collections.abc import Callable
from typing import Any

import sqlalchemy as sa
from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from webapp.actions.money import books, transfers
from webapp.actions.permits import Act
from webapp.documents.money import receipts
from webapp.documents.money.reports import agent_statement
from webapp.i18n import say
from webapp.messages import N_, Caution, Message
from webapp.rules.money.movements import TRANSFERS, Means, Movement
from webapp.rules.registrations import RequestState
from webapp.rules.timetable import Step
from webapp.store.approvals import Approval, Matter
from webapp.store.base import db, first
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.intake import search
from webapp.store.queries.money.balances import DeskBooks, books_of
from webapp.store.queries.money.ledger import just_reversed
from webapp.store.queries.money.positions import sums_for
from webapp.store.queries.money.remittances import unconfirmed
from webapp.store.registrations import Registration
from webapp.store.site import the_site
from webapp.store.slips import Slip, live_slip
from webapp.web import jobs
from webapp.web.forms.editions import is_older_post
from webapp.web.forms.fields import Choice, Field, Money, Select, ShortText, Tick
from webapp.web.forms.form import Form
from webapp.web.forms.questions import about_the_sum, saved_or_asked, why_field
from webapp.web.guards.access import AGENT, READ_PAPERS, SEE_THE_BOOKS, actor, agent_of, allow
from webapp.web.jobs import send
from webapp.web.money.fields import bank_time_field, is_another_field, recorded
from webapp.web.rendering.navigation import page_of
from webapp.web.rendering.pages import paginate

bp = Blueprint("books", __name__)

_SUSPICIOUS_MULTIPLE = 5
_WARNED = "money/books/warned.html"


class WarnedForm(Form):
    """A form that asks whether money is new, but only after it has looked like a repeat."""

    is_another = is_another_field()
    earlier: LedgerEntry | None = None

    def submit(self, act: Callable[[], Any], *then: Any, **options: Any) -> Response | None:
        def attempt() -> Any:
            try:
                return act()
            except books.AlreadyRecorded as warning:
                self.earlier = warning.entry
                raise

        response = super().submit(attempt, *then, **options)
        if not (response or self.earlier or self.is_another.data):
            del self.is_another
        return response


class MoneyForm(WarnedForm):
    button = N_("Record the money")
    last = ("is_another",)
    amount = Money(N_("Amount received"))
    means = Choice(N_("Paid by"), Means, default=Means.TRANSFER)
    taken_by = Choice(N_("Whose till or account took it"))
    from_account = ShortText(N_("Account that it came from"))
    received_at = bank_time_field()
    why = why_field()
    voucher = ShortText(N_("Voucher number or note"), optional=True)
    is_right = Tick(N_("The voucher does show this sum"), optional=True)

    def __init__(self, registration: Registration) -> None:
        offering, retyped = registration.offering, just_reversed(registration)
        super().__init__(
            received_at=retyped and retyped.at,
            why=retyped and retyped.reversal and retyped.reversal.note,
        )
        if retyped:
            self.received_at.hint = Message(
                "This is the time of the %(sum)s đồng that were reversed. Clear it if this is "
                "other money.",
                sum=retyped.amount,
            )
        if not offering.is_past(Step.REGISTRATION_CLOSES):
            del self.why
        self.expected = sums_for(registration).unpaid or registration.deposit_due
        is_far_more = 0 < _SUSPICIOUS_MULTIPLE * self.expected <= (self.amount.data or 0)
        if is_older_post() or not is_far_more:
            del self.is_right
        if registration.agent and not actor().agent_id:
            self.taken_by.offer({"agent": registration.agent.name, "own": the_site().organiser})
        else:
            del self.taken_by
        if not registration.foreign:
            del self.from_account

    def note(self, field: Field) -> Message | str:
        return about_the_sum(field, self.expected) if field is self.amount else field.remark()

    def faults(self) -> dict[str, Message]:
        if self.given("is_right", True):
            return {}
        times = self.amount.data // self.expected
        said = Message(
            "This is %(times)s times the %(sum)s đồng expected. Check the voucher.",
            times=times,
            sum=self.expected,
        )
        return {"is_right": said}


class TransferForm(WarnedForm):
    last = ("is_another",)
    button = N_("Record the transfer")
    movement = Choice(N_("Transfer"))
    agent_id = Select(N_("Agent"), optional=True, only="agent")
    amount = Money(N_("Amount"))
    received_at = bank_time_field()
    voucher = ShortText(N_("Voucher number or note"), optional=True)

    def answers(self) -> set[str]:
        return set() if self.movement.data is Movement.TO_OWNER else {"agent"}


@bp.get("/staff/offerings/<row:offering>/money")
@allow(*SEE_THE_BOOKS)
def overview(offering: Offering) -> str:
    kept, agent_id = books_of(offering), actor().agent_id
    desks = [kept.of_desk(agent_id)] if agent_id else [kept.own, *kept.agents]
    debtors = search.registrations(offering, agent_id).where(Registration.owed > 0)
    return render_template(
        "money/books/overview.html",
        debtors=paginate(debtors.order_by(Registration.id)) if kept.balance.owed else None,
        offering=offering,
        books=kept,
        desks=desks,
        settling=_settling,
        unconfirmed=[] if agent_id else unconfirmed(offering),
        payout=first(
            sa.select(Approval).filter_by(
                offering_id=offering.id, matter=Matter.PAYOUT, state=RequestState.OPEN
            )
        ),
    )


@bp.route("/staff/investors/<row:registration>/money", methods=["GET", "POST"])
@allow(Act.TAKE_DEPOSIT, Act.TAKE_MONEY)
def take(registration: Registration) -> ResponseReturnValue:
    form, back = MoneyForm(registration), page_of(registration)
    slip = live_slip(registration)
    intro = Message("Still to pay: %(sum)s đồng.", sum=sums_for(registration).unpaid)
    return form.submit(
        lambda: books.take_money(
            actor(),
            registration,
            note=form.voucher.data,
            at_organiser=form.given("taken_by") == "own",
            **form.values("voucher", "taken_by", "is_right"),
        ),
        back,
        lambda entry: _with_slip(recorded(entry), slip),
    ) or form.show(
        Message("Money from %(name)s", name=registration.party.name),
        template=_WARNED,
        intro=intro,
        back=back,
    )


@bp.route("/staff/offerings/<row:offering>/transfer", methods=["GET", "POST"])
@allow(Act.TRANSFER)
def transfer(offering: Offering) -> ResponseReturnValue:
    form = TransferForm(formdata=request.form or request.args or None)
    back = url_for("books.overview", offering=offering)
    form.movement.offer(
        {each: each for each in TRANSFERS if offering.agents or each is Movement.TO_OWNER}
    )
    if offering.agents:
        form.agent_id.offer({None: ""} | {agent.id: agent.name for agent in offering.agents})
    else:
        del form.agent_id
        form.movement.data = form.movement.data or Movement.TO_OWNER
    return form.submit(
        lambda: transfers.transfer(
            actor(),
            offering,
            form.movement.data,
            form.amount.data,
            form.given("agent_id"),
            at=form.received_at.data,
            note=form.voucher.data,
            is_another=form.is_another.data,
        ),
        back,
        lambda done: recorded(done) if isinstance(done, LedgerEntry) else saved_or_asked(done),
    ) or form.show(Message("Record a transfer"), template=_WARNED, back=back)


@bp.get(f"/staff/offerings/<row:offering>/{AGENT}/statement.pdf")
@allow(*SEE_THE_BOOKS)
def statement(offering: Offering, number: int) -> ResponseReturnValue:
    return jobs.send(agent_statement(offering, agent_of(offering, number)))


@bp.get(
    "/staff/investors/<row:registration>/receipts/<int(max=999999999):number>.pdf",
    endpoint="staff_money_receipt",
)
@bp.get("/status/<row:registration>/receipts/<int(max=999999999):number>.pdf")
@allow(*READ_PAPERS)
def money_receipt(registration: Registration, number: int) -> ResponseReturnValue:
    entry = db.session.get(LedgerEntry, number)
    if not entry or entry.registration is not registration or not entry.is_receipted:
        abort(404)
    return send(receipts.money_receipt(entry))


def _with_slip(done: Message, earlier: Slip | None) -> Message:
    if earlier is None or earlier.is_live:
        return done
    return Caution(
        "%(done)s The larger quantity now stands, so slip %(old)s is void. Issue a new one.",
        done=done,
        old=earlier.serial,
    )


def _settling(desk: DeskBooks) -> tuple[Message, int, dict[str, object]]:
    """Return who owes whom, how much, and the form values of the transfer that would settle it."""
    net = desk.net_to_organiser
    who, movement = Message("The agent owes the organiser"), Movement.FROM_AGENT
    if net < 0:
        who, movement = Message("The organiser owes the agent"), Movement.TO_AGENT
    return who, abs(net), {"movement": movement.value, "amount": say(abs(net)) if net else None}
