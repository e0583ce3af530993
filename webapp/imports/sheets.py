"""The grid of cells that every file format is reduced to, as a person sees it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from types import MappingProxyType
from typing import NamedTuple

from webapp.imports import limits
from webapp.imports.problems import BadFile

Cell = str | float | date | time | timedelta

_LAST_ROW_IN_EXCEL = 2**20


class Merge(NamedTuple):
    """A range of merged cells. Rows count from 1, as Excel's do, and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class SheetAppearance:
    """What a sheet shows besides its values: what is hidden, and which cells are merged."""

    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: dict[int, dict[int, Merge]] = field(default_factory=dict)  # by top, then by left

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        right = min(right, limits.MAX_COLUMNS - 1)
        if left <= right and (top, left) != (bottom, right):
            self.merges.setdefault(top, {})[left] = Merge(top, left, bottom, right)


class SheetRow(NamedTuple):
    """One row of a sheet. A merged cell's value is in its first column, in each of its rows."""

    number: int
    cells: Sequence[Cell]
    from_above: frozenset[int] = frozenset()  # the columns whose value is an upper row's
    covered: Mapping[int, int] = MappingProxyType({})  # column -> its merged cell's first column

    def at(self, index: int | None) -> Cell:
        return "" if index is None or index >= len(self.cells) else self.cells[index]


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    grid: Callable[[], Iterable[Sequence[Cell]]]  # every row from the first, afresh at each call
    # It is complete for the rows that `grid` has given.
    looks: SheetAppearance = field(default_factory=SheetAppearance)

    def lines(self) -> Iterator[SheetRow]:
        """Yield the rows that have a value of their own. Raises BadFile on reaching a limit."""
        merged: dict[int, tuple[Merge, Cell]] = {}
        for number, cells in enumerate(self.grid(), start=1):
            if number > _LAST_ROW_IN_EXCEL:
                raise BadFile(limits.TOO_MANY_ROWS)
            if _is_empty(cells):
                continue
            if number > limits.MAX_ROWS:
                raise BadFile(limits.TOO_MANY_ROWS)
            if len(cells) > limits.MAX_COLUMNS:
                if not _is_empty(cells[limits.MAX_COLUMNS :]):
                    raise BadFile(limits.TOO_MANY_COLUMNS, number)
                cells = cells[: limits.MAX_COLUMNS]
            line = SheetRow(number, cells)
            if merged or number in self.looks.merges:
                starting = self.looks.merges.get(number, {})
                merged = {left: each for left, each in merged.items() if each[0].bottom >= number}
                merged |= {left: (each, line.at(left)) for left, each in starting.items()}
                line = _with_merges(line, merged.values())
            yield line


def _with_merges(line: SheetRow, merged: Iterable[tuple[Merge, Cell]]) -> SheetRow:
    cells, from_above = list(line.cells), set()
    covered: dict[int, int] = {}
    for merge, value in merged:
        cells += [""] * (merge.right + 1 - len(cells))
        cells[merge.left : merge.right + 1] = [value, *[""] * (merge.right - merge.left)]
        covered |= dict.fromkeys(range(merge.left + 1, merge.right + 1), merge.left)
        if merge.top < line.number and value != "":
            from_above.add(merge.left)
    return SheetRow(line.number, cells, frozenset(from_above), covered)


def _is_empty(cells: Sequence[Cell]) -> bool:
    return cells.count("") == len(cells)


def column_letter(index: int) -> str:
    """Return a column's letters as in Excel: `0` gives `A`, and `26` gives `AA`."""
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
