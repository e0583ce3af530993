"""The days of rest."""

from datetime import date

import sqlalchemy as sa

from webapp.actions import announcing
from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.store.base import first
from webapp.store.site import CalendarDay


def set_holiday(actor: Actor, day: date, name: str) -> None:
    """Make `day` a holiday called `name`, or an ordinary day if `name` is empty."""
    with perform(Act.EDIT_CALENDAR, actor) as deed:
        row = first(sa.select(CalendarDay).filter_by(day=day)) or CalendarDay(day=day)
        row.holiday = name
        deed.creates(row)
        announcing.follow_site_change()
