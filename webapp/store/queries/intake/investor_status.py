"""Where one investor stands: their money, their outcome, and what they should do next."""

from collections.abc import Iterable
from operator import attrgetter
from typing import NamedTuple, TypeVar

import sqlalchemy as sa
from sqlalchemy.orm import joinedload, load_only

from webapp.messages import Message
from webapp.rules.advice import Advice, Due, Situation, SlipFacts, advice_for
from webapp.rules.money.movements import RefundState
from webapp.rules.particulars import Evidence, evidence_for
from webapp.rules.record import Paper
from webapp.rules.registrations import RequestState, Status
from webapp.rules.stages import Stage
from webapp.store.base import Row, db
from webapp.store.money import LedgerEntry, Refund
from webapp.store.parties import Party
from webapp.store.queries.money.balances import Balance, balance_of
from webapp.store.queries.money.bills import Bill, bill_for
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount, StoredOutcome, StoredResult, due_from
from webapp.store.site import Site
from webapp.store.slips import Slip

R = TypeVar("R", bound=Row)

# An investor has only a few rows of each kind, so one statement fetches them all.
_THEIRS = (
    sa.select(Registration, StoredResult, StoredOutcome, FinalAccount, Slip, LedgerEntry, Refund)
    .filter(Registration.id == sa.bindparam("id"))
    .outerjoin(StoredResult, StoredResult.offering_id == Registration.offering_id)
    .outerjoin(StoredOutcome, StoredOutcome.registration_id == Registration.id)
    .outerjoin(FinalAccount, FinalAccount.registration_id == Registration.id)
    .outerjoin(Slip, Slip.registration_id == Registration.id)
    .outerjoin(LedgerEntry, LedgerEntry.registration_id == Registration.id)
    .outerjoin(Refund, Refund.registration_id == Registration.id)
    .options(
        joinedload(Registration.party),
        joinedload(Registration.requests),
        joinedload(LedgerEntry.reversal),
    )
)
_BRIEF = (
    sa.select(StoredOutcome, StoredResult, Party.name, sa.select(Site.organiser).scalar_subquery())
    .join_from(StoredOutcome, StoredResult, StoredResult.offering_id == StoredOutcome.offering_id)
    .join(Party, Party.id == sa.bindparam("party"))
    .where(StoredOutcome.registration_id == sa.bindparam("id"))
    .options(load_only(StoredResult.offering_id, StoredResult.figures))
)


class InvestorStatus(NamedTuple):
    registration: Registration
    slip: Slip | None
    void_serials: list[str]
    advice: Advice
    bill: Bill | None
    result: StoredResult | None
    outcome: StoredOutcome | None
    account: FinalAccount | None
    balance: Balance
    entries: list[LedgerEntry]

    @property
    def steps(self) -> list[tuple[Message, bool]]:
        """The investor's steps, each with whether it is done. The first open one is current."""
        registration, offering = self.registration, self.registration.offering
        refunded = (
            Message("Refund"),
            self.balance.held <= (self.outcome.forfeit if self.outcome and not self.account else 0),
        )
        if not registration.is_standing or offering.stage is Stage.CALLED_OFF:
            return [(Message("Apply"), True), refunded]
        is_decided = offering.is_published and not (self.outcome and self.outcome.is_tied)
        is_open = self.slip and not self.slip.is_before_opening
        has_bid = bool(is_decided or is_open or (self.slip and not self.slip.is_in_hand))
        if is_decided and not (self.outcome and self.outcome.shares):
            last = refunded
        else:
            last = Message("Payment"), is_decided and not self.bill
        return [
            (Message("Apply"), True),
            (Message("Pay the deposit"), is_decided or registration.eligible),
            (Message("Hand in the slip"), has_bid),
            (Message("Result"), is_decided),
            last,
        ]

    @property
    def evidence(self) -> list[Evidence]:
        registration = self.registration
        return evidence_for(registration.party.particulars, vetted=registration.offering.is_vetted)

    @property
    def has_papers_to_bring(self) -> bool:
        in_time = self.registration.offering.stage is Stage.ANNOUNCED
        return in_time and self.registration.status is Status.APPLIED

    @property
    def has_moved_since_publication(self) -> bool:
        return bool(self.account or self.registration.paid or self.registration.declined)

    @property
    def faulty_paper(self) -> Paper | None:
        """What the slip says, once a published result finds fault with it."""
        return self.slip.paper if self.slip and self.outcome and self.outcome.violations else None


def status_of(registration: Registration) -> InvestorStatus:
    rows = db.session.execute(_THEIRS, {"id": registration.id}).unique().all()
    result, outcome, account = rows[0].StoredResult, rows[0].StoredOutcome, rows[0].FinalAccount
    slips = _in_order(row.Slip for row in rows)
    entries = _in_order(row.LedgerEntry for row in rows)
    refunds = _in_order(row.Refund for row in rows)
    if not registration.offering.is_published:
        result = outcome = None  # a draft is for the council alone
    slip = max((each for each in slips if each.is_live), key=_is_second, default=None)
    bill = bill_for(registration, outcome)
    return InvestorStatus(
        registration,
        slip,
        [each.serial for each in slips if not each.is_live],
        advice_for(_situation(registration, outcome, bill, slip, refunds)),
        bill,
        result,
        outcome,
        account,
        balance_of(registration, entries),
        entries,
    )


def _situation(
    registration: Registration,
    outcome: StoredOutcome | None,
    bill: Bill | None,
    slip: Slip | None,
    refunds: list[Refund],
) -> Situation:
    offering = registration.offering
    second_opening = slip.sitting.starts_at if slip and slip.sitting else None
    return Situation(
        now=offering.now(),
        stage=offering.stage,
        timetable=offering.timetable,
        status=registration.status,
        venue=offering.venue,
        failure=offering.failure,
        deposit_is_short=registration.deposit_paid < registration.deposit_due,
        disqualified=registration.disqualified,
        open_requests=tuple(
            each.kind for each in registration.requests if each.state is RequestState.OPEN
        ),
        due=Due(bill.purpose, bill.amount, bill.deadline) if bill else None,
        slip=SlipFacts(slip.state, slip.deadline, second_opening) if slip else None,
        is_tied=bool(outcome and outcome.is_tied),
        shares_won=outcome.shares if outcome else 0,
        forfeit=outcome.forfeit if outcome else 0,
        declined=registration.declined,
        has_paid_in_full=bool(outcome and registration.paid >= due_from(outcome, registration)),
        held=registration.held,
        refund_came_back=bool(refunds) and refunds[-1].state is RefundState.RETURNED,
    )


def _is_second(slip: Slip) -> bool:
    return slip.sitting_id is not None


def _in_order(rows: Iterable[R | None]) -> list[R]:
    return sorted(set(filter(None, rows)), key=attrgetter("id"))


class Brief(NamedTuple):
    outcome: StoredOutcome
    result: StoredResult
    name: str
    organiser: str


def brief_of(registration: Registration) -> Brief | None:
    """Return the outcome in brief, or None if anything has happened since publication."""
    offering = registration.offering
    is_news = offering.reached is Stage.RESULT and not offering.corrections
    if not is_news or registration.paid or registration.declined or registration.corrected:
        return None
    whose = {"id": registration.id, "party": registration.party_id}
    found = db.session.execute(_BRIEF, whose).first()
    return found and Brief(*found)
