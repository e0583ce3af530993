"""Finds a table's header among the titles above it, and says where each column is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from webapp.imports.findings import Header
from webapp.imports.layouts import Column, Layout
from webapp.imports.problems import BadFile
from webapp.imports.sheets import Cell, Sheet, SheetRow, column_letter
from webapp.imports.table.header_names import (
    LAST_RESORT,
    Meaning,
    header_key,
    is_somebody_else,
    meaning_of,
)
from webapp.imports.values.cells import quoted, shown, tidy
from webapp.vietnamese.text import clean_lines

_LINES_SEARCHED = 60
_LINES_SAMPLED = 300
_TALLEST = 4


@dataclass
class TableHeader:
    """Some rows of a sheet, taken as the header of a layout."""

    sheet: Sheet
    layout: Layout
    opening: Sequence[SheetRow]  # the sheet's first lines, among which the header is
    lines: Sequence[SheetRow]
    texts: Sequence[str]
    meanings: Sequence[Meaning | None]
    # Columns that are read as one, under the index that has their meaning.
    joined: Mapping[int, Sequence[int]] = field(default_factory=dict)

    @cached_property
    def places(self) -> dict[Column, int]:
        """Where each column that was found is read from, left to right."""
        best: dict[Column, tuple[int, int]] = {}
        for index, meaning in enumerate(self.meanings):
            if meaning and meaning.column:
                claim = (meaning.rank, index)
                best[meaning.column] = min(best.get(meaning.column, claim), claim)
        return {column: best[column][1] for column in sorted(best, key=lambda c: best[c][1])}

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {column.key: index for column, index in self.places.items()}

    @cached_property
    def unread(self) -> list[int]:
        read = {part for index in self.places.values() for part in self.parts_of(index)}
        return [index for index in range(len(self.texts)) if index not in read]

    @property
    def missing(self) -> list[Column]:
        return [each for each in self.layout.columns if each.required and each not in self.places]

    @property
    def merit(self) -> tuple[bool, int, int]:
        """A sort key by which the likeliest header is the greatest.

        A single known name may be a title's label, so it counts for no more than any other words.
        """
        known = len(self.places)
        return not self.missing, known if known > 1 else 0, sum(map(_is_wording, self.texts))

    @property
    def titles(self) -> list[SheetRow]:
        return [line for line in self.opening if line.number < self.lines[0].number]

    @cached_property
    def sample(self) -> list[SheetRow]:
        """The first lines that look like data: they have a date or an ID, or else any figure."""
        below = [line for line in self.opening if line.number > self.lines[-1].number]
        anchor = self.index_of.get(self.layout.anchor)
        anchored = [line for line in below if re.search(r"\d\d", shown(line.at(anchor)))]
        return anchored or [line for line in below if not _is_all_wording(line)] or below

    def values(self, index: int) -> list[Cell]:
        """Return the filled cells of a column in the sample."""
        return [cell for line in self.sample if (cell := tidy(line.at(index))) != ""]

    def claiming(self, column: Column | None) -> list[int]:
        """List the indexes with this meaning, read or not. For None, list those with no meaning."""
        if column is None:
            return [index for index, meaning in enumerate(self.meanings) if meaning is None]
        return [index for index, each in enumerate(self.meanings) if each and each.column is column]

    def parts_of(self, index: int) -> Sequence[int]:
        return self.joined.get(index, (index,))

    def meaning(self, changes: Mapping[int, Meaning]) -> "TableHeader":
        """Return the heading with new meanings for the indexes in `changes`."""
        meanings = [changes.get(index, each) for index, each in enumerate(self.meanings)]
        return replace(self, meanings=meanings) if changes else self

    def joining(self, index: int, parts: Sequence[int]) -> "TableHeader":
        """Return a copy of the heading in which the columns `parts` are read as one, at `index`."""
        absorbed = {part: Meaning(None, 0) for part in parts if part != index}
        return replace(self.meaning(absorbed), joined={**self.joined, index: parts})

    def body(self) -> Iterator[SheetRow]:
        return (line for line in self.sheet.lines() if line.number > self.lines[-1].number)

    def name_of(self, index: int) -> str:
        text = quoted(tidy(self.texts[index]))
        return f"{column_letter(index)} ({text})" if text else column_letter(index)

    def headers(self) -> list[Header]:
        keys = {index: column.key for column, index in self.places.items()}
        absorbed = set(range(len(self.texts))) - {*keys, *self.unread}
        return [
            Header(
                str(tidy(text)),
                header_key(text),
                keys.get(index),
                quoted([*self.values(index), ""][0]),
            )
            for index, text in enumerate(self.texts)
            if text and index not in absorbed
        ]


def find_heading(sheet: Sheet, layout: Layout, remembered: Mapping[str, str]) -> TableHeader | None:
    """Find the first header that has every required column, or else the likeliest one."""
    opening, found = first_lines(sheet), []

    def stacked(lines: Sequence[SheetRow]) -> TableHeader:
        return _stack(TableHeader(sheet, layout, opening, lines, [], []), remembered)

    for start, line in enumerate(opening[:_LINES_SEARCHED]):
        heading = stacked([line])
        found.append(heading)
        for below in opening[start + 1 : start + _TALLEST]:
            if not (_is_all_wording(heading.lines[-1]) and _is_all_wording(below)):
                break
            if not _goes_on(heading, stacked([below]), both := stacked([*heading.lines, below])):
                break
            found.insert(0, heading := both)
        if not heading.missing:
            return heading
    return max(filter(_could_be_header, found), key=lambda each: each.merit, default=None)


def first_lines(sheet: Sheet) -> list[SheetRow]:
    """Return the sheet's first lines, stopping quietly at a fault.

    If this is the right sheet, the fault is reported when the body is read.
    """
    lines: list[SheetRow] = []
    with suppress(BadFile):
        lines.extend(islice(sheet.lines(), _LINES_SAMPLED))
    return lines


def _stack(heading: TableHeader, remembered: Mapping[str, str]) -> TableHeader:
    levels = _levels(heading.lines)
    meanings = [meaning_of(each, heading.layout, remembered) for each in levels]
    for index, meaning in enumerate(meanings):
        # Of `Bằng số` and `Bằng chữ` under one group, the first is read; and a hidden column last.
        sibling = index and len(levels[index]) > 1 and levels[index][0] in levels[index - 1][:1]
        repeats = sibling and meaning == meanings[index - 1]
        if meaning and (repeats or index in heading.sheet.looks.hidden_columns):
            meanings[index] = meaning._replace(rank=meaning.rank + LAST_RESORT)
    heading = replace(heading, texts=[" ".join(each) for each in levels], meanings=meanings)
    covered = heading.lines[-1].covered
    for first in set(covered.values()):
        heading = heading.joining(first, [first, *(at for at in covered if covered[at] == first)])
    return heading


def _levels(lines: Sequence[SheetRow]) -> list[list[str]]:
    """List each column's header texts from the top down, repeating a group's over its columns."""
    width = max(len(line.cells) for line in lines)
    rows = [
        ["" if at in line.from_above else clean_lines(shown(line.at(at))) for at in range(width)]
        for line in lines
    ]
    for line, row, below in reversed(list(zip(lines, rows, rows[1:], strict=False))):
        for at in range(1, width):
            # A text file has no merged cells: there a group is written over its first column.
            within = at in line.covered if line.covered else below[at - 1]
            if within and below[at] and not row[at]:
                row[at] = row[line.covered.get(at, at - 1)]
    return [list(filter(None, column)) for column in zip(*rows, strict=True)]


def _goes_on(upper: TableHeader, lower: TableHeader, both: TableHeader) -> bool:
    """Return whether `lower` is more of the header: another language, or the columns of a group."""
    above, below = ([text for text in each.texts if text] for each in (upper, lower))
    if lower.lines[0].from_above and len(above) > 1:
        return True
    if len(below) < 2 or any(":" in text for text in above):
        return False
    if lower.places and any(map(is_somebody_else, upper.texts[1:])):
        return len(above) > 1 or not both.missing or bool(lower.missing)
    is_title = len(upper.places) <= 1 and len(lower.places) >= len(both.places)
    adds_nothing = not lower.places and len(both.places) <= len(upper.places)
    return bool(upper.places) and not (is_title and not lower.missing) and not adds_nothing


def _could_be_header(heading: TableHeader) -> bool:
    filled = [text for text in heading.texts if text]
    worded = [text for text in filled if re.search(r"[^\W\d]", text)]
    return len(heading.places) > 1 or len(worded) == len(filled) > 1


def _is_all_wording(line: SheetRow) -> bool:
    """Return whether a row has only words, as a header does. A row of data has numbers."""
    return all(_is_wording(text) for cell in line.cells if (text := shown(cell).strip()))


def _is_wording(text: str) -> bool:
    return bool(text) and not re.search(r"\d\d|^\d$", text)
