"""What belongs to the whole site: the organiser, its agents and its calendar."""

import re
from datetime import date

import holidays
import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from webapp.rules.calendar import Calendar
from webapp.store.base import Row, Text, Whole, db, every, one_with


class Site(Row):
    __tablename__ = "site"

    organiser: Mapped[str]
    place: Mapped[str]  # the town that papers are dated at
    address: Mapped[Text]
    phone: Mapped[Text]
    totp_required: Mapped[bool] = mapped_column(default=False)
    retention_days: Mapped[int] = mapped_column(default=3650)
    qr_cap: Mapped[Whole | None]  # None stands for `vietqr.INSTANT_CAP`
    logo: Mapped[bytes | None] = mapped_column(deferred=True)  # a small PNG
    logo_sha256: Mapped[str | None]
    demo: Mapped[bool] = mapped_column(default=False)


def find_site() -> Site | None:
    """Return the site's row, or None until the first administrator has set the site up.

    The row is cached in the database session.
    """
    held = db.session.info
    site = held["site"] = held.get("site") or one_with(Site)
    return site


def the_site() -> Site:
    site = find_site()
    assert site, "the site is set up before anything else is stored"
    return site


class HasBankAccount:
    """The columns of the bank account that investors pay into."""

    bank_name: Mapped[Text]
    bank_account: Mapped[Text]
    account_holder: Mapped[Text]


class Agent(HasBankAccount, Row):
    __tablename__ = "agents"

    name: Mapped[str] = mapped_column(unique=True)
    code: Mapped[str | None]
    email: Mapped[str | None]
    place: Mapped[Text]  # the town that its papers are dated at; if empty, the site's
    phone: Mapped[Text]
    branches: Mapped[Text]  # one counter a line, with its address

    @property
    def branch_names(self) -> list[str]:
        """The branches' names without their addresses, so a branch that moves keeps its staff."""
        lines = filter(None, self.branches.splitlines())
        return list(dict.fromkeys(line.partition(":")[0].strip() or line for line in lines))

    @property
    def subject(self) -> str:
        return f"#{self.id}"


def all_agents() -> list[Agent]:
    return every(sa.select(Agent).order_by(Agent.id))


class CalendarDay(Row):
    """A day that staff have made a holiday or a working day, overriding the `holidays` library."""

    __tablename__ = "calendar_days"

    day: Mapped[date] = mapped_column(unique=True)
    holiday: Mapped[Text]  # its name; empty when the day is worked after all

    @property
    def subject(self) -> str:
        return self.day.isoformat()


class Holidays:
    """The days of rest of any year."""

    def __init__(self, language: str = "vi") -> None:
        self._language = "vi" if language == "vi" else "en_US"
        self._edits = {row.day: row.holiday for row in every(sa.select(CalendarDay))}
        self._years: dict[int, dict[date, str]] = {}

    def of_year(self, year: int) -> dict[date, str]:
        if year not in self._years:
            known = holidays.country_holidays("VN", years=year, language=self._language)
            named = {day: self._day_first(name) for day, name in known.items()}
            days = sorted((named | self._edits).items())
            self._years[year] = {day: name for day, name in days if name and day.year == year}
        return self._years[year]

    def _day_first(self, name: str) -> str:
        """Put the day first in any date in a holiday's name. The library's English does not."""
        return name if self._language == "vi" else re.sub(r"(\d\d)/(\d\d)/", r"\2/\1/", name)

    def __contains__(self, day: object) -> bool:
        return isinstance(day, date) and day in self.of_year(day.year)


def working_calendar() -> Calendar:
    return Calendar(Holidays())
