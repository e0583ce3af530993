"""Says what in a file is not read as data, each with a sample."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from webapp.imports.findings import Reading
from webapp.imports.sheets import Sheet, SheetRow
from webapp.imports.table.body import MOST_SAMPLES, Body
from webapp.imports.table.header_names import CHOSEN
from webapp.imports.table.headers import TableHeader, first_lines
from webapp.imports.table.lines import LineReader
from webapp.imports.table.marks import says_amiss, spell_rows
from webapp.imports.table.other_rows import Role, numbering_column
from webapp.imports.values.cells import figure_in, quoted, tidy, wording_of
from webapp.messages import Message

_ROWS_QUOTED = 30  # of each role
_SAMPLE = 160


def account_for_sheets(
    sheets: Sequence[Sheet], heading: TableHeader | None, reading: Reading
) -> None:
    """Report each sheet that is left out, and ask about any that looks like more of the table.

    A text file's sheets, which have no name, are skipped: they are the same text, split in other
    ways.
    """
    for sheet in sheets:
        if (
            not sheet.name
            or (heading and sheet is heading.sheet)
            or not (lines := first_lines(sheet))
        ):
            continue
        about = {
            "name": sheet.name,
            "sample": quoted(" / ".join(map(wording_of, lines[:4])), _SAMPLE),
        }
        is_asked = any(sheet.name in each.choices for each in reading.questions)
        if sheet.looks.is_hidden:
            reading.note(Message("The hidden sheet “%(name)s” is left out: “%(sample)s”.", **about))
        elif heading and not is_asked and _first_like_data(lines, heading):
            said = Message(
                "The sheet “%(name)s” is left out, but its rows look like more of the table: "
                "“%(sample)s”.",
                **about,
            )
            reading.ask(f"sheet {sheet.name}", said)
        else:
            reading.note(Message("The sheet “%(name)s” is left out: “%(sample)s”.", **about))


def _first_like_data(lines: Sequence[SheetRow], heading: TableHeader) -> SheetRow | None:
    if heading.missing:
        return None
    reader = LineReader(heading)
    rows = ((line, reader.read(line, {})[0]) for line in lines)
    return next((line for line, row in rows if row and getattr(row, "credit", 1)), None)


def account_for_columns(heading: TableHeader, body: Body, reading: Reading) -> None:
    for at, values in sorted(body.samples.items()):
        if at != numbering_column(heading):
            samples = [f"“{quoted(tidy(cell))}”" for cell in values][:MOST_SAMPLES]
            samples += ["…"] * (len(values) > MOST_SAMPLES)
            reading.note(
                Message("This column is left out. It holds %(samples)s.", samples=samples),
                column=heading.name_of(at),
            )
    if chosen := [
        heading.name_of(at)
        for at, each in enumerate(heading.meanings)
        if each and each.rank == CHOSEN
    ]:
        reading.note(
            Message(
                "These columns are read as they were once mapped here: %(columns)s.", columns=chosen
            )
        )
    for column, at in heading.places.items():
        name, label, meaning = heading.name_of(at), Message(column.label), heading.meanings[at]
        if meaning and meaning.by_values:
            reading.note(
                Message("Its values show that this column is “%(column)s”.", column=label),
                column=name,
            )
        if len(parts := [each for each in heading.parts_of(at) if heading.values(each)]) > 1:
            names = list(map(heading.name_of, parts))
            reading.note(
                Message("“%(column)s” is put together from %(names)s.", column=label, names=names),
                column=name,
            )
        if at in heading.sheet.looks.hidden_columns:
            reading.note(Message("This column is hidden, but it is read."), column=name)


def account_for_rows(heading: TableHeader, body: Body, reading: Reading) -> None:
    if stray := _first_like_data(heading.titles, heading):
        said = Message(
            "This row is above the header and is left out, but it looks like data: “%(sample)s”.",
            sample=quoted(wording_of(stray), _SAMPLE),
        )
        reading.ask("above", said, stray.number)
    by_role: dict[Role, list[SheetRow]] = defaultdict(list)
    for line, role in body.others:
        by_role[role].append(line)
    for role, lines in by_role.items():
        for line in lines[:_ROWS_QUOTED]:
            sample = quoted(wording_of(line), _SAMPLE)
            reading.pass_over(
                Message("Taken as %(role)s: “%(sample)s”.", role=role, sample=sample), line.number
            )
        if more := [line.number for line in lines[_ROWS_QUOTED:]]:
            reading.pass_over(
                Message(
                    "Likewise taken as %(role)s: rows %(rows)s.", role=role, rows=spell_rows(more)
                ),
                more[0],
            )
    if rows := body.continuations:
        reading.note(
            Message("Added to the text of the row above: rows %(rows)s.", rows=spell_rows(rows)),
            rows[0],
        )
    if rows := body.dittoed:
        reading.note(
            Message(
                "Rows without a date take that of the row above: %(rows)s.", rows=spell_rows(rows)
            ),
            rows[0],
        )
    _check_numbering(heading, body, reading)
    _check_notes(body, reading)


def _check_notes(body: Body, reading: Reading) -> None:
    """Ask about any note that may cancel a row, or that shows pages to be missing."""
    pages, last_row = None, max([0, *body.continuations, *(row.row for row in body.rows[-1:])])
    for line, role in body.others:
        text = wording_of(line)
        if line.number > last_row:
            pages = (
                re.search(r"\b(?:trang|page) (\d+) ?(?:/|of) ?(\d+)", text, re.IGNORECASE) or pages
            )
        if (
            role is Role.NOTE
            and says_amiss(text)
            and re.search(r"\d", text)
            and len(text) <= _SAMPLE
        ):
            said = Message(
                "This note may mean that a row should not count: “%(sample)s”.", sample=text
            )
            reading.ask(f"note {line.number}", said, line.number)
    if pages and int(pages[1]) < int(pages[2]):
        reading.ask(
            "pages", Message("The file ends at “%(page)s”. Pages may be missing.", page=pages[0])
        )


def _check_numbering(heading: TableHeader, body: Body, reading: Reading) -> None:
    """Note the first jump in the rows' numbering, which may run down or restart in each section."""
    column = numbering_column(heading)
    numbered = [(row, figure_in(cell)) for row, cell in body.numbering]
    known = [(row, number) for row, number in numbered if number is not None]
    if column is None or not known:
        return
    start = known[1][1] + 2 if len(known) > 1 and known[1][1] < known[0][1] else 0
    for (_, before), (row, number) in pairwise([(0, start), *known]):
        if abs(number - before) != 1 and number != 1:
            said = Message(
                "The numbering jumps to %(number)s here. Rows may have been removed.", number=number
            )
            reading.note(said, row, heading.name_of(column))
            return
