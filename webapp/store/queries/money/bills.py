"""What an investor should pay now, and how."""

from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from webapp.rules.money.movements import Movement
from webapp.rules.registrations import MEMO_PREFIX
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step
from webapp.store.base import first
from webapp.store.offerings import Offering
from webapp.store.queries.money.accounts import payment_account_of
from webapp.store.registrations import DEPOSIT_TO_PAY, Registration
from webapp.store.results import DUE, StoredOutcome, due_from, published_outcome
from webapp.store.site import HasBankAccount, the_site
from webapp.vietnamese import vietqr
from webapp.vietnamese.banks import bank_named
from webapp.vietnamese.identifiers import id_key


class Bill(NamedTuple):
    """A sum that the investor should pay now."""

    purpose: Movement
    amount: int
    payee: HasBankAccount
    memo: str
    deadline: datetime
    qr: str | None
    is_instant: bool  # small enough for the instant transfer that a QR starts


def outstanding(registration: Registration) -> int:
    """Return the deposit still to pay, or after the result the balance; negative if overpaid."""
    if not registration.offering.is_published:
        return registration.deposit_to_pay
    outcome = published_outcome(registration)
    return (due_from(outcome, registration) if outcome else 0) - registration.paid


def bill_for(registration: Registration, outcome: StoredOutcome | None) -> Bill | None:
    offering = registration.offering
    if offering.stage is Stage.ANNOUNCED and registration.is_standing:
        purpose, deadline = Movement.DEPOSIT, offering.timetable[Step.REGISTRATION_CLOSES]
        amount = registration.deposit_to_pay
    elif outcome and offering.stage is not Stage.CLOSED and not registration.declined:
        purpose, deadline = Movement.PAYMENT, registration.payment_deadline
        amount = due_from(outcome, registration) - registration.paid
    else:
        return None
    if amount <= 0 or offering.now() > deadline:
        return None
    payee, memo = registration.payee, payment_memo(registration)
    if purpose is Movement.PAYMENT and not registration.agent_id:
        payee = payment_account_of(offering) or payee
    is_instant = amount < (the_site().qr_cap or vietqr.INSTANT_CAP)
    qr = _qr(payee, amount, memo, rehearsal=offering.rehearsal) if is_instant else None
    return Bill(purpose, amount, payee, memo, deadline, qr, is_instant)


def _qr(payee: HasBankAccount, amount: int, memo: str, *, rehearsal: bool) -> str | None:
    # No bank has the BIN 000000, so a rehearsal's code can pay nobody.
    named = bank_named(payee.bank_name)
    bank = "000000" if rehearsal else named and named.bin
    try:
        return bank and vietqr.payload(bank, id_key(payee.bank_account), amount, memo)
    except ValueError:
        return None


def payment_memo(registration: Registration) -> str:
    return MEMO_PREFIX + registration.reference


def still_to_pay(offering: Offering) -> sa.ColumnElement[int]:
    """Build the SQL form of `outstanding`, to work it out for many registrations at once."""
    if not offering.is_published:
        return DEPOSIT_TO_PAY
    due = (
        sa.select(DUE)
        .where(StoredOutcome.registration_id == Registration.id)
        .correlate(Registration)
    )
    return sa.func.coalesce(due.scalar_subquery(), 0) - Registration.paid


def earlier_deadline(offering: Offering) -> datetime | None:
    """Return the old payment deadline, if a corrected result has put it off for some only.

    The winners whose debt did not grow must still pay by it.
    """
    kept = sa.select(sa.func.min(Registration.pay_by)).filter_by(offering_id=offering.id)
    return first(kept) if offering.corrections else None
