"""Small sales for tests: 1.000 shares at a reserve of 10.000, so a share's deposit is 1.000."""

from dataclasses import replace
from pathlib import Path

from webapp.rules.record import Investor, Line, Paper, Record
from webapp.rules.recount import recount
from webapp.rules.terms import Method, Quorum, Terms

EXAMPLES = Path(__file__).parents[1] / "examples"
TERMS = Terms(
    method=Method.PUBLIC,
    shares_offered=1_000,
    reserve_price=10_000,
    max_price_levels=2,
    quorum=Quorum.INVESTORS,
)


def bidder(code, *lines, registered=None, defects=(), late=False, **facts):
    """An investor with a slip of `(price, quantity[, words])` lines and the exact deposit."""
    paper = Paper(tuple(Line(*line) for line in lines), defects, late)
    if registered is None:
        registered = sum(line.quantity or 0 for line in paper.lines)
    return Investor(code, registered, registered * 1_000, paper)._replace(**facts)


def absent(code, **facts):
    """An investor who registered for 100 shares and handed in nothing."""
    return Investor(code, 100, 100_000)._replace(**facts)


def sale(*investors, closed=False, **terms):
    return recount(Record(replace(TERMS, **terms), investors, closed))


def won(result):
    """The shares that each investor won, in code order."""
    return [sum(each.shares for each in outcome.allotments) for outcome in result.investors]
