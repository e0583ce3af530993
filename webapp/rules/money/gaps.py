"""Whether an account's statements follow each other without a gap."""

from collections.abc import Iterable
from datetime import date
from operator import attrgetter
from typing import NamedTuple


class Gap(NamedTuple):
    """A stretch for which a statement is missing."""

    after: date
    before: date
    amount: int | None  # by which the balances fail to meet


class Period(NamedTuple):
    """The days and balances of one statement."""

    first_day: date
    last_day: date
    is_stated: bool  # otherwise the days are only those of its first and last line
    opening: int | None
    closing: int | None
    last_line_id: int = 0


def gaps_between(periods: Iterable[Period]) -> list[Gap]:
    """Find where days are skipped or balances fail to meet. `periods` are in order of first day."""
    gaps, reached = [], None
    for each in periods:
        if reached and each.first_day > reached.last_day:
            unmet = None
            if reached.closing is not None and each.opening is not None:
                unmet = each.opening - reached.closing
            skips_days = (each.first_day - reached.last_day).days > 1
            if unmet or (skips_days and each.is_stated and reached.is_stated):
                gaps.append(Gap(reached.last_day, each.first_day, unmet))
        reached = max(each, reached or each, key=attrgetter("last_day", "last_line_id"))
    return gaps
