"""What the ledger has and no bank line has shown: claims, and payouts not yet debited."""

from datetime import date, datetime, time, timedelta
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import aliased, selectinload

from webapp.rules.money.explanation_options import Nature
from webapp.rules.money.movements import RECEIPTS, Means, Movement
from webapp.rules.registrations import RequestState
from webapp.store.approvals import Approval, Matter
from webapp.store.bank import BankAccount, BankLine, Explanation
from webapp.store.base import db, total
from webapp.store.money import LedgerEntry, Refund, RefundBatch
from webapp.store.offerings import Offering
from webapp.store.queries.money.accounts import (
    accounts_by_desk,
    covered_days,
    former_accounts,
    offerings_for,
    payment_account_of,
)
from webapp.store.registrations import CORRECTED, Registration
from webapp.vietnamese.dates import in_vietnam

Condition = sa.ColumnElement[bool]

GRACE = timedelta(days=3)  # how long a transfer may take to reach a statement, over a weekend
STANDS = sa.and_(LedgerEntry.amount > 0, ~LedgerEntry.reversal.has())
NOT_CASH = LedgerEntry.means.is_distinct_from(Means.CASH)


def is_shown(entry_id: Any = LedgerEntry.id, *where: Condition) -> Condition:
    return sa.exists().where(Explanation.entry_id == entry_id, ~Explanation.is_undone, *where)


UNCONFIRMED = sa.and_(LedgerEntry.movement.in_(RECEIPTS), STANDS, ~is_shown())
IS_CLAIM = sa.and_(UNCONFIRMED, NOT_CASH)
# A refund that staff say came back is taken on their word too, until a line shows it.
IS_ON_TRUST = IS_CLAIM | sa.and_(
    LedgerEntry.movement == Movement.REFUND, LedgerEntry.amount < 0, ~is_shown()
)

LET_STAND = sa.select(Approval.row_id).filter_by(matter=Matter.CLAIM, state=RequestState.GRANTED)
IS_COPY = sa.exists().where(
    Explanation.line_id == BankLine.id, Explanation.nature == Nature.REPEAT, ~Explanation.is_undone
)
IS_PAIRED = sa.exists().where(Explanation.other_line_id == BankLine.id, ~Explanation.is_undone)


def explains_refund(nature: Nature) -> Condition:
    return sa.exists().where(
        Explanation.refund_id == Refund.id, Explanation.nature == nature, ~Explanation.is_undone
    )


BATCH_IS_DEBITED = sa.exists().where(
    Refund.batch_id == RefundBatch.id, explains_refund(Nature.REFUND)
)


def change_at(agent_id: int | None) -> sa.ColumnElement[int]:
    """Build the SQL for what an entry adds to an agent's account, or to the organiser's."""
    movement, amount = LedgerEntry.movement, LedgerEntry.amount
    own = LedgerEntry.agent_id.is_not_distinct_from(agent_id)
    to_organiser = sa.case(
        (movement == Movement.FROM_AGENT, amount), (movement == Movement.TO_AGENT, -amount), else_=0
    )
    return sa.case(
        (own & movement.in_(RECEIPTS), amount),
        (own & movement.in_([Movement.REFUND, Movement.TO_OWNER]), -amount),
        (own, -to_organiser),
        else_=0 if agent_id else to_organiser,
    )


def awaits_line(agent_id: int | None) -> Condition:
    """Match the entries that no bank line has yet shown on this agent's or organiser's account.

    An entry and its reversal await nothing, unless the bank has shown one of them.
    """
    here = Explanation.agent_id.is_not_distinct_from(agent_id)
    reversal = aliased(LedgerEntry)
    undone = sa.exists().where(reversal.reverses_id == LedgerEntry.id)
    return sa.and_(
        NOT_CASH,
        change_at(agent_id) != 0,
        ~is_shown(LedgerEntry.id, here),
        sa.case(
            (LedgerEntry.reverses_id.is_not(None), is_shown(LedgerEntry.reverses_id, here)),
            else_=~undone | undone.where(is_shown(reversal.id, here)),
        ),
    )


