"""A walk-in, from the application to the slip: several acts, done all together or not at all."""

from datetime import datetime
from typing import NamedTuple

from webapp.actions.acts import Actor
from webapp.actions.intake import acceptance, slips
from webapp.actions.money import books
from webapp.rules.money.movements import Means
from webapp.rules.particulars import Evidence, evidence_for
from webapp.store.registrations import Registration
from webapp.store.transactions import transaction


class Deposit(NamedTuple):
    amount: int
    means: Means
    from_account: str = ""
    received_at: datetime | None = None
    why: str = ""


def take_in(
    actor: Actor, registration: Registration, deposit: Deposit | None, consent: str
) -> None:
    """Accept a walk-in whose papers the desk has all seen, and record any deposit.

    The slip is issued too, if the deposit is paid in full.
    """
    papers = evidence_for(registration.party.particulars, vetted=registration.offering.is_vetted)
    seen = [paper for paper in papers if deposit or paper is not Evidence.VOUCHER]
    with transaction():
        acceptance.accept(actor, registration, seen, consent)
        if deposit:
            books.take_money(actor, registration, **deposit._asdict())
        if registration.eligible and registration.offering.has_slips:
            slips.issue_slip(actor, registration)
