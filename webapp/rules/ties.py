"""Finding the buyer of a lot that is never split: highest bid, then second bids, then a draw."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from webapp.messages import N_, Labelled
from webapp.rules.allocation import Allotment, Bid
from webapp.rules.judging import Verdict, absence, judge, void
from webapp.rules.record import Investor, Paper, Record
from webapp.rules.terms import Terms


class Pending(Labelled):
    REBID = "rebid", N_("Second bidding")
    DRAW = "draw", N_("Drawing of lots")


class Highest(NamedTuple):
    """The highest price, and the sorted codes of the investors who bid it."""

    price: int
    codes: tuple[int, ...]


class Contest(NamedTuple):
    """The state of the search for the lot's one buyer: the ties so far, and any winner."""

    bids: Sequence[Bid] = ()  # each investor's last valid bid
    verdicts: Mapping[int, Verdict] = {}  # on the second slips, by code
    ties: Mapping[Pending, Highest] = {}  # every tie so far, keyed by the sitting that decides it
    pending: Pending | None = None
    winner: int | None = None

    @property
    def tied(self) -> tuple[int, ...]:
        return self.ties[self.pending].codes if self.pending else ()

    @property
    def has_failed(self) -> bool:
        return bool(self.ties) and self.pending is None and self.winner is None


def contest(record: Record, bids: Sequence[Bid]) -> Contest:
    terms = record.terms
    first = _highest([bid for bid in bids if not (bid.foreign and terms.bars_foreigners)])
    if len(first.codes) < 2:
        return Contest(bids, winner=next(iter(first.codes), None))
    ties = {Pending.REBID: first}
    if not record.rebid_held:
        return Contest(bids, {}, ties, Pending.REBID)

    tied = [each for each in sorted(record.investors) if each.code in first.codes]
    verdicts = {each.code: _judge_again(terms.starting_at(first.price), each) for each in tied}
    again = [
        Bid(each.code, price, shares, each.foreign)
        for each in tied
        for price, shares in verdicts[each.code].bids
    ]
    bids, second = [*(bid for bid in bids if bid.code not in verdicts), *again], _highest(again)
    if len(second.codes) < 2:
        return Contest(bids, verdicts, ties, winner=next(iter(second.codes), None))
    ties[Pending.DRAW] = second
    if record.drawn in second.codes:
        return Contest(bids, verdicts, ties, winner=record.drawn)
    return Contest(bids, verdicts, ties, Pending.DRAW)


def _highest(bids: Sequence[Bid]) -> Highest:
    price = max((bid.price for bid in bids), default=0)
    return Highest(price, tuple(sorted(bid.code for bid in bids if bid.price == price)))


def _judge_again(terms: Terms, investor: Investor) -> Verdict:
    if violation := absence(investor.rebid):
        return void(terms, investor, violation)
    return judge(terms, investor.registered, investor.rebid or Paper())


def award(terms: Terms, decided: Contest) -> list[tuple[Bid, Allotment]]:
    """Give the whole lot to the winner, and list every bid with its allotment like `allocate`.

    A lower bid never moves up to take the winner's place.
    """
    allotted = []
    for bid in decided.bids:
        won = bid.shares if bid.code == decided.winner else 0
        is_barred = bid.foreign and terms.bars_foreigners
        allotted.append((bid, Allotment(bid.price, bid.shares, won, won, bid.shares, is_barred)))
    return allotted


def still_standing(before: Contest, after: Contest) -> set[Pending]:
    """Return the sittings (second bidding, draw) that stay valid after a review.

    A sitting stays valid if the review kept its tie's price and added nobody to the tie.
    """
    standing = set()
    for kind in Pending:
        was, now = before.ties.get(kind), after.ties.get(kind)
        if not (was and now and was.price == now.price and set(now.codes) <= set(was.codes)):
            break
        if kind is Pending.REBID or after.pending is None:  # else the drawn winner left the tie
            standing.add(kind)
    return standing


def held_only(record: Record, standing: set[Pending]) -> Record:
    """Return the record without the second bids or the draw, unless they are in `standing`."""
    if Pending.DRAW not in standing:
        record = replace(record, drawn=None)
    if Pending.REBID not in standing:
        investors = [each._replace(rebid=None) for each in record.investors]
        record = replace(record, investors=investors, rebid_held=False)
    return record
