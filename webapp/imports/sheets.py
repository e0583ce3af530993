"""The grid of cells that every file format is reduced to."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, time, timedelta
from typing import NamedTuple

from webapp.imports import limits
from webapp.imports.problems import BadFile

Cell = str | float | date | time | timedelta

_LAST_ROW_IN_EXCEL = 2**20


class Line(NamedTuple):
    number: int
    cells: Sequence[Cell]


class Sheet(NamedTuple):
    name: str
    grid: Callable[[], Iterable[Sequence[Cell]]]  # every row from the first, afresh at each call

    def lines(self) -> Iterator[Line]:
        """The rows that hold something. Raises BadFile on reaching a limit."""
        for number, cells in enumerate(self.grid(), start=1):
            if number > _LAST_ROW_IN_EXCEL:
                raise BadFile(limits.TOO_MANY_ROWS)
            if _is_empty(cells):
                continue
            if number > limits.MAX_ROWS:
                raise BadFile(limits.TOO_MANY_ROWS)
            if not _is_empty(cells[limits.MAX_COLUMNS :]):
                raise BadFile(limits.TOO_MANY_COLUMNS, number)
            yield Line(number, cells[: limits.MAX_COLUMNS])


def _is_empty(cells: Sequence[Cell]) -> bool:
    return cells.count("") == len(cells)


def column_letter(index: int) -> str:
    """`0` gives `A`, and `26` gives `AA`."""
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
