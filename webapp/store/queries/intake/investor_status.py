"""All that one investor's page shows. Each part is fetched only when it is asked for."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import joinedload, selectinload

from webapp.progress import tracked
from webapp.rules.money.movements import WAIVERS, Movement, RefundState
from webapp.rules.particulars import Evidence, evidence_for
from webapp.rules.position.facts import Funds, InvestorFacts, SlipFacts
from webapp.rules.position.sums import Sums, TopUp
from webapp.rules.position.whole import Position, position_of
from webapp.rules.record import Paper
from webapp.rules.registrations import RequestKind, RequestState, Status
from webapp.rules.stages import Stage
from webapp.store.base import every, every_with, one_with
from webapp.store.bulk import batches
from webapp.store.money import LedgerEntry, Refund
from webapp.store.offerings import Offering
from webapp.store.online_bids import has_lapsed_bid
from webapp.store.parties import Party
from webapp.store.queries.intake.orders import needs_no_papers
from webapp.store.queries.money.balances import Balance, balance_of
from webapp.store.queries.money.bills import Bill, bill_for
from webapp.store.queries.money.positions import funds_by_id, funds_of, sale_facts
from webapp.store.registrations import Registration, Request
from webapp.store.results import (
    FinalAccount,
    StoredOutcome,
    StoredResult,
    published_outcome,
    published_result,
)
from webapp.store.slips import Slip


class _Fetched(NamedTuple):
    """The rows that one investor's position starts from."""

    funds: Funds
    slips: Sequence[Slip]
    refunds: Sequence[Refund]  # needed only while money is held for them


def _fetch(registration: Registration) -> _Fetched:
    funds, own = funds_of(registration), {"registration_id": registration.id}
    return _Fetched(funds, every_with(Slip, **own), every_with(Refund, **own) if funds.held else [])


class InvestorStatus:
    def __init__(self, registration: Registration, fetched: _Fetched | None = None) -> None:
        self.registration, self.offering = registration, registration.offering
        funds, slips, refunds = fetched or _fetch(registration)
        live = (each for each in slips if each.is_live)
        self.slip = max(live, key=lambda each: each.sitting_id is not None, default=None)
        self.void_serials = [
            each.serial for each in slips if not each.is_live and each.offering.has_slips
        ]
        self.position: Position = position_of(
            sale_facts(self.offering), self._facts(funds, refunds)
        )

    def _facts(self, funds: Funds, refunds: Sequence[Refund]) -> InvestorFacts:
        registration, slip = self.registration, self.slip
        second_opening = slip.sitting.starts_at if slip and slip.sitting else None
        waivers = [it for it in self.entries if it.movement in WAIVERS] if funds.waived else []
        return InvestorFacts(
            funds,
            is_merged=registration.merged_into_id is not None,
            needs_no_papers=needs_no_papers(registration),
            disqualified=registration.disqualified,
            slip=SlipFacts(slip.state, slip.deadline, second_opening, slip.is_online)
            if slip
            else None,
            has_void_slip=bool(self.void_serials),
            has_lapsed_bid=not funds.has_handed_in and has_lapsed_bid(registration),
            open_requests=tuple(
                each.kind for each in registration.requests if each.state is RequestState.OPEN
            ),
            refund_came_back=bool(refunds) and refunds[-1].state is RefundState.RETURNED,
            owes_the_owner=bool(waivers) and waivers[-1].movement is Movement.HANDED_OVER,
        )

    @property
    def sums(self) -> Sums:
        return self.position.sums

    @cached_property
    def bill(self) -> Bill | None:
        return bill_for(self.registration, self.sums)

    @cached_property
    def result(self) -> StoredResult | None:
        return published_result(self.offering)

    @cached_property
    def outcome(self) -> StoredOutcome | None:
        return published_outcome(self.registration)

    @cached_property
    def account(self) -> FinalAccount | None:
        is_closed = self.offering.stage is Stage.CLOSED
        return one_with(FinalAccount, registration_id=self.registration.id) if is_closed else None

    @cached_property
    def entries(self) -> list[LedgerEntry]:
        theirs = sa.select(LedgerEntry).filter_by(registration_id=self.registration.id)
        return every(theirs.options(joinedload(LedgerEntry.reversal)).order_by(LedgerEntry.id))

    @property
    def balance(self) -> Balance:
        return balance_of(self.registration, self.entries)

    def state_of(self, request: Request) -> RequestState | TopUp:
        """Return a request's state, or for the last granted amendment that of its top-up."""
        if request.state is RequestState.DENIED and not request.answer:
            return RequestState.LAPSED  # as earlier releases stored it
        granted = (RequestKind.AMEND, RequestState.GRANTED)
        amendments = (
            each for each in self.registration.requests if (each.kind, each.state) == granted
        )
        is_last = request is next(amendments, None)
        return self.sums.top_up if is_last and self.sums.top_up else request.state

    @property
    def evidence(self) -> list[Evidence]:
        return evidence_for(self.registration.party.particulars, vetted=self.offering.is_vetted)

    @property
    def is_confirmed_buyer(self) -> bool:
        has_debt = self.registration.owed or self.registration.waived
        return bool(self.account and self.account.shares) and not (
            has_debt or self.offering.review_since
        )

    @property
    def has_papers_to_bring(self) -> bool:
        is_undecided = self.registration.status is Status.APPLIED
        if self.sums.due and needs_no_papers(self.registration):
            return False
        return is_undecided and self.offering.stage is Stage.ANNOUNCED

    @property
    def faulty_paper(self) -> Paper | None:
        """What the slip says, once a published result finds fault with it."""
        return self.slip.paper if self.slip and self.outcome and self.outcome.violations else None


def statuses_of(
    offering: Offering, *conditions: sa.ColumnElement[bool]
) -> Iterator[InvestorStatus]:
    """Yield, by code, the status of each registration that meets `conditions`. It reads in bulk."""
    by_code = Registration.code.nulls_last(), Registration.id
    chosen = sa.select(Registration.id).filter_by(offering_id=offering.id).join(Party)
    ids = every(chosen.where(*conditions).order_by(*by_code))
    whole = sa.select(Registration).options(
        joinedload(Registration.party), selectinload(Registration.requests)
    )
    for batch in batches(tracked(ids, len(ids))):
        funds, slips = funds_by_id(offering, batch), _by_investor(Slip, batch)
        refunds = _by_investor(Refund, batch)
        for each in every(whole.where(Registration.id.in_(batch)).order_by(*by_code)):
            own = funds[each.id], slips[each.id], refunds[each.id] if each.held else []
            yield InvestorStatus(each, _Fetched(*own))


def _by_investor(model: type[Slip] | type[Refund], ids: list[int]) -> dict[int, list[Any]]:
    found = defaultdict[int, list[Any]](list)
    rows: list[Any] = every(
        sa.select(model).where(model.registration_id.in_(ids)).order_by(model.id)
    )
    for row in rows:
        found[row.registration_id].append(row)
    return found
