"""The figures of a public result notice. They name nobody."""

from collections import Counter
from collections.abc import Container, Mapping
from typing import Any, NamedTuple

from webapp.rules.judging import Violation
from webapp.rules.record import Record
from webapp.rules.recount import Failure, Result
from webapp.rules.ties import Highest, Pending


class Level(NamedTuple):
    price: int
    bids: int
    demand: int  # shares
    sold: int


class Figures(NamedTuple):
    failure: Failure | None
    organisations: int  # eligible and not disqualified, as the quorum counts them
    individuals: int
    shares_registered: int
    valid_slips: int
    valid_shares: int
    largest_quantity: int | None
    smallest_quantity: int | None
    highest_price: int | None  # winning prices, per lot
    lowest_price: int | None
    average_price: int | None
    winning_organisations: int
    winning_individuals: int
    shares_sold: int
    shares_sold_foreign: int
    amount: int
    forfeit: int
    violators: int  # no page shows it, but stored results have it
    levels: tuple[Level, ...]  # of valid bids, dearest first
    ties: Mapping[Pending, Highest] = {}  # every tie so far, keyed by the sitting that decides it
    pending: Pending | None = None
    void_second_slips: int = 0  # void or missing; those investors' first slips were valid
    ordered_foreign: int | None = None  # shares; only at a fixed price

    @property
    def valid_first_slips(self) -> int:
        return self.valid_slips + self.void_second_slips

    @property
    def valid_second_slips(self) -> int | None:
        """The number of valid second slips, or None if there has been no second bidding."""
        if not self.ties or self.pending is Pending.REBID:
            return None
        return len(self.ties[Pending.REBID].codes) - self.void_second_slips

    @property
    def tie(self) -> Highest | None:
        """The tie that is still to be decided, if there is one."""
        return self.ties[self.pending] if self.pending else None

    @property
    def highest_bid(self) -> int | None:
        return self.levels[0].price if self.levels else None

    @property
    def lowest_bid(self) -> int | None:
        return self.levels[-1].price if self.levels else None


def summarise(record: Record, result: Result, organisations: Container[int]) -> Figures:
    """Work out the public figures of a result.

    `organisations` holds the codes of the investors who are organisations.
    """
    eligible = {
        outcome.code
        for outcome in result.investors
        if outcome.eligible and Violation.DISQUALIFIED not in outcome.violations
    }
    investors = Counter(code in organisations for code in eligible)
    winners = Counter(each.code in organisations for each in result.investors if each.amount)
    allotments = [each for outcome in result.investors for each in outcome.allotments]
    lots = sum(each.registered for each in record.investors if each.code in eligible)
    levels: dict[int, Level] = {}
    for each in allotments:
        _, bids, demand, sold = levels.get(each.price, (0, 0, 0, 0))
        levels[each.price] = Level(each.price, bids + 1, demand + each.bid, sold + each.shares)
    return Figures(
        failure=result.failure,
        organisations=investors[True],
        individuals=investors[False],
        shares_registered=lots * record.terms.lot_size,
        valid_slips=sum(1 for outcome in result.investors if outcome.allotments),
        valid_shares=sum(each.bid for each in allotments),
        largest_quantity=max((each.bid for each in allotments), default=None),
        smallest_quantity=min((each.bid for each in allotments), default=None),
        highest_price=result.highest_price,
        lowest_price=result.lowest_price,
        average_price=result.average_price,
        winning_organisations=winners[True],
        winning_individuals=winners[False],
        shares_sold=result.shares_sold,
        shares_sold_foreign=result.shares_sold_foreign,
        amount=result.amount,
        forfeit=sum(outcome.forfeit for outcome in result.investors),
        violators=sum(1 for outcome in result.investors if outcome.violations),
        levels=tuple(sorted(levels.values(), reverse=True)),
        ties=result.contest.ties,
        pending=result.contest.pending,
        void_second_slips=sum(not each.bids for each in result.contest.verdicts.values()),
        ordered_foreign=_ordered_by_foreigners(record, result) if record.terms.is_fixed else None,
    )


def _ordered_by_foreigners(record: Record, result: Result) -> int:
    foreign = {each.code for each in record.investors if each.foreign}
    return sum(each.bid for it in result.investors if it.code in foreign for each in it.allotments)


def write_figures(figures: Figures) -> dict[str, Any]:
    return figures._asdict()


def read_figures(data: dict[str, Any]) -> Figures:
    ties, pending = data.get("ties", {}), data.get("pending")
    return Figures(**data)._replace(
        failure=data["failure"] and Failure(data["failure"]),
        levels=tuple(map(Level._make, data["levels"])),
        ties={Pending(kind): Highest(price, tuple(codes)) for kind, (price, codes) in ties.items()},
        pending=Pending(pending) if pending else None,
    )
