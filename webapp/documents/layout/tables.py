"""Tables of any length, drawn row by row under a header that repeats on each page."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, pairwise

from webapp.documents.layout.outline import Cell, Column, Grid, Noted
from webapp.documents.layout.pages import BOTTOM, LEADING, MARGIN, MEASURE, Pages
from webapp.documents.layout.type import CENTRE, Face, TypesetLine, wrap_runs
from webapp.vietnamese.numbers import write_number

_PADDING = 0.35  # ems, on each side of a cell's text
_LEAST_TEXT_WIDTH = 13  # ems
_SIGNATURES = 14  # ems, with a total and closing words above them
_MOST_LINES = 20  # of one row; more carry on in the next, so that any row fits a page


class Table:
    def __init__(self, pages: Pages, *columns: Column, row_height: float = 0) -> None:
        """Lay out the columns. `row_height`, in ems, leaves room for handwriting."""
        self.pages, self.columns, self._row_height = pages, columns, row_height
        fixed = sum(column.width + 2 * _PADDING for column in columns)
        sharing = sum(not column.width for column in columns)
        self.size = min(pages.size * 0.88, MEASURE / (fixed + sharing * _LEAST_TEXT_WIDTH))
        share = (MEASURE / self.size - fixed) / sharing
        self._rooms = [column.width or share for column in columns]
        widths = ((room + 2 * _PADDING) * self.size for room in self._rooms)
        self._edges = list(accumulate(widths, initial=MARGIN))
        self._lefts = [x + _PADDING * self.size for x in self._edges[:-1]]
        self._least_height = row_height * self.size
        self._header = self._wrapped([column.title for column in columns], Face.BOLD)
        self._top: float | None = None  # where the table starts on this page, once it has a row

    def draw(
        self, rows: Iterable[Sequence[Cell]], total: Sequence[Cell] = (), *, signed: bool = False
    ) -> None:
        """Draw the rows and any total. If `signed`, keep the last row on the signatures' page."""
        if self.pages.blocks is not None:
            rows = [tuple(row) for row in rows]
            if not self.pages.takes(Grid(self.columns, rows, total, self._row_height, signed)):
                return
        self.pages.y += 0.2 * self.pages.size
        below = _SIGNATURES * self.pages.size * signed
        for row, following in pairwise(chain(rows, [()])):
            self._row(row, Face.REGULAR, self._least_height, 0 if following else below)
        if total:
            self._row(total, Face.BOLD, self._least_height * 0.7)
        self._close()
        self.pages.y += 0.7 * self.pages.size

    def _open(self, first_row: float) -> None:
        height = self._height(self._header)
        self.pages.keep(height + first_row)
        self._top = self.pages.y
        self.pages.pdf.shade(MARGIN, self._top, MEASURE, height)
        self.pages.pdf.rule(MARGIN, self._top, MEASURE)
        self._put(self._header, height, heading=True)

    def _close(self) -> None:
        if self._top is not None:
            for x in self._edges:
                self.pages.pdf.rule(x, self._top, down=self.pages.y - self._top)
        self._top = None

    def _row(self, row: Sequence[Cell], face: Face, least_height: float, below: float = 0) -> None:
        cells = self._wrapped(row, face)
        for start in range(0, max(1, *map(len, cells)), _MOST_LINES):
            part = [lines[start : start + _MOST_LINES] for lines in cells]
            height = max(self._height(part), least_height)
            if self.pages.y + height + below > BOTTOM:
                self._close()
            if self._top is None:
                self._open(height + below)
            self._put(part, height)

    def _wrapped(self, row: Sequence[Cell], face: Face) -> list[Sequence[TypesetLine]]:
        return [_lines(cell, face, room) for cell, room in zip(row, self._rooms, strict=True)]

    def _height(self, cells: list[Sequence[TypesetLine]]) -> float:
        return (max(1, *map(len, cells)) * LEADING + 2 * _PADDING) * self.size

    def _put(
        self, cells: list[Sequence[TypesetLine]], height: float, *, heading: bool = False
    ) -> None:
        pages, size = self.pages, self.size
        for lines, column, x, room in zip(
            cells, self.columns, self._lefts, self._rooms, strict=True
        ):
            if lines:
                top = pages.y + (height - len(lines) * LEADING * size) / 2
                align = CENTRE if heading else column.align
                pages.place(lines, top, size, x, room * size, align)
        pages.y += height
        pages.pdf.rule(MARGIN, pages.y, MEASURE)


def _lines(cell: Cell, face: Face, room: float) -> Sequence[TypesetLine]:
    if isinstance(cell, int):
        text = write_number(cell)
        return [TypesetLine(text, face, face.width(text))]
    if isinstance(cell, Noted):
        return wrap_runs([(cell.text, face), (cell.note, Face.ITALIC)], room)
    return face.wrap(cell, room) if cell else []