def expected_on(account: BankAccount) -> Condition:
    """Match the ledger entries that await a line on this account."""
    return sa.and_(entries_of(account), awaits_line(account.agent_id))


def entries_of(account: BankAccount) -> Condition:
    """Select the ledger entries that were posted while their desk used this account."""
    its: list[Condition] = []
    for offering in offerings_for(account):
        here: Condition = LedgerEntry.offering_id == offering.id
        is_payment = LedgerEntry.movement == Movement.PAYMENT
        for_payments = None if account.agent_id else payment_account_of(offering)
        since = 0
        for former in former_accounts(offering):
            if former.agent_id == account.agent_id:
                if former.account is account:
                    its.append(here & LedgerEntry.id.between(since + 1, former.last_entry_id))
                since = former.last_entry_id
        here &= LedgerEntry.id > since
        if accounts_by_desk(offering).get(account.agent_id) is account:
            its.append(here & ~is_payment if for_payments not in (None, account) else here)
        elif for_payments is account:
            its.append(here & is_payment)
    return sa.or_(sa.false(), *its)


def start_of(day: date) -> datetime:
    return in_vietnam(day, time.min)


def overdue_on(account: BankAccount) -> Condition:
    """Match what is on trust, and this account's statements should have shown by now."""
    days = None if account.kept_elsewhere else covered_days(account)
    if days is None:
        return sa.false()
    in_period = LedgerEntry.at.between(
        start_of(days[0]), start_of(days[1] - GRACE + timedelta(days=1))
    )
    return sa.and_(in_period, IS_ON_TRUST, expected_on(account))


def awaited_entries(account: BankAccount) -> sa.Select[LedgerEntry]:
    """List the entries that await a line on this account, the overdue ones first."""
    overdue_first = sa.case((overdue_on(account), 0), else_=1)
    return (
        sa.select(LedgerEntry)
        .where(expected_on(account))
        .order_by(overdue_first, LedgerEntry.id)
        .options(selectinload(LedgerEntry.registration).joinedload(Registration.party))
    )


def _barring(offering: Offering) -> Condition:
    """Match the overdue claims that no second person has let stand."""
    earlier = (each.account for each in former_accounts(offering))
    accounts = filter(
        None, {*accounts_by_desk(offering).values(), payment_account_of(offering), *earlier}
    )
    overdue = map(overdue_on, sorted(accounts, key=lambda account: account.id))
    return sa.or_(sa.false(), *overdue) & LedgerEntry.id.not_in(LET_STAND)


def has_overdue_claim(offering: Offering) -> Condition:
    """Match the registrations with an overdue claim that no second person has let stand."""
    theirs = LedgerEntry.registration_id == Registration.id
    return sa.exists().where(theirs & _barring(offering)).correlate(Registration)


def barred_sum(offering: Offering) -> int:
    query = sa.select(total(LedgerEntry.amount)).filter_by(offering_id=offering.id)
    return db.session.scalar(query.where(IS_CLAIM, _barring(offering))) or 0


def eligible_on_a_claim() -> Condition:
    claimed = sa.select(total(LedgerEntry.amount)).where(
        LedgerEntry.registration_id == Registration.id,
        LedgerEntry.movement == Movement.DEPOSIT,
        LedgerEntry.in_time,
        IS_CLAIM,
    )
    confirmed = Registration.deposit_paid - claimed.correlate(Registration).scalar_subquery()
    return Registration.eligible & (confirmed < Registration.deposit_due)


# The registrations whose money was corrected too late to change what it had decided.
FOR_THE_COUNCIL = sa.or_(
    Registration.owed > 0,
    (Registration.deposit_paid >= Registration.deposit_due)
    & (Registration.deposit_paid + CORRECTED < Registration.deposit_due),
    (Registration.deposit_paid < Registration.deposit_due)
    & (Registration.deposit_paid + CORRECTED >= Registration.deposit_due),
)
