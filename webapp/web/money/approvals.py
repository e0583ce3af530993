"""The pages on which a second person approves or turns down a change."""

from datetime import datetime

import sqlalchemy as sa
from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions import approvals
from webapp.actions.permits import Act
from webapp.messages import Message
from webapp.rules.appointments import read_appointment
from webapp.rules.money.fees import read_tariff
from webapp.rules.money.movements import Movement
from webapp.rules.registrations import RequestState
from webapp.store.approvals import Approval, Matter
from webapp.store.bank import Explanation, Statement
from webapp.store.base import count, db, every
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money.accounts import payment_account_of
from webapp.store.queries.money.balances import books_of
from webapp.store.registrations import Registration
from webapp.store.site import Agent, HasBankAccount
from webapp.store.staff import Staff
from webapp.vietnamese.words import write_dong
from webapp.web.forms.form import press
from webapp.web.forms.questions import ReasonForm
from webapp.web.guards.access import SEE_INVESTORS, actor, allow
from webapp.web.money.debts import consequence_of_waiving
from webapp.web.money.fees import tariff_shown
from webapp.web.rendering.pages import chosen, paginate

bp = Blueprint("approvals", __name__)

Facts = list[tuple[Message, object]]


@bp.app_template_global()
def awaiting_approval() -> int:
    return count(Approval, Approval.state == RequestState.OPEN, _in_reach())


def _in_reach() -> sa.ColumnElement[bool]:
    """Match the requests of the site, and of the sales in which the caller may approve."""
    appointing = every(sa.select(Offering).where(Offering.appointed.is_not(None)))
    barred = [each.id for each in appointing if not actor().may(Act.APPROVE, each)]
    return Approval.offering_id.is_(None) | Approval.offering_id.not_in(barred)


def _name(registration: Registration | None) -> list[str]:
    """Return the investor's reference, and their name if this user may see it.

    An administrator may be the second person, but does not see investors' names.
    """
    if registration is None:
        return []
    may_see = not actor().roles.isdisjoint(SEE_INVESTORS)
    return [registration.reference, *[registration.party.name] * may_see]


def _of_account(approval: Approval) -> Facts:
    payee: Agent | Offering = approval.offering or db.session.get_one(Agent, approval.row_id)
    present: HasBankAccount = payee
    if approval.offering and approval.matter is Matter.PAYMENT_ACCOUNT:
        present = payment_account_of(approval.offering) or payee
    names = ("bank_account", "bank_name", "account_holder")
    return [
        (Message("Agent"), payee.name if isinstance(payee, Agent) else None),
        (Message("The present account"), [getattr(present, name) for name in names]),
        (Message("The new account"), [approval.values[name] for name in names]),
        (Message("Public notice"), approval.values.get("notice")),
    ]


def _of_entry(approval: Approval) -> Facts:
    entry, values = db.session.get_one(LedgerEntry, approval.row_id), approval.values
    facts: Facts = [
        (Message("Investor"), _name(entry.registration)),
        (Message("As recorded"), [entry.movement, entry.amount, entry.when]),
    ]
    if approval.matter is Matter.CORRECTION:
        payer = db.session.get(Registration, values["payer_id"]) if values else None
        facts += [
            (Message("The right amount"), values.get("amount", 0)),
            (
                Message("The right investor"),
                _name(payer) if payer is not entry.registration else None,
            ),
            (Message("The right time"), values.get("at") and datetime.fromisoformat(values["at"])),
        ]
    return facts


def _of_statement(approval: Approval) -> Facts:
    statement = db.session.get_one(Statement, approval.row_id)
    return [(Message("Account"), statement.account.title), (Message("File"), statement.file_name)]


def _of_explanation(approval: Approval) -> Facts:
    undone = db.session.get_one(Explanation, approval.row_id)
    return [
        (Message("Investor"), _name(undone.entry.registration if undone.entry else None)),
        (Message("As recorded"), [undone.nature, undone.amount, undone.line.day]),
    ]


def _of_debt(approval: Approval) -> Facts:
    debtor = db.session.get_one(Registration, approval.row_id)
    is_open = approval.state is RequestState.OPEN
    return [
        (Message("Investor"), _name(debtor)),
        (Message("What"), [Movement[approval.values["how"]], approval.values["amount"]]),
        (Message("Details"), consequence_of_waiving(debtor) if is_open else None),
    ]


