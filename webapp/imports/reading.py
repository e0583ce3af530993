"""Reads a user's file into rows, and says what is wrong, in doubt or left out."""

from collections import deque
from collections.abc import Mapping, Sequence
from types import MappingProxyType

from webapp.imports import limits
from webapp.imports.findings import Header, Reading, Statement
from webapp.imports.formats import open_sheets
from webapp.imports.layouts import LAYOUTS, Kind
from webapp.imports.problems import BadFile, Problem
from webapp.imports.sheets import Sheet
from webapp.imports.statement.proof import list_rows, read_statement
from webapp.imports.table import left_out
from webapp.imports.table.body import Body, read_body
from webapp.imports.table.column_values import refine, settle_rivals
from webapp.imports.table.header_checks import header_problems, unit_problems
from webapp.imports.table.header_names import header_key
from webapp.imports.table.headers import TableHeader, find_heading
from webapp.imports.table.origins import settle_origins
from webapp.imports.table.other_rows import Role
from webapp.imports.table.split_names import settle_neighbours
from webapp.imports.table.totals import check_totals, totals_in
from webapp.messages import Message, Plural

__all__ = ["Header", "Problem", "Reading", "header_key", "read_file"]

_NO_CHOICES: Mapping[str, str] = MappingProxyType({})


def read_file(
    kind: Kind,
    content: bytes,
    remembered: Mapping[str, str] = _NO_CHOICES,
    *,
    answers: Mapping[str, str] = _NO_CHOICES,
    account: str = "",
) -> Reading:
    """Read an uploaded table into rows, problems and questions. Never raises on bad content.

    `remembered` maps a `header_key` to the key of a column, or to "" to ignore that header.
    `answers` maps the keys of an earlier reading's questions to the choices made.
    `account` is the one that a statement should be of.
    """
    reading = Reading(
        answers=dict(answers), statement=Statement() if kind is Kind.STATEMENT else None
    )
    sheets: Sequence[Sheet] = ()
    heading = None
    try:
        sheets = open_sheets(content)
        visible = [sheet for sheet in sheets if not sheet.looks.is_hidden]
        heading = settle_rivals(_choose_heading(kind, visible, remembered, reading), reading)
        heading = settle_neighbours(heading, reading)
        _read_table(heading, account, reading)
        if reading.statement:  # done last, to reuse the memory that the entries have freed
            list_rows(reading.statement, reading)
    except BadFile as refusal:
        reading.problems, reading.questions = [refusal.problem], []
    except MemoryError:
        return Reading(problems=[Problem(None, "", limits.TOO_MUCH_WORK)])
    left_out.account_for_sheets(sheets, heading, reading)
    for found in (reading.problems, reading.notices, reading.passed_over):
        found.sort(key=lambda each: each.row or 0)
    return reading


def _choose_heading(
    kind: Kind, sheets: Sequence[Sheet], remembered: Mapping[str, str], reading: Reading
) -> TableHeader:
    headings = _headings(kind, sheets, remembered)
    complete = [heading for heading in headings if not heading.missing]
    filled = {heading.sheet.name: heading for heading in reversed(complete) if heading.sample}
    if len(names := sorted(filled)) > 1:
        asked = Message(
            "The sheets %(names)s each hold such a table. Which is to be imported?", names=names
        )
        choices = {name: Message("Only the sheet “%(name)s”", name=name) for name in names}
        return filled[reading.ask("sheet", asked, choices=choices) or names[0]]
    if complete:
        return next(iter(filled.values()), complete[0])
    _check_kind(kind, sheets, known=len(headings[0].places) if headings else 0)
    if headings:
        return headings[0]
    for sheet in sheets[:1]:
        _check_whole(sheet)
    raise BadFile(
        Message(
            "No header was found. Put a row above the data with at least: %(headers)s.",
            headers=[column.header for column in LAYOUTS[kind].columns if column.required],
        )
    )


def _headings(
    kind: Kind, sheets: Sequence[Sheet], remembered: Mapping[str, str]
) -> list[TableHeader]:
    """Find the header of each sheet that has one, and list the likeliest first."""
    found = filter(None, (find_heading(sheet, LAYOUTS[kind], remembered) for sheet in sheets))
    return sorted(map(refine, found), key=lambda heading: heading.merit, reverse=True)


def _check_kind(wanted: Kind, sheets: Sequence[Sheet], known: int) -> None:
    """Refuse a whole table of another kind, if it explains more than `known` of the headers."""
    for kind in Kind:
        for heading in _headings(kind, sheets, _NO_CHOICES):
            if kind != wanted and not heading.missing and len(heading.places) > known:
                message = Message(
                    "This file looks like “%(found)s”, but “%(wanted)s” is needed here. "
                    "Choose another file.",
                    found=kind,
                    wanted=wanted,
                )
                raise BadFile(message)


def _check_whole(sheet: Sheet) -> None:
    """Walk the whole sheet, so that a limit or a broken quotation raises BadFile early.

    Walking a sheet is far quicker than reading it.
    """
    deque(sheet.lines(), maxlen=0)


def _read_table(heading: TableHeader, account: str, reading: Reading) -> None:
    _check_whole(heading.sheet)
    reading.headers, reading.missing = heading.headers(), heading.missing
    reading.places = {key: heading.name_of(index) for key, index in heading.index_of.items()}
    reading.problems += header_problems(heading)
    if heading.missing:
        return
    body = read_body(heading, reading)
    reading.problems += unit_problems(heading, (line for line, _ in body.others))
    uncounted = body.marks.settle(reading)
    reading.problems += [each for each in body.problems if not uncounted.get(each.row or 0)]
    left_out.account_for_columns(heading, body, reading)
    left_out.account_for_rows(heading, body, reading)
    if reading.statement:
        read_statement(heading, body, uncounted, account, reading)
    else:
        _read_list(heading, body, uncounted, reading)


def _read_list(
    heading: TableHeader, body: Body, uncounted: Mapping[int, object], reading: Reading
) -> None:
    reading.rows = [row for row in body.rows if row.row not in uncounted]
    settle_origins(body, reading)
    if body.has_sections:
        reading.places = {"foreign": "", "organisation": ""} | reading.places
    summing = (line for line, role in body.others if role in (Role.TOTAL, Role.SECTION))
    totals = [total for line in summing for total in totals_in(line, heading)]
    figures = {
        "quantity": [lambda row: row.quantity, lambda row: 1],
        "deposit": [lambda row: row.deposit or 0, lambda row: 1],
    }
    breaks = (line.number for line, _ in body.others)
    if not body.problems and check_totals(
        totals, breaks, [reading.rows, body.rows], figures, reading
    ):
        reading.proof = Plural(
            "%(count)s row; the totals agree.",
            "%(count)s rows; the totals agree.",
            len(reading.rows),
        )
