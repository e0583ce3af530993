"""Reads one line of a table's body."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from webapp.imports.columns import Column
from webapp.imports.problems import BadCell, Problem
from webapp.imports.sheets import Cell, SheetRow
from webapp.imports.table.column_values import has_decimals
from webapp.imports.table.headers import TableHeader
from webapp.imports.table.other_rows import is_total
from webapp.imports.values.cells import shown, tidy, without_decimals
from webapp.messages import Message

_BLANK = Message("This cell is empty. Fill it in, or delete the row.")
_OVERFLOW = Message(
    "This row has more cells than the header. Put quotation marks around any value that "
    "contains the separator."
)
_LIKE_TOTAL = Message("This row is worded like a total. Delete it, or reword it if it is not one.")
_SHARED = Message("One figure is merged over several rows. Give each row its own.")
# The checks across columns read these. A fault in any other cell does not keep them from running.
_DECIDING = {
    *("name", "id_number", "organisation", "nationality", "foreign"),
    *("date", "amount", "debit", "direction"),
}


class LineReader:
    def __init__(self, heading: TableHeader) -> None:
        self._layout = heading.layout
        self._names = {column.key: heading.name_of(at) for column, at in heading.places.items()}
        decimals = has_decimals(heading)
        self._readers = [
            (column.key, at, _cell_reader(column, decimals=decimals))
            for column, at in heading.places.items()
        ]
        self._figures = [(key, at) for key, at, _ in self._readers if key in self._layout.figures]
        self._joined, self._width = heading.joined, len(heading.texts)
        self._dispensable = {column.key for column in heading.places if column.is_dispensable}
        # The bad values that were left out of rows which could be read, by row and column.
        self.dropped: dict[tuple[int, str], Message] = {}

    def read(self, line: SheetRow, section: Mapping[str, bool]) -> tuple[Any, list[Problem]]:
        """Return the row and no problems, or else None and all that is wrong with the line."""
        if len(line.cells) > self._width and any(
            tidy(cell) != "" for cell in line.cells[self._width :]
        ):
            return None, [Problem(line.number, "", _OVERFLOW)]
        values, faults = self._read_cells(line)
        if line.from_above:
            faults |= {
                key: _SHARED
                for key, at in self._figures
                if at in line.from_above and values.get(key)
            }
        row = None
        if _DECIDING.isdisjoint(faults):
            try:
                row = self._layout.build(
                    line.number, {**section, **dict.fromkeys(faults), **values}
                )
            except BadCell as fault:
                faults[fault.key] = fault.message
        subject = self._layout.subject
        if row and not values.get("reference") and is_total(getattr(row, subject)):
            faults[subject] = _LIKE_TOTAL
        if self._dispensable.issuperset(faults):
            for key, why in faults.items():
                self.dropped[line.number, self._names[key]] = why
            return row, []
        return None, [
            Problem(line.number, self._names.get(key, ""), why)
            for key, why in faults.items()
            if key not in self._dispensable
        ]

    def _read_cells(self, line: SheetRow) -> tuple[dict[str, object], dict[str, Message]]:
        cells = [*line.cells, *[""] * (self._width - len(line.cells))]
        for index, parts in self._joined.items():
            cells[index] = joined([cells[part] for part in parts])
        values: dict[str, object] = {}
        faults: dict[str, Message] = {}
        for key, index, read in self._readers:
            try:
                values[key] = read(cells[index])
            except BadCell as fault:
                faults[key] = fault.message
        return values, faults


def joined(cells: list[Cell]) -> Cell:
    """Join the filled cells into one, with a space between texts and a slash between figures.

    Two figures must not pass for one, as `500` and `000` would with a space between them.
    """
    filled = [cell for cell in cells if tidy(cell) != ""]
    if len(filled) < 2:
        return filled[0] if filled else ""
    texts = [shown(tidy(cell)) for cell in filled]
    return (" / " if all(text.isdigit() for text in texts) else " ").join(texts)


def _cell_reader(column: Column, *, decimals: bool) -> Callable[[Cell], object]:
    drops_decimals = decimals and column.key in ("amount", "debit", "balance", "deposit")

    @lru_cache(maxsize=2**13, typed=True)  # most columns repeat a few values all the way down
    def read(cell: Cell) -> object:
        if isinstance(tidied := tidy(cell), str) and len(tidied) > column.longest:
            raise BadCell(Message("Use at most %(count)s characters.", count=column.longest))
        if tidied != "":
            return column.read(without_decimals(tidied) if drops_decimals else tidied)
        if column.required and not column.may_be_blank:
            raise BadCell(_BLANK)
        return None

    return read
