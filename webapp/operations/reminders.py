"""Reminding investors and agents, once, a working day before a deadline that they have not met."""

from collections.abc import Callable
from datetime import datetime, time
from functools import partial

import sqlalchemy as sa

from webapp.actions.mail import tell_agents, tell_all
from webapp.messages import Message
from webapp.rules.registrations import Status
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step
from webapp.store.base import db, every
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.intake.investor_status import statuses_of
from webapp.store.queries.offering.agents import agent_statuses
from webapp.store.queries.size import sized_call
from webapp.store.registrations import Registration
from webapp.store.site import working_calendar
from webapp.store.sittings import sitting_of
from webapp.store.transactions import transaction
from webapp.store.working_tables import Reminder
from webapp.vietnamese.dates import day_of, in_vietnam

_OF_INVESTORS = (
    Step.REGISTRATION_CLOSES,
    Step.SLIPS_BY_HAND,
    Step.BIDS_ONLINE,
    Step.PAYMENT_CLOSES,
)
_MORNING = time(8)


def queue_reminders() -> None:
    running = sa.select(Offering).filter_by(ended_at=None).where(Offering.announced_at.is_not(None))
    for offering in every(running):
        _remind_investors(offering)
        _remind_agents(offering)


def _is_near(offering: Offering, deadline: datetime) -> bool:
    day_before = working_calendar().add_working(day_of(deadline), -1)
    return in_vietnam(day_before, _MORNING) <= offering.now() < deadline


def _is_sent(offering: Offering, about: str) -> bool:
    return db.session.get(Reminder, (offering.id, about)) is not None


def _once(offering: Offering, about: str, send: Callable[[], None]) -> None:
    with transaction():
        if not _is_sent(offering, about):  # or another process has been quicker
            db.session.add(Reminder(offering_id=offering.id, about=about))
            send()


def _remind_investors(offering: Offering) -> None:
    deadlines = {offering.timetable[step] for step in _OF_INVESTORS if step in offering.timetable}
    if not offering.is_published or offering.is_tied:  # nobody knows yet who must pay
        deadlines.remove(offering.timetable[Step.PAYMENT_CLOSES])
    if rebid := sitting_of(offering, Pending.REBID):
        deadlines.add(rebid.slips_by)
    for deadline in sorted(deadlines):
        # A deadline that is put off is a new one, and gets a reminder of its own.
        about = f"investors {deadline.isoformat()}"
        if _is_near(offering, deadline) and not _is_sent(offering, about):
            ids = sized_call(offering, yet_to_meet, offering, deadline)
            news = Message("A reminder: you have something to do by %(at)s.", at=deadline)
            _once(offering, about, partial(tell_all, offering, news, ids))


def yet_to_meet(offering: Offering, deadline: datetime) -> list[int]:
    """List the ids of the investors with an email address whose next step has this deadline."""
    readers = statuses_of(
        offering, Party.email != "", Registration.status.in_((Status.APPLIED, Status.ACCEPTED))
    )
    return [
        each.registration.id
        for each in readers
        if deadline in (each.position.advice.deadline, each.sums.deadline)
    ]


def _remind_agents(offering: Offering) -> None:
    if not any(agent.email for agent in offering.agents):
        return
    for status in agent_statuses(offering):
        for task in status.tasks:
            about = f"agent {status.agent.id} {task.duty} {task.due.isoformat()}"
            if _is_near(offering, task.last_moment) and not _is_sent(offering, about):
                news = Message(
                    "A reminder: “%(duty)s” is due by %(at)s.", duty=task.duty, at=task.due
                )
                _once(offering, about, partial(tell_agents, offering, news, [status.agent]))
