"""Allocation from the highest price down, with pro-rata at the cut-off and a cap on foreigners."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from webapp.rules.terms import OddShares, Pricing, Terms


class Bid(NamedTuple):
    code: int
    price: int
    shares: int
    foreign: bool = False


class Allotment(NamedTuple):
    """What one bid won, and how: `pool` shares were divided among bids for `demand` shares."""

    price: int
    bid: int
    shares: int
    pool: int
    demand: int
    capped: bool = False  # the foreign cap split this price between two pools
    one_price: int | None = None  # what every winner pays, where that is not their own price

    @property
    def price_paid(self) -> int:
        return self.one_price or self.price


def purchases(allotments: Iterable[Allotment]) -> list[tuple[int, int]]:
    """List each price that one investor pays, dearest first, with their shares at it."""
    bought: dict[int, int] = {}
    for each in allotments:
        if each.shares:
            bought[each.price_paid] = bought.get(each.price_paid, 0) + each.shares
    return list(bought.items())


def allocate(terms: Terms, bids: Iterable[Bid]) -> Iterator[tuple[Bid, Allotment]]:
    """Yield every bid with its allotment, which may be of no shares, highest price first."""
    if terms.pricing is not Pricing.UNIFORM:
        return _by_price(terms, bids)
    allotted = list(_by_price(terms, bids))
    lowest = min((each.price for _, each in allotted if each.shares), default=None)
    return ((bid, each._replace(one_price=lowest)) for bid, each in allotted)


def _by_price(terms: Terms, bids: Iterable[Bid]) -> Iterator[tuple[Bid, Allotment]]:
    levels = defaultdict(list)
    for bid in bids:
        levels[bid.price].append(bid)
    left = terms.shares_offered
    room = left if terms.foreign_cap is None else terms.foreign_cap
    for price in sorted(levels, reverse=True):
        allotted = list(_allocate_level(levels[price], left, room, terms))
        taken = sum([each.shares for _, each in allotted])
        by_foreigners = sum([each.shares for bid, each in allotted if bid.foreign])
        if terms.odd_shares is OddShares.UNSOLD:  # they do not go down to a lower price either
            pools = {each.capped and bid.foreign: each.pool for bid, each in allotted}
            taken, by_foreigners = sum(pools.values()), pools.get(True, by_foreigners)
        left, room = left - taken, room - by_foreigners
        yield from allotted


def _allocate_level(
    bids: list[Bid], left: int, room: int, terms: Terms
) -> Iterator[tuple[Bid, Allotment]]:
    foreign = [bid for bid in bids if bid.foreign]
    demand = _demand(bids)
    if min(left, demand) * _demand(foreign) <= room * demand:
        return _share(left, bids, room, terms, capped=False)
    domestic = [bid for bid in bids if not bid.foreign]
    return chain(
        _share(room, foreign, room, terms, capped=True),
        _share(left - room, domestic, 0, terms, capped=True),
    )


def _share(
    amount: int, bids: list[Bid], room: int, terms: Terms, *, capped: bool
) -> Iterator[tuple[Bid, Allotment]]:
    asked = [bid.shares for bid in bids]
    demand = sum(asked)
    pool = min(amount, demand)
    if pool == demand:
        shares = asked
    else:
        shares = [pro_rata(pool, each, demand, terms.rounding_unit) for each in asked]
        if terms.odd_shares is OddShares.LARGEST:
            _give_odd_shares(pool - sum(shares), bids, shares, room)
    # Thousands of bids at one price ask for the same few quantities, and share an allotment.
    pairs = list(zip(asked, shares, strict=True))
    made = {pair: Allotment(bids[0].price, *pair, pool, demand, capped) for pair in set(pairs)}
    return zip(bids, [made[pair] for pair in pairs], strict=True)


def pro_rata(pool: int, bid: int, demand: int, unit: int) -> int:
    """Return one bid's part of `pool`, rounded down to a multiple of `unit`."""
    return pool * bid // demand // unit * unit


def _give_odd_shares(odd: int, bids: list[Bid], shares: list[int], room: int) -> None:
    """Add the shares left over from rounding to `shares`, starting with the largest bid.

    Among equal bids the lowest code comes first. What one bid cannot take goes to the next.
    """
    if not odd:
        return
    room -= sum(won for bid, won in zip(bids, shares, strict=True) if bid.foreign)
    for index, bid in sorted(enumerate(bids), key=lambda each: (-each[1].shares, each[1].code)):
        extra = min(odd, bid.shares - shares[index], room if bid.foreign else odd)
        shares[index] += extra
        odd -= extra
        room -= extra if bid.foreign else 0


def _demand(bids: list[Bid]) -> int:
    return sum([bid.shares for bid in bids])
