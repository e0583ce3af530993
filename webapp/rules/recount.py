"""Computing a result from its record. The site and `homphieu recount` both call `recount`."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from operator import attrgetter
from typing import NamedTuple

from webapp.messages import N_, Labelled
from webapp.rules.allocation import Allotment, Bid, allocate, purchases
from webapp.rules.judging import Verdict, Violation, absence, judge, void
from webapp.rules.record import Investor, Paper, Record
from webapp.rules.settlement import AT_THE_AVERAGE, Settled, Settlement, next_step, settle
from webapp.rules.terms import Quorum, Terms, Tie, divide_up
from webapp.rules.ties import Contest, award, contest


class Failure(Labelled):
    TOO_FEW_INVESTORS = "too_few_investors", N_("Fewer than two investors were eligible")
    NO_SLIPS = "no_slips", N_("No slip was handed in on time")
    TOO_FEW_SLIPS = "too_few_slips", N_("Only one slip was handed in on time")
    NO_BID_AT_RESERVE = "no_bid_at_reserve", N_("Nobody bid the reserve price or more")
    ALL_VIOLATED = "all_violated", N_("Every investor broke the rules of the sale")
    ALL_REFUSED = "all_refused", N_("Every winner refused to buy")
    REBID_FAILED = "rebid_failed", N_("None of the tied investors made a valid second bid")


NO_QUORUM = (Failure.TOO_FEW_INVESTORS, Failure.NO_SLIPS, Failure.TOO_FEW_SLIPS)


class Outcome(NamedTuple):
    """One investor's part of a result."""

    code: int
    eligible: bool
    violations: tuple[Violation, ...]
    allotments: Sequence[Allotment]  # one for each valid bid, won or not, dearest first
    amount: int
    forfeit: int
    due: int
    refund: int
    settled: Settled | None


@dataclass(frozen=True, slots=True)
class Result:
    failure: Failure | None
    shares_sold: int
    shares_sold_foreign: int
    highest_price: int | None
    lowest_price: int | None
    average_price: int | None
    amount: int
    settled: Settlement | None
    investors: list[Outcome]  # in code order
    format: int
    contest: Contest  # empty, unless a tied lot is bid for again


def is_eligible(terms: Terms, investor: Investor) -> bool:
    required = terms.deposit_for(investor.registered * terms.lot_size)
    return not investor.cancelled and investor.deposit_paid >= required


def why_not_held(terms: Terms, *, investors: int, slips: int) -> Failure | None:
    """Return why the session lacks its quorum, or None if it can be held.

    `investors` counts those who may bid, and `slips` the slips that they handed in on time.
    """
    if investors < (1 if terms.quorum is Quorum.ONE else 2):
        return Failure.TOO_FEW_INVESTORS
    if slips == 0:
        return Failure.NO_SLIPS
    if slips == 1 and terms.quorum is Quorum.SLIPS:
        return Failure.TOO_FEW_SLIPS
    return None


