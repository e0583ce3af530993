"""Deadlines across all offerings."""

from datetime import datetime, timedelta

import sqlalchemy as sa

from webapp.rules.timetable import Step
from webapp.store import clock
from webapp.store.base import every
from webapp.store.offerings import Offering


def passed_only_in_journal() -> list[tuple[Offering, Step, datetime]]:
    """List the deadlines that would lie ahead again if the site's time went back to the clock's."""
    return [
        (offering, step, at)
        for offering in every(sa.select(Offering).filter_by(ended_at=None).order_by(Offering.id))
        for step, at in offering.timetable.items()
        if clock.now() + timedelta(seconds=offering.clock_offset) <= at < offering.now()
    ]
