"""Approving or turning down a request that needs a second person."""

from datetime import datetime

from webapp.actions.acts import Actor, perform
from webapp.actions.intake import online_bids
from webapp.actions.money import corrections, debts, fees, transfers, undoing
from webapp.actions.offering import accounts, appointments, key_holders
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.rules.appointments import read_appointment
from webapp.rules.money.fees import read_tariff
from webapp.rules.money.movements import Movement
from webapp.rules.registrations import RequestState
from webapp.store.approvals import Approval, Matter
from webapp.store.bank import Explanation, Statement
from webapp.store.base import db
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.site import Agent
from webapp.store.staff import Staff
from webapp.store.transactions import transaction


def approve(actor: Actor, approval: Approval) -> None:
    with transaction():
        with perform(Act.APPROVE, actor, approval):
            _check_open(approval)
            if approval.asked_by_id == actor.staff_id:
                raise Refused("You asked for this yourself, so somebody else must approve it.")
            if approval.matter is Matter.APPOINTMENT and approval.row_id == actor.staff_id:
                raise Refused("This is about you, so somebody else must approve it.")
            approval.state = RequestState.GRANTED
        _carry_out(actor, approval)


def turn_down(actor: Actor, approval: Approval, reason: str) -> None:
    with perform(Act.DISAPPROVE, actor, approval, reason):
        _check_open(approval)
        approval.state = RequestState.DENIED


def _check_open(approval: Approval) -> None:
    if approval.state is not RequestState.OPEN:
        raise Refused("This request is already decided: %(state)s.", state=approval.state)


def _carry_out(second: Actor, approval: Approval) -> None:  # noqa: C901 (one case for each matter)
    """Do what an approved request asked for.

    Money is moved in the name of whoever asked, and only if they are still allowed to move it.
    """
    get, number, values, reason = (
        db.session.get_one,
        approval.row_id,
        approval.values,
        approval.reason,
    )
    asker = Actor.of(approval.asked_by) if approval.asked_by else second
    match approval.matter:
        case Matter.AGENTS_ACCOUNT:
            accounts.change_account(second, get(Agent, number), values)
        case Matter.OWN_ACCOUNT:
            accounts.change_account(second, get(Offering, number), values)
        case Matter.PAYMENT_ACCOUNT:
            accounts.name_payment_account(second, get(Offering, number), values)
        case Matter.CORRECTION if values:
            at = values["at"] and datetime.fromisoformat(values["at"])
            wanted = {"amount": values["amount"], "payer_id": values["payer_id"], "at": at}
            corrections.correct(asker, get(LedgerEntry, number), reason, **wanted, approved=True)
        case Matter.CORRECTION:
            corrections.reverse(asker, get(LedgerEntry, number), reason, approved=True)
        case Matter.UNDOING:
            undoing.undo(asker, get(Explanation, number), reason, approved=True)
        case Matter.UNLOADING:
            undoing.unload(asker, get(Statement, number), reason, approved=True)
        case Matter.WAIVER:
            how = Movement[values["how"]]
            debts.waive(asker, get(Registration, number), how, values["amount"], reason)
        case Matter.APPOINTMENT:
            new = values["appointment"] and read_appointment(values["appointment"])
            sale, member = get(Offering, approval.offering_id), get(Staff, number)
            appointments.appoint(asker, sale, member, new, reason, approved=True)
        case Matter.FEE:
            tariff = values["tariff"] and read_tariff(values["tariff"])
            fees.set_fee(asker, get(Offering, number), tariff, reason, approved=True)
        case Matter.PAYOUT:
            at = values["at"] and datetime.fromisoformat(values["at"])
            transfers.pay_owner(asker, get(Offering, number), values["amount"], at, reason)
        case Matter.NEW_BOX:
            wanted = values | {"session": datetime.fromisoformat(values["session"])}
            sale = get(Offering, number)
            key_holders.start_new_box(asker, sale, **wanted, notice=reason, approved=True)
        case Matter.BID_PASSWORD:
            online_bids.reset_password(asker, get(Registration, number), reason, approved=True)