def recount(record: Record) -> Result:
    terms = record.terms
    investors = sorted(record.investors, key=attrgetter("code"))
    eligible = [investor for investor in investors if is_eligible(terms, investor)]
    bidders = [investor for investor in eligible if not investor.disqualified]
    slips = sum(1 for investor in bidders if not _absence(terms, investor))
    failure = why_not_held(terms, investors=len(bidders), slips=slips)
    judged = cache(partial(judge, terms))  # in a large sale, most slips are like some other
    verdicts = {each.code: _verdict(terms, each, failure, judged) for each in eligible}

    bids = [
        Bid(investor.code, price, shares, investor.foreign)
        for investor in bidders
        for price, shares in verdicts[investor.code].bids
    ]
    if not bids and not failure:
        reached = any(verdict.reaches_reserve for verdict in verdicts.values())
        failure = Failure.ALL_VIOLATED if reached else Failure.NO_BID_AT_RESERVE

    had_one_bidder = failure is Failure.TOO_FEW_SLIPS or (
        failure is Failure.TOO_FEW_INVESTORS and len(bidders) == 1
    )
    decided, allotted = _share_out(record, bids)
    verdicts |= decided.verdicts
    if decided.has_failed:
        failure = Failure.REBID_FAILED

    allotments = defaultdict(list)
    sold_at: dict[int, int] = defaultdict(int)
    sold_foreign = 0
    for bid, allotment in allotted:
        allotments[bid.code].append(allotment)
        if allotment.shares:
            sold_at[allotment.price_paid] += allotment.shares
            sold_foreign += allotment.shares if bid.foreign else 0
    outcomes = [
        _outcome(record, investor, verdicts.get(investor.code), allotments.get(investor.code, ()))
        for investor in investors
    ]
    if tied := decided.tied:  # tied investors get no refund until the tie is decided
        outcomes = [each._replace(refund=0) if each.code in tied else each for each in outcomes]

    sold = sum(sold_at.values())
    weighted = sum(price * shares for price, shares in sold_at.items())
    settlement = None
    if record.payments_closed:
        settlement = _settlement(terms, outcomes, sold, weighted, had_one_bidder)
    if settlement and sold and not settlement.shares:
        failure = Failure.ALL_REFUSED
    return Result(
        failure=failure,
        shares_sold=sold,
        shares_sold_foreign=sold_foreign,
        highest_price=max(sold_at, default=None),
        lowest_price=min(sold_at, default=None),
        average_price=(2 * weighted + sold) // (2 * sold) if sold else None,
        amount=sum(outcome.amount for outcome in outcomes),
        settled=settlement,
        investors=outcomes,
        format=max(record.read_as, terms.format),
        contest=decided,
    )


def _share_out(record: Record, bids: list[Bid]) -> tuple[Contest, Iterable[tuple[Bid, Allotment]]]:
    if record.terms.tie is Tie.SPLIT:
        return Contest(), allocate(record.terms, bids)
    decided = contest(record, bids)
    return decided, award(record.terms, decided)


def _absence(terms: Terms, investor: Investor) -> Violation | None:
    """Return why an investor has no bid in time. At a fixed price, registering is bidding."""
    return None if terms.is_fixed else absence(investor.slip)


def _verdict(
    terms: Terms,
    investor: Investor,
    not_held: Failure | None,
    judged: Callable[[int, Paper], Verdict],
) -> Verdict:
    if investor.disqualified:
        return void(terms, investor, Violation.DISQUALIFIED)
    if not_held is Failure.TOO_FEW_INVESTORS:
        return Verdict()
    if violation := _absence(terms, investor):
        return void(terms, investor, violation)
    if not_held:
        return Verdict()  # the envelope stays sealed
    if terms.is_fixed:
        return Verdict(bids=((terms.floor, investor.registered * terms.lot_size),))
    return judged(investor.registered, investor.slip or Paper())


def _outcome(
    record: Record, investor: Investor, verdict: Verdict | None, allotments: Sequence[Allotment]
) -> Outcome:
    """Work out what one investor won, forfeits, owes and gets back.

    `verdict` is None for an investor who is not eligible.
    """
    terms = record.terms
    violations, _, forfeited_shares, _ = verdict or Verdict()
    forfeit = terms.deposit_for(forfeited_shares) if forfeited_shares else 0
    amount = 0
    for price, shares in purchases(allotments):
        amount += terms.cost_of(shares, price)
    balance = investor.deposit_paid - forfeit - amount
    due, refund = (0, balance) if balance > 0 else (-balance, 0)
    settled = None
    if record.payments_closed:
        settled = settle(terms, investor, allotments, forfeited_shares)
    eligible = verdict is not None
    return Outcome(
        investor.code, eligible, violations, allotments, amount, forfeit, due, refund, settled
    )


def _settlement(
    terms: Terms, outcomes: list[Outcome], sold: int, weighted: int, had_one_bidder: bool
) -> Settlement:
    accounts = [outcome.settled for outcome in outcomes if outcome.settled]
    kept = sum(account.shares for account in accounts)
    step = next_step(terms, kept=kept, refused=sold - kept, had_one_bidder=had_one_bidder)
    return Settlement(
        shares=kept,
        amount=sum(account.amount for account in accounts),
        forfeit=sum(account.forfeit for account in accounts),
        refund=sum(account.refund for account in accounts),
        shares_refused=sold - kept,
        next_step=step,
        next_reserve_price=divide_up(weighted, sold) if step in AT_THE_AVERAGE else None,
    )
