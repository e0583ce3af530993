"""What an investor should pay now, and how."""

from datetime import datetime
from typing import NamedTuple

from webapp.rules.money.movements import Movement
from webapp.rules.position.sums import Sums
from webapp.rules.registrations import MEMO_PREFIX
from webapp.store.queries.money.accounts import payment_account_of
from webapp.store.queries.money.positions import sums_for
from webapp.store.registrations import Registration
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
    deadline: datetime | None
    qr: str | None
    is_instant: bool  # small enough for the instant transfer that a QR starts


def bill_for(registration: Registration, sums: Sums | None = None) -> Bill | None:
    """Say how to pay what is due. `sums` are the registration's own, if they are at hand."""
    offering, due = registration.offering, (sums or sums_for(registration)).due
    if due is None:
        return None
    purpose, amount, deadline = due
    payee, memo = registration.payee, payment_memo(registration)
    if purpose is not Movement.DEPOSIT and not registration.agent_id:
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
