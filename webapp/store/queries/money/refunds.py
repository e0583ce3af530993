"""Who is owed a refund, and which refunds can be paid now."""

from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import aliased

from webapp.rules.money.explanation_options import Nature
from webapp.rules.money.movements import RECEIPTS, RefundState
from webapp.rules.money.refund_lines import may_bring_back
from webapp.rules.registrations import RequestKind, RequestState
from webapp.store.base import count, db, every, first, total
from webapp.store.money import LedgerEntry, Refund
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money.balances import refundable_to
from webapp.store.queries.money.claims import STANDS, explains_refund, has_overdue_claim, start_of
from webapp.store.queries.money.sums_in_sql import refundable, released
from webapp.store.queries.money.waiting import has_unexplained_debit
from webapp.store.registrations import Registration, Request
from webapp.vietnamese.dates import day_of

# An investor is in one unpaid batch at most. What comes later waits until that one is paid.
_IN_A_BATCH = sa.exists().where(
    Refund.registration_id == Registration.id, Refund.state == RefundState.PENDING
)
# A refund waits while its account is unknown, or a change of it is undecided.
_ACCOUNT_IN_DOUBT = Registration.party.has(bank_account="") | Registration.requests.any(
    (Request.state == RequestState.OPEN)
    & Request.kind.in_([RequestKind.REFUND_ACCOUNT, RequestKind.AMEND])
)


def waiting_refund(registration_id: int | None) -> Refund | None:
    """Find the investor's transfer that waits in an unpaid batch."""
    theirs = sa.select(Refund).filter_by(registration_id=registration_id)
    return first(theirs.filter_by(state=RefundState.PENDING))


def not_covered(offering: Offering) -> sa.Select[Refund]:
    """Select the waiting transfers that order more than may go back to their investors."""
    waiting = Refund.of(offering).filter_by(state=RefundState.PENDING).join(Refund.registration)
    return waiting.where(Refund.amount > released(offering)).order_by(Refund.id)


def is_debited(refund: Refund) -> bool:
    """Say whether a statement has shown the refund leaving the account."""
    return count(Refund, Refund.id == refund.id, explains_refund(Nature.REFUND)) > 0


def paid_again(refund: Refund) -> Refund | None:
    """Find the later transfer that has paid out the money of a returned or cancelled one."""
    if refundable_to(refund.registration) >= refund.amount:
        return None
    later = sa.select(Refund).filter_by(registration_id=refund.registration_id)
    return first(later.where(Refund.id > refund.id, Refund.state == RefundState.PAID))


def received_since(refund: Refund) -> LedgerEntry | None:
    """Find money that was booked as new from the investor, and may be this refund coming back."""
    theirs = sa.select(LedgerEntry).filter_by(registration_id=refund.registration_id)
    made = refund.batch.made_at.replace(second=0, microsecond=0)
    since = (LedgerEntry.at >= made) | (LedgerEntry.at == start_of(day_of(made)))  # or no time
    fitting = every(theirs.where(LedgerEntry.movement.in_(RECEIPTS), STANDS, since))
    return next((each for each in fitting if may_bring_back(each.amount, refund.amount)), None)


def bounced_unchanged(offering: Offering) -> sa.Select[Refund]:
    """Select returned transfers whose investor has the same account, and no refund paid since."""
    later = aliased(Refund)
    is_outdated = sa.exists().where(
        later.registration_id == Refund.registration_id,
        later.id > Refund.id,
        later.state.in_([RefundState.PAID, RefundState.RETURNED]),
    )
    returned = Refund.of(offering).filter_by(state=RefundState.RETURNED)
    return (
        returned.join(Refund.registration)
        .join(Registration.party)
        .where(Party.bank_account == Refund.bank_account, Party.bank_name == Refund.bank_name)
        .where(~is_outdated, Registration.held > 0)
        .order_by(Refund.id)
    )


def is_owed(offering: Offering) -> sa.ColumnElement[bool]:
    return (Registration.held > 0) & (refundable(offering) > 0)


def _is_payable(offering: Offering) -> sa.ColumnElement[bool]:
    is_in_doubt = has_overdue_claim(offering) | has_unexplained_debit(offering)
    return is_owed(offering) & ~_ACCOUNT_IN_DOUBT & ~_IN_A_BATCH & ~is_in_doubt


def payable(offering: Offering) -> sa.Select[int, int]:
    """Select each registration's id with the amount that can be refunded to it now."""
    return (
        sa.select(Registration.id.label("registration_id"), refundable(offering).label("amount"))
        .join(Party)
        .where(Registration.offering_id == offering.id, _is_payable(offering))
    )


def held_for_a_claim(offering: Offering) -> sa.ColumnElement[bool]:
    # With a plain AND, PostgreSQL works out everybody's refund before it looks for the few claims.
    return sa.case((has_overdue_claim(offering), is_owed(offering)), else_=False)


def held_for_a_debit(offering: Offering) -> sa.ColumnElement[bool]:
    """Match those with a refund, in a batch or not, that an unexplained debit puts in doubt."""
    return has_unexplained_debit(offering) & (released(offering) > 0)


def held_up(offering: Offering) -> sa.ColumnElement[bool]:
    """Match the registrations whose refund waits because their account is in doubt."""
    return _ACCOUNT_IN_DOUBT & is_owed(offering)


class Owed(NamedTuple):
    investors: int = 0
    amount: int = 0
    checksum: int = 0  # it changes if other investors come to be owed the same total


def payable_by_desk(offering: Offering) -> dict[int | None, Owed]:
    query = (
        sa.select(
            Registration.agent_id,
            sa.func.count(),
            total(refundable(offering)),
            total(Registration.id),
        )
        .where(Registration.offering_id == offering.id, _is_payable(offering))
        .group_by(Registration.agent_id)
        .order_by(Registration.agent_id.nulls_first())
    )
    return {desk: Owed(*sums) for desk, *sums in db.session.execute(query)}
