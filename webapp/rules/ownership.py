"""What investors will hold after a sale: its limits, and an issuer's test of success."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from webapp.messages import Message
from webapp.rules.terms import Conditions, Terms
from webapp.vietnamese.numbers import WHOLE, write_percent


class Stake(NamedTuple):
    """One investor's shares in the company."""

    bought: int  # registered for, or kept
    holding: int = 0  # as they declare it
    of_related: int = 0  # what they declare that their related persons hold


def capital_after(conditions: Conditions, sold: int, *, is_issue: bool) -> int:
    """Count the company's shares after a sale. Only an issuer's own sale adds to them."""
    return (conditions.charter_capital or 0) // conditions.par_value + sold * is_issue


def held_by_group(stakes: Sequence[Stake]) -> int:
    """Add up related persons' shares. What one declares for others may be their holdings."""
    declared = max(each.holding + each.of_related for each in stakes)
    return max(declared, sum(each.holding for each in stakes)) + sum(each.bought for each in stakes)


class Limits(NamedTuple):
    """The most shares that may be held if the whole offer is sold. None is no limit."""

    individual: int | None
    organisation: int | None
    group: int | None

    @classmethod
    def of(cls, terms: Terms, conditions: Conditions, *, is_issue: bool) -> "Limits":
        capital = capital_after(conditions, terms.shares_offered, is_issue=is_issue)
        parts = conditions.most_individual, conditions.most_organisation, conditions.most_group
        return cls(*(part and capital * part // WHOLE for part in parts))

    def fault(self, stake: Stake, *, organisation: bool) -> Message | None:
        """Return why an investor may not register this stake, or None if they may."""
        own, most = (
            stake.bought + stake.holding,
            self.organisation if organisation else self.individual,
        )
        if most is not None and own > most:
            return Message(
                "With the declared holding this makes %(total)s shares. The limit is %(most)s.",
                total=own,
                most=most,
            )
        if self.group is not None and (together := held_by_group([stake])) > self.group:
            return Message(
                "With related persons this makes %(total)s shares. The limit is %(most)s.",
                total=together,
                most=self.group,
            )
        return None

    def group_fault(self, after: Sequence[Stake], before: Sequence[Stake] = ()) -> Message | None:
        """Return why a group may not come to hold these stakes. It may always shrink.

        The message tells nothing of the other members.
        """
        if self.group is None or not after:
            return None
        most = max(self.group, held_by_group(before) if before else 0)
        return past_the_limit(self.group) if held_by_group(after) > most else None


def past_the_limit(most: int) -> Message:
    return Message("With related persons this would pass the limit of %(most)s shares.", most=most)


class Spread(NamedTuple):
    """How much of the capital has gone to how many buyers who are not major holders."""

    holders: int
    shares: int
    capital: int
    is_enough: bool

    @property
    def part(self) -> str:
        return write_percent(self.shares * WHOLE // self.capital // 100 * 100)


def spread_of(conditions: Conditions, stakes: Iterable[Stake], *, is_issue: bool) -> Spread | None:
    """Apply the test of success to what buyers keep. Return None if the sale has no such test."""
    if conditions.least_spread is None:
        return None
    buyers = [each for each in stakes if each.bought]
    capital = max(capital_after(conditions, sum(it.bought for it in buyers), is_issue=is_issue), 1)
    major = capital * (conditions.major_from or WHOLE)
    minor = [each.bought for each in buyers if (each.bought + each.holding) * WHOLE < major]
    is_enough = sum(minor) * WHOLE >= capital * conditions.least_spread
    is_enough &= len(minor) >= (conditions.least_holders or 0)
    return Spread(len(minor), sum(minor), capital, is_enough)
