"""Goes through the rows below a header, and says of each what it is."""

import re
from dataclasses import dataclass, field
from typing import Any

from webapp.imports import limits
from webapp.imports.findings import Reading
from webapp.imports.problems import Problem
from webapp.imports.rows import RegistrationRow
from webapp.imports.sheets import Cell, SheetRow
from webapp.imports.table.headers import TableHeader
from webapp.imports.table.lines import LineReader, joined
from webapp.imports.table.marks import Marks
from webapp.imports.table.other_rows import (
    OtherRows,
    Role,
    heading_in,
    is_note,
    is_total,
    numbering_column,
)
from webapp.imports.table.sections import Sections
from webapp.imports.values.cells import shown, texts_of, tidy, wording_of
from webapp.imports.values.countries import is_qualified_vietnam

MOST_SAMPLES = 5
_FOREIGN = re.compile(r"nước ngoài|nuoc ngoai|nđtnn|foreign", re.IGNORECASE)


@dataclass
class Body:
    marks: Marks
    rows: list[Any] = field(default_factory=list)  # all that could be read, counted or not
    problems: list[Problem] = field(default_factory=list)
    others: list[tuple[SheetRow, Role]] = field(default_factory=list)  # includes titles
    continuations: list[int] = field(default_factory=list)
    numbering: list[tuple[int, Cell]] = field(default_factory=list)  # (row, its STT cell)
    samples: dict[int, dict[Cell, None]] = field(
        default_factory=dict
    )  # a few values of each column that is not read
    dittoed: list[int] = field(default_factory=list)  # rows that take the date above
    maybe_foreign: list[int] = field(default_factory=list)
    has_sections: bool = False


def read_body(heading: TableHeader, reading: Reading) -> Body:
    """Read the rows below the header, and sort them into data and other rows. Raises BadFile."""
    walk = _Walk(heading, reading)
    for line in heading.body():
        walk.take(line)
        if len(walk.body.problems) > limits.MAX_PROBLEMS:
            walk.body.problems[limits.MAX_PROBLEMS :] = [
                Problem(line.number, "", limits.TOO_MANY_PROBLEMS)
            ]
            break
    reading.warn_of_dropped(Problem(*place, why) for place, why in walk.reader.dropped.items())
    return walk.body


class _Walk:
    def __init__(self, heading: TableHeader, reading: Reading) -> None:
        self.heading, self.body = heading, Body(Marks(heading, numbering_column(heading)))
        self.reader, self.others = LineReader(heading), OtherRows(heading)
        self.sections = Sections(reading, of_investors=heading.layout.subject == "name")
        self.numbering, self.unsampled = numbering_column(heading), heading.unread
        self.figure = "credit" if heading.layout.subject == "memo" else "quantity"
        self.above: SheetRow | None = None  # the last row of data, while it may still go on
        self.sections.see(heading.sheet.name, None)
        for title in heading.titles:
            self._pass_over(title, Role.TITLE)

    def take(self, line: SheetRow) -> None:
        row, problems = self.reader.read(line, self.sections.says)
        if problems or line.from_above:
            if self._continues(line):
                return
            if role := self.others.role_of(line):
                self._pass_over(line, role)
                return
        if problems and (dated := self._with_date_above(line)):
            line, (row, problems) = dated, self.reader.read(dated, self.sections.says)
            self.body.dittoed.append(line.number)
        self.above = None if problems else line
        self.body.problems += problems
        self.body.marks.look_at(line, self.sections.mark)
        for at in self.unsampled:
            if str(cell := line.at(at)).strip():
                self.body.samples.setdefault(at, {})[cell] = None
                if len(self.body.samples[at]) > MOST_SAMPLES:
                    self.unsampled = [each for each in self.unsampled if each != at]
        if isinstance(row, RegistrationRow) and not row.foreign and self._seems_foreign(row, line):
            self.body.maybe_foreign.append(line.number)
        if self.numbering is not None:
            self.body.numbering.append((line.number, line.at(self.numbering)))
        if row:
            self.body.rows.append(row)
            self.others.saw_data(getattr(row, self.figure, 0))

    def _with_date_above(self, line: SheetRow) -> SheetRow | None:
        """Return the line with the date of the row above, if a date is all that it lacks.

        Some banks write the date only on a day's first row.
        """
        date, memo = self.heading.index_of.get("date"), self.heading.index_of.get("memo")
        if (
            self.above is None
            or date is None
            or date >= len(line.cells)
            or tidy(line.at(date)) != ""
        ):
            return None
        day = shown(self.above.at(date)).partition(" ")[0]
        cells = [*line.cells[:date], day, *line.cells[date + 1 :]]
        dated = line._replace(cells=cells)
        return dated if line.at(memo) != "" and not self.reader.read(dated, {})[1] else None

    def _seems_foreign(self, row: RegistrationRow, line: SheetRow) -> bool:
        """Return whether a row looks foreign by its nationality, remark, account or ID."""
        if is_qualified_vietnam(row.nationality):
            return True
        origin = self.heading.index_of.get("foreign")
        if (
            row.nationality
            or tidy(line.at(origin)) != ""
            or "section_foreign" in self.sections.says
        ):
            return False
        if row.securities_account[3:4] == "F" or (
            origin is not None and not row.id_number.isdigit()
        ):
            return True
        return any(
            isinstance(cell := line.at(at), str) and _FOREIGN.search(cell)
            for at in self.heading.unread
        )

    def _pass_over(self, line: SheetRow, role: Role) -> None:
        if not (text := wording_of(line)):
            return
        may_head = role in (Role.TITLE, Role.SECTION, Role.NOTE)
        if may_head and self.sections.see(heading_in(texts_of(line)), line.number):
            role, self.body.has_sections = Role.SECTION, True
        self.body.others.append((line, role))
        if role is not Role.HEADER and not re.match(r"(?:trang|page) \d", text, re.IGNORECASE):
            self.above = None  # only a page break may cut a row in two

    def _continues(self, line: SheetRow) -> bool:
        """Add the line to the row above, if it holds only more of that row's text."""
        above, texts = self.above, texts_of(line)
        if above is None or not self._is_more_text(line, texts):
            return False
        width = max(len(above.cells), len(line.cells))
        whole = above._replace(
            cells=[joined([above.at(at), texts.get(at, "")]) for at in range(width)]
        )
        row, problems = self.reader.read(whole, self.sections.says)
        if problems:
            return False
        self.above, self.body.rows[-1] = whole, row
        self.body.marks.look_at(line._replace(number=above.number), None)
        self.body.continuations.append(line.number)
        return True

    def _is_more_text(self, line: SheetRow, texts: dict[int, str]) -> bool:
        heading, layout = self.heading, self.heading.layout
        keys = {at: key for key, at in heading.index_of.items()}
        own = {keys[at]: text for at, text in texts.items() if at in keys}
        is_time = bool(re.fullmatch(r"\d\d?:[\d:]+", own.get("date", "")))
        wraps = {*layout.wraps, *["date"] * is_time}
        if heading.index_of[layout.anchor] in line.from_above:  # merged cells make them one row
            wraps |= {column.key for column in heading.places if column.is_text} - {layout.anchor}
        if not own or not wraps.issuperset(own) or self.numbering in texts:
            return False
        # A footer starts at the left edge, or names who signs.
        first, text = next(iter(texts.items()))
        is_remark = first > 0 and re.match(r"ghi ch[uú]|notes?\b", text, re.IGNORECASE)
        return not is_total(text) and (bool(is_remark) or not is_note(text))
