"""The figures of many sales, added up by month, by seller and by agent."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from typing import NamedTuple, TypeVar

from webapp.vietnamese.numbers import WHOLE
from webapp.vietnamese.text import sort_key

K = TypeVar("K")


class Turnover(NamedTuple):
    held: int = 0  # sales that were held and did not fail
    failed: int = 0
    investors: int = 0  # who were eligible, counted once in each sale
    value: int = 0
    at_reserve: int = 0  # what the same shares would have brought at the reserve price
    fees: int = 0  # before VAT

    @classmethod
    def of(cls, parts: Iterable["Turnover"]) -> "Turnover":
        return cls(*map(sum, zip(*parts, strict=True)))

    @property
    def premium(self) -> int:
        return self.value - self.at_reserve

    @property
    def premium_rate(self) -> int | None:
        """The premium in millionths of the value at the reserve, to a tenth of a percent."""
        if not self.at_reserve:
            return None
        return (2000 * self.premium + self.at_reserve) // (2 * self.at_reserve) * (WHOLE // 1000)


class SaleTurnover(NamedTuple):
    day: date
    seller: str
    whole: Turnover
    by_agent: Mapping[str, Turnover]  # by name; `fees` is the agent's part


class SalesReport(NamedTuple):
    total: Turnover
    by_month: dict[date, Turnover]  # by its first day, with no gap between the first and the last
    by_seller: dict[str, Turnover]
    by_agent: dict[str, Turnover]


def report_on(sales: list[SaleTurnover]) -> SalesReport:
    months = _added_up((sale.day.replace(day=1), sale.whole) for sale in sales)
    numbers = [12 * month.year + month.month - 1 for month in months]
    every_month = range(min(numbers, default=0), max(numbers, default=-1) + 1)
    firsts = (date(number // 12, number % 12 + 1, 1) for number in every_month)
    return SalesReport(
        Turnover.of(sale.whole for sale in sales),
        {first: months.get(first, Turnover()) for first in firsts},
        _largest_first(_added_up((sale.seller, sale.whole) for sale in sales)),
        _largest_first(_added_up(pair for sale in sales for pair in sale.by_agent.items())),
    )


def _added_up(pairs: Iterable[tuple[K, Turnover]]) -> dict[K, Turnover]:
    grouped = defaultdict[K, list[Turnover]](list)
    for key, turnover in pairs:
        grouped[key].append(turnover)
    return {key: Turnover.of(parts) for key, parts in grouped.items()}


def _largest_first(named: dict[str, Turnover]) -> dict[str, Turnover]:
    return dict(sorted(named.items(), key=lambda pair: (-pair[1].value, sort_key(pair[0]))))
