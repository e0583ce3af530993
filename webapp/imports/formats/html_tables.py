"""A web page saved as `.xls`, which is what some banks export."""

import re
from collections.abc import Iterator
from functools import partial
from html.parser import HTMLParser

from webapp.imports import limits
from webapp.imports.formats.encoding import TextFile
from webapp.imports.problems import BadFile
from webapp.imports.sheets import Merge, Sheet, SheetAppearance

_Attributes = list[tuple[str, str | None]]
_BLOCKS = {"br", "p", "div", "h1", "h2", "h3", "h4", "caption", "li"}


def html_sheet(file: TextFile) -> Sheet:
    """Read all the page's tables into one sheet, one below another, as Excel shows them."""
    if sum(piece.lower().count("<tr") for piece in file.pieces()) > limits.MAX_ROWS:
        raise BadFile(limits.TOO_MANY_ROWS)
    looks = SheetAppearance()
    return Sheet("", partial(_grid, file, looks), looks)


def _grid(file: TextFile, looks: SheetAppearance) -> Iterator[list[str]]:
    parser = _TableParser(looks)
    for piece in file.pieces():
        try:
            parser.feed(piece)
        except (AssertionError, ValueError):  # how HTMLParser reports broken markup
            raise BadFile(limits.TOO_MUCH_WORK) from None
        if len(parser.rawdata) > limits.MEGABYTE:  # a tag left open, rescanned at every piece
            raise BadFile(limits.TOO_MUCH_WORK)
        yield from parser.rows
        parser.rows.clear()
    parser.end_row()
    yield from parser.rows


class _TableParser(HTMLParser):
    """A parser that fills `rows`. A merged cell's text goes in its first cell, as in Excel."""

    def __init__(self, looks: SheetAppearance) -> None:
        super().__init__()
        self._looks = looks
        self._unseen = ""  # the open element whose text is not shown
        self._hanging: list[Merge] = []  # this table's cells that reach into rows below
        self._is_loose = False  # the row is text from outside any table
        self.rows: list[list[str]] = []
        self._row: list[list[str]] | None = None
        self._cell: list[str] | None = None
        self._rows_done = 0
        self._covered_until: dict[int, int] = {}  # column -> first row free of a cell from above

    def handle_starttag(self, tag: str, attrs: _Attributes) -> None:
        self._unseen = tag if tag in ("script", "style", "title", "xml") else self._unseen
        if tag == "tr":
            self.end_row()
            self._row = []
            if attrs and _is_hidden(attrs):
                self._looks.hidden_rows.add(self._rows_done + 1)
        elif tag in ("td", "th"):
            self._start_cell(_span(attrs, "colspan"), _span(attrs, "rowspan"))
        elif tag in _BLOCKS and self._is_loose:
            self.end_row()
        elif tag in _BLOCKS:
            self.handle_data("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unseen:
            self._unseen = ""
        elif tag in ("td", "th"):
            self._cell = None
        elif tag in ("tr", "table") or (tag in _BLOCKS and self._is_loose):
            self.end_row()
        if tag == "table":
            self._covered_until.clear()
            for top, left, bottom, right in self._hanging:  # no cell reaches into the next table
                self._looks.merges[top][left] = Merge(
                    top, left, min(bottom, self._rows_done), right
                )
            self._hanging.clear()

    def handle_data(self, data: str) -> None:
        if self._unseen:
            return
        if self._row is None and data.strip():  # Excel gives a paragraph a row of its own
            self._cell, self._is_loose = [], True
            self._row = [self._cell]
        if self._cell is not None:
            self._cell.append(data)

    def end_row(self) -> None:
        if self._row is not None:
            self.rows.append(["".join(parts).strip() for parts in self._row])
            self._rows_done += 1
        self._row = self._cell = None
        self._is_loose = False

    def _start_cell(self, width: int, height: int) -> None:
        if self._is_loose:
            self.end_row()
        row = self._row = self._row or []
        while self._covered_until.get(len(row), 0) > self._rows_done:
            row.append([])
        if len(row) >= limits.MAX_COLUMNS:
            raise BadFile(limits.TOO_MANY_COLUMNS, self._rows_done + 1)
        self._cell = []
        if width * height > 1:
            top, left = self._rows_done + 1, len(row)
            self._looks.merge(top, left, top + height - 1, left + width - 1)
            if height > 1:
                self._hanging.append(self._looks.merges[top][left])
        for offset in range(min(width, limits.MAX_COLUMNS)):
            self._covered_until[len(row)] = self._rows_done + height
            row.append([] if offset else self._cell)


def _is_hidden(attributes: _Attributes) -> bool:
    given = dict(attributes)
    return "hidden" in given or bool(re.search(r"display\s*:\s*none", given.get("style") or ""))


def _span(attributes: _Attributes, name: str) -> int:
    digits = re.search("[1-9][0-9]{0,8}", dict(attributes).get(name) or "") if attributes else None
    return int(digits[0]) if digits else 1
