"""Checks the totals that a file states against its rows."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from webapp.imports.findings import Reading
from webapp.imports.sheets import SheetRow
from webapp.imports.table.headers import TableHeader
from webapp.imports.values.cells import figure_in, wording_of
from webapp.imports.vocabulary import plain_words
from webapp.messages import Message

Figure = Callable[[Any], int]
_COUNTED = "(?:nha dau tu|ndt|giao dich|investors?|transactions?)"
_COUNT = re.compile(
    rf"^(?:tong|cong|total)\D*?(?:(\d{{1,3}}) {_COUNTED}\b|so {_COUNTED} (\d{{1,3}})$)"
)


class Total(NamedTuple):
    row: int
    key: str  # of the column that it adds up
    value: int


def totals_in(line: SheetRow, heading: TableHeader) -> Iterator[Total]:
    words = plain_words(wording_of(line))
    if "luy ke" in words:  # a cumulative total, for the year so far
        return
    if found := _COUNT.search(words):
        yield Total(line.number, "count", int(found[1] or found[2]))
    for key in heading.layout.figures:
        if key in heading.index_of:
            cells = (
                line.at(at)
                for at in heading.parts_of(heading.index_of[key])
                if at not in line.from_above
            )
            if (
                value := next((each for each in map(figure_in, cells) if each is not None), None)
            ) is not None:
                yield Total(line.number, key, value)


def check_totals(
    totals: Sequence[Total],
    breaks: Iterable[int],
    tables: Sequence[Sequence[Any]],
    figures: Mapping[str, Sequence[Figure]],
    reading: Reading,
) -> bool:
    """Return whether there are totals and all agree. Ask about the first that does not.

    A total may add up any of `tables`, whole or between two of the rows `breaks`, by any of its
    column's `figures`.
    """
    wrong, breaks, figures = list(totals), sorted(breaks), {**figures, "count": [lambda row: 1]}
    for rows in tables:
        for key, ways in figures.items():
            for figure in ways:
                if any(total.key == key for total in wrong):
                    agrees = _checker(rows, breaks, figure)
                    wrong = [total for total in wrong if total.key != key or not agrees(total)]
    for row, key, value in sorted(wrong)[:1]:
        found = sum(map(figures[key][0], tables[0]))
        said = Message(
            "The file gives a total of %(stated)s, but its rows add up to %(found)s. A row may be "
            "missing or changed.",
            stated=abs(value),
            found=found,
        )
        reading.ask("totals", said, row, reading.place_of(key))
    return any(total.key != "count" for total in totals) and not wrong


def _checker(rows: Sequence[Any], breaks: list[int], figure: Figure) -> Callable[[Total], bool]:
    numbers, running = [row.row for row in rows], [0, *accumulate(map(figure, rows))]
    cuts = Counter(bisect_left(numbers, row) for row in breaks)
    at_cuts = Counter(running[cut] for cut in {0, len(rows), *cuts})

    def agrees(total: Total) -> bool:
        cut, value = bisect_left(numbers, total.row), abs(total.value)
        if value == abs(running[-1]):
            return True
        if value == 0:  # of rows that have no such figure, or of an empty section
            return at_cuts[running[cut]] > 1 or (cuts[cut] > 1 and cut > 0)
        return running[cut] - value in at_cuts or running[cut] + value in at_cuts

    return agrees
