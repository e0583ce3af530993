"""Reading the journal."""

from datetime import date, time, timedelta
from typing import NamedTuple

import sqlalchemy as sa

from webapp.rules.stages import IN_SESSION
from webapp.store.base import every
from webapp.store.journal import JournalEntry
from webapp.store.offerings import Offering
from webapp.vietnamese.dates import in_vietnam


class JournalFilter(NamedTuple):
    offering_id: int | None = None
    act: str | None = None
    staff_id: int | None = None
    subject: str = ""
    first_day: date | None = None
    last_day: date | None = None

    def query(self) -> sa.Select[JournalEntry]:
        wanted = self._replace(subject=self.subject.replace(" ", ""))  # papers group the digits
        equal = {
            name: value for name, value in zip(self._fields[:4], wanted, strict=False) if value
        }
        query = sa.select(JournalEntry).filter_by(**equal)
        if self.first_day:
            query = query.where(JournalEntry.at >= in_vietnam(self.first_day, time.min))
        if self.last_day:
            next_day = self.last_day + timedelta(days=1)
            query = query.where(JournalEntry.at < in_vietnam(next_day, time.min))
        return query


def offerings_in_session() -> set[int]:
    """Return the ids of the offerings in session, whose prices are still secret.

    A ruling's reason may quote a price, so the journal withholds these offerings' reasons.
    """
    return set(every(sa.select(Offering.id).where(Offering.reached.in_(IN_SESSION))))
