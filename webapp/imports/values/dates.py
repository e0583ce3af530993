"""Dates and times in cells, and how each was written, which says how it may have gone wrong."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from enum import Enum, auto
from typing import NamedTuple

from webapp.imports.problems import BadCell
from webapp.imports.sheets import Cell
from webapp.imports.values.cells import quoted, shown
from webapp.messages import Message
from webapp.vietnamese.dates import VIETNAM, read_date

_DATE_AND_DOCUMENT = re.compile(r"(\S{8,11}(?: \d\d?:[\d:]+)?)(?: ?/ ?| - | )(\w[\w ./-]{3,})")
_TIME_FIRST = re.compile(r"^(\d\d?:[\d:]+)(?: -)? (\S+)$")
_NUMBERED = re.compile(r"(\d\d?)([/.-])(\d\d?)\2(\d{4}|\d\d)\b(.*)")
_NAMED_MONTH = re.compile(
    r"(?:(?P<day>\d\d?)[ /-])?(?P<month>[a-z]{3})[a-z]*\.?(?(day)|[ -](?P<late_day>\d\d?),?)"
    r"[ /-](?P<year>\d{4}|\d\d)\b(?P<rest>.*)",
    re.IGNORECASE,
)
_VIETNAMESE_MONTH = re.compile(
    r"^(?:ngày )?(\d\d?) (?:thg|tháng) ?(\d\d?),? (?:năm )?(\d{4})", re.IGNORECASE
)
_PACKED = re.compile(r"(20\d\d)(\d\d)(\d\d)( .*|)")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_EXCEL_EPOCH = datetime.fromisoformat("1899-12-30")
_EXCEL_DAYS = range(36526, 54789)  # the years 2000 to 2049: any other number is hardly a date


class Written(Enum):
    BEYOND_DOUBT = auto()  # year first, or with the month's name
    DAY_FIRST = auto()
    MONTH_FIRST = auto()  # read day first, it would not be a valid date
    BY_EXCEL = auto()  # stored as a date by Excel, which may have swapped day and month


class Moment(NamedTuple):
    day: date
    clock: time | None
    written: Written
    document: str = ""


def read_day(cell: Cell) -> date:
    moment = _read(cell)
    if moment.written is Written.MONTH_FIRST:
        raise not_a_date(cell)
    return moment.day


def read_moment(cell: Cell) -> Moment:
    """Read a statement's date, which may share its cell with a time and a document number."""
    try:
        return _read(cell)
    except BadCell:
        shared = _DATE_AND_DOCUMENT.fullmatch(shown(cell))
        if not shared:
            raise
        return _read(shared[1])._replace(document=shared[2])


def moment_in(cell: Cell) -> Moment | None:
    try:
        return _read(cell)
    except BadCell:
        return None


def read_clock(cell: Cell) -> time | None:
    text = shown(cell)
    if re.fullmatch(r"[0-9]{5,6}", text):
        text = re.sub(r"(..)(..)(..)", r"\1:\2:\3", text.zfill(6))
    if moment := moment_in(f"01/01/2000 {text}") or moment_in(cell):
        return moment.clock
    raise BadCell(Message("“%(value)s” is not a time. Write it like 14:30.", value=quoted(cell)))


def swapped(day: date) -> date | None:
    return day.replace(month=day.day, day=day.month) if day.day <= 12 else None


def not_a_date(cell: Cell) -> BadCell:
    return BadCell(
        Message(
            "“%(value)s” is not a date. Write it day first, like 24/11/2020.", value=quoted(cell)
        )
    )


def _read(cell: Cell) -> Moment:
    for text, written in _spellings(cell):
        try:
            day, clock = read_date(text)
        except ValueError:
            continue
        # Excel and banks write midnight for a date whose time they do not know.
        return Moment(day, None if clock == time.min else clock, written)
    raise not_a_date(cell)


def _spellings(cell: Cell) -> list[tuple[str, Written]]:
    """List the dates that the cell may mean, the likeliest first, as texts for `read_date`."""
    text = shown(cell)
    if isinstance(cell, date):
        return [(text, Written.BY_EXCEL)]
    text = _VIETNAMESE_MONTH.sub(r"\1/\2/\3", text.removesuffix("+07:00"))
    if text.endswith("Z"):
        with suppress(ValueError, OverflowError):
            text = f"{datetime.fromisoformat(text).astimezone(VIETNAM):%Y-%m-%d %H:%M:%S}"
    if found := _NUMBERED.fullmatch(text) or _NUMBERED.fullmatch(
        text := _TIME_FIRST.sub(r"\2 \1", text)
    ):
        first, _, second, year, rest = found.groups()
        rest = _in_full(year) + rest
        return [
            (f"{first}/{second}/{rest}", Written.DAY_FIRST),
            (f"{second}/{first}/{rest}", Written.MONTH_FIRST),
        ]
    if re.fullmatch(r"[0-9]{5}(?:\.[0-9]+)?", text) and int(float(text)) in _EXCEL_DAYS:
        return [(shown(_EXCEL_EPOCH + timedelta(days=float(text))), Written.BY_EXCEL)]
    if (found := _NAMED_MONTH.fullmatch(text)) and found["month"].lower() in _MONTHS:
        day, month = found["day"] or found["late_day"], _MONTHS.index(found["month"].lower()) + 1
        text = f"{day}/{month}/{_in_full(found['year'])}{found['rest']}"
    elif found := _PACKED.fullmatch(text):
        text = found.expand(r"\1-\2-\3\4")
    return [(text, Written.BEYOND_DOUBT)]


def _in_full(year: str) -> str:
    return year if len(year) == 4 else ("20" if year < "50" else "19") + year
