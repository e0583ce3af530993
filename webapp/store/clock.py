"""The machine's time. Deadlines go by `Offering.now`, which never runs backwards."""

from datetime import UTC, date, datetime

from webapp.vietnamese.dates import day_of


def now() -> datetime:
    """Return the time in whole seconds, so that all of 16:00:00 meets a deadline of 16:00."""
    return datetime.now(UTC).replace(microsecond=0)


def today() -> date:
    """Return today's date in Vietnam."""
    return day_of(now())
