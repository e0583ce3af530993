"""The one source of the time. A rehearsal adds its own offset: see `Offering.now`."""

from datetime import UTC, datetime


def now() -> datetime:
    """To the second, as deadlines are: the whole of 16:00:00 is still on time."""
    return datetime.now(UTC).replace(microsecond=0)
