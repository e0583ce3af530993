"""Dates and times, day first and in Vietnam's zone whatever the machine's."""

import re
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

from webapp.vietnamese.text import clean

VIETNAM = ZoneInfo("Asia/Ho_Chi_Minh")

_TIME = (
    r"(?:(?:,? |T)(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?"
    r"(?: ?(?P<half>AM|PM|SA|CH))?)?"
)
_SPELLINGS = [
    re.compile(day + _TIME, re.ASCII | re.IGNORECASE)
    for day in (
        r"(?P<day>\d\d?)([/.-])(?P<month>\d\d?)\2(?P<year>(?:19|20)\d\d)",
        r"(?P<day>\d\d)(?P<month>\d\d)(?P<year>(?:19|20)\d\d)",
        r"(?P<year>(?:19|20)\d\d)([/.-])(?P<month>\d\d?)\2(?P<day>\d\d?)",
    )
]


def read_date(text: str) -> tuple[date, time | None]:
    """Read the day that `text` spells, and its time if it has one. Raises ValueError."""
    cleaned = clean(text)
    match = next(filter(None, (spelling.fullmatch(cleaned) for spelling in _SPELLINGS)), None)
    if not match:
        raise ValueError(f"not a date: {text!r}")
    day = date(int(match["year"]), int(match["month"]), int(match["day"]))
    if match["hour"] is None:
        return day, None
    hour = int(match["hour"])
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"].upper() in ("PM", "CH") else 0)
    return day, time(hour, int(match["minute"]), int(match["second"] or 0))


def in_vietnam(day: date, clock: time) -> datetime:
    return datetime.combine(day, clock, VIETNAM)


def day_of(moment: datetime) -> date:
    return moment.astimezone(VIETNAM).date()


def write_date(day: date) -> str:
    return f"{day_of(day) if isinstance(day, datetime) else day:%d/%m/%Y}"


def write_moment(moment: datetime) -> str:
    """Write a time like `02/12/2020 14:30`, with seconds only when there are any."""
    return f"{moment.astimezone(VIETNAM):%d/%m/%Y %H:%M:%S}".removesuffix(":00")
