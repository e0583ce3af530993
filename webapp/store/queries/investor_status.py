"""Where one investor stands: their money, their outcome, and what they should do next."""

from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from webapp.messages import Message
from webapp.rules.particulars import Evidence, evidence_for
from webapp.rules.record import Paper
from webapp.store.base import db
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Stage
from webapp.store.queries.advice import Advice, advice_for
from webapp.store.queries.balances import Balance, balance_of
from webapp.store.queries.bills import Bill, bill_for
from webapp.store.registrations import Registration, Status
from webapp.store.results import FinalAccount, StoredOutcome, final_account, published_outcome
from webapp.store.slips import Slip, live_slip, void_serials

_ENTRIES = (
    sa.select(LedgerEntry)
    .filter_by(registration_id=sa.bindparam("id"))
    .options(joinedload(LedgerEntry.reversal))
    .order_by(LedgerEntry.id)
)


class InvestorStatus(NamedTuple):
    registration: Registration
    slip: Slip | None
    void_serials: list[str]
    advice: Advice
    bill: Bill | None
    evidence: list[Evidence]
    outcome: StoredOutcome | None
    account: FinalAccount | None
    balance: Balance
    entries: list[LedgerEntry]

    @property
    def steps(self) -> list[tuple[Message, bool]]:
        """Each with whether it is behind the investor. The first that is not is the present one."""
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
    outcome = published_outcome(registration)
    bill = bill_for(registration, outcome)
    entries = list(db.session.scalars(_ENTRIES, {"id": registration.id}))
    return InvestorStatus(
        registration,
        live_slip(registration),
        void_serials(registration),
        advice_for(registration, outcome, bill),
        bill,
        evidence_for(registration.party.particulars, vetted=registration.offering.is_vetted),
        outcome,
        final_account(registration),
        balance_of(registration, entries),
        entries,
    )