def _of_appointment(approval: Approval) -> Facts:
    member, asked = db.session.get_one(Staff, approval.row_id), approval.values["appointment"]
    facts: Facts = [
        (Message("Full name"), [*filter(None, [member.name, member.username, member.firm])])
    ]
    if not asked:
        return [*facts, (Message("What"), Message("End the appointment"))]
    _, roles, capacity, position = read_appointment(asked)
    return [
        *facts,
        (Message("Appointed to"), roles),
        (Message("Capacity"), capacity),
        (Message("Position"), position),
    ]


def _of_payout(approval: Approval) -> Facts:
    offering, values = db.session.get_one(Offering, approval.row_id), approval.values
    return [
        (Message("Owner"), offering.owner),
        (Message("Amount"), [values["amount"], write_dong(values["amount"])]),
        (Message("Still to pass on"), books_of(offering).owed_to_owner),
        (Message("Time"), values["at"] and datetime.fromisoformat(values["at"])),
    ]


def _of_fee(approval: Approval) -> Facts:
    offering, asked = db.session.get_one(Offering, approval.row_id), approval.values["tariff"]
    present = [
        Message("%(label)s: %(value)s", label=label, value=value)
        for label, value in tariff_shown(offering, offering.tariff)
        if value
    ]
    return [
        *tariff_shown(offering, asked and read_tariff(asked)),
        (Message("As it stands"), present),
    ]


def _of_new_box(approval: Approval) -> Facts:
    values = approval.values
    return [
        (Message("Key holders"), [db.session.get_one(Staff, n).name for n in values["member_ids"]]),
        (Message("How many of their keys open the box"), values["needed"]),
        (Message("Time of the session"), datetime.fromisoformat(values["session"])),
        (Message("Details"), Message("Every online bid lapses.")),
    ]


def _of_bid_password(approval: Approval) -> Facts:
    return [(Message("Investor"), _name(db.session.get_one(Registration, approval.row_id)))]


_FACTS = {
    Matter.NEW_BOX: _of_new_box,
    Matter.BID_PASSWORD: _of_bid_password,
    Matter.FEE: _of_fee,
    Matter.APPOINTMENT: _of_appointment,
    Matter.PAYOUT: _of_payout,
    Matter.AGENTS_ACCOUNT: _of_account,
    Matter.OWN_ACCOUNT: _of_account,
    Matter.PAYMENT_ACCOUNT: _of_account,
    Matter.CORRECTION: _of_entry,
    Matter.CLAIM: _of_entry,
    Matter.UNDOING: _of_explanation,
    Matter.UNLOADING: _of_statement,
    Matter.WAIVER: _of_debt,
}


def facts_of(approval: Approval) -> Facts:
    return [
        (Message("Offering"), approval.offering and approval.offering.company),
        *_FACTS[approval.matter](approval),
        (Message("Reason"), approval.reason),
        (
            Message("Asked by"),
            [*filter(None, [approval.asked_by and approval.asked_by.name]), approval.asked_at],
        ),
    ]


@bp.get("/staff/approvals")
@allow(Act.APPROVE)
def waiting() -> str:
    state = chosen(RequestState) or RequestState.OPEN
    wanted = sa.select(Approval).filter_by(state=state).where(_in_reach())
    listing = paginate(wanted.order_by(Approval.id.desc()))
    return render_template(
        "money/approvals/waiting.html",
        listing=listing,
        state=state,
        states=[RequestState.OPEN, RequestState.GRANTED, RequestState.DENIED],
        facts_of=facts_of,
    )


@bp.post("/staff/approvals/<row:approval>/approve")
@allow(Act.APPROVE)
def approve(approval: Approval) -> ResponseReturnValue:
    done = Message("It is approved, and has taken effect.")
    return press(lambda: approvals.approve(actor(), approval), url_for("approvals.waiting"), done)


@bp.route("/staff/approvals/<row:approval>/turn-down", methods=["GET", "POST"])
@allow(Act.DISAPPROVE)
def turn_down(approval: Approval) -> ResponseReturnValue:
    form, back = ReasonForm(), url_for("approvals.waiting")
    return form.submit(
        lambda: approvals.turn_down(actor(), approval, form.reason.data), back, Message("Saved.")
    ) or form.show(Message("Turn down: %(kind)s", kind=approval.matter), back=back)
