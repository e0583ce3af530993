"""Changing an offering's dates, and moving a rehearsal's clock."""

from collections.abc import Iterator
from datetime import datetime

from webapp.actions.acts import Actor, perform
from webapp.actions.offering.notices import editing
from webapp.actions.permits import Act
from webapp.actions.session.older_data import issue_papers_owed
from webapp.messages import Message, Refused, refuse_if_any
from webapp.rules.periods import LONGEST, Periods
from webapp.rules.presets import usual_periods
from webapp.rules.stages import Stage
from webapp.rules.timetable import (
    Step,
    Timetable,
    disorder,
    from_publication,
    not_before,
    paying_from,
    propose,
    steps,
)
from webapp.store.offerings import Offering
from webapp.store.online_bids import closed_box
from webapp.store.site import working_calendar

# Before the session nobody is judged late by these, so they can move even when they have passed.
_ALWAYS_MOVABLE = (Step.TOTALS, Step.BOXES, Step.SESSION, Step.PAYMENT_OPENS, Step.PAYMENT_CLOSES)


def check_session_date(offering: Offering, session: datetime) -> None:
    if session <= offering.now():
        raise Refused("Choose a time in the future.", field="session")


def fitted(offering: Offering, timetable: Timetable) -> Timetable:
    """Return the timetable with only the steps that this offering has."""
    own = steps(
        vetted=offering.is_vetted,
        by_post=offering.takes_post,
        on_slips=offering.has_slips,
        online=offering.takes_online_bids,
    )
    return {step: timetable[step] for step in own}


def proposed(offering: Offering, session: datetime) -> Timetable:
    dates = propose(offering.terms.method, session, working_calendar(), offering.periods)
    if offering.terms.is_fixed:  # no time is needed for slips
        dates[Step.REGISTRATION_CLOSES] = min(dates[Step.SLIPS_BY_HAND], dates[Step.TOTALS])
    return still_ahead(offering, dates)


def still_ahead(offering: Offering, dates: Timetable) -> Timetable:
    """Fit proposed dates to the offering. A draft gets none that has passed."""
    dates = fitted(offering, dates)
    return dates if offering.announced_at else not_before(offering.now(), dates, working_calendar())


def edit_periods(actor: Actor, offering: Offering, periods: Periods, notice: str = "") -> None:
    """Change an offering's periods.

    No date moves, except the payment dates when their period runs from publication.
    """
    with editing(actor, offering, notice):
        set_periods(offering, periods)
        if to_pay := from_publication(offering.periods):
            current = offering.timetable
            dates = paying_from(current[Step.SESSION], to_pay, current, working_calendar())
            if offering.announced_at and dates[Step.PAYMENT_CLOSES] < current[Step.PAYMENT_CLOSES]:
                at = current[Step.PAYMENT_CLOSES]
                fault = Message("An announced date can only be put off, from %(at)s.", at=at)
                raise Refused(fault, field=Step.PAYMENT_CLOSES)
            offering.timetable = {**current, **dates}


def set_periods(offering: Offering, periods: Periods) -> None:
    too_long = Message("Enter a number from 0 to %(most)s.", most=LONGEST)
    refuse_if_any({name: too_long for name, p in periods.items() if p and abs(p.days) > LONGEST})
    usual, wanted = usual_periods(offering.terms.method), {**offering.periods, **periods}
    offering.own_periods = {n: each for n, each in wanted.items() if each != usual.get(n)}


def edit_timetable(
    actor: Actor, offering: Offering, timetable: Timetable, notice: str = ""
) -> None:
    with editing(actor, offering, notice, Act.POSTPONE):
        issue_papers_owed(offering)
        timetable = fitted(offering, {**offering.timetable, **timetable})
        faults = disorder(timetable)
        if offering.stage is not Stage.DRAFT:
            faults |= dict(_not_postponements(offering, timetable))
        refuse_if_any({step.value: fault for step, fault in faults.items()})
        offering.timetable = timetable


def propose_move(offering: Offering, session: datetime) -> Timetable:
    """Propose a timetable for a new session time.

    Once the offering is announced, only dates that can still move do so, and only to later.
    """
    check_session_date(offering, session)
    current = offering.timetable
    dates = proposed(offering, session)
    if offering.opened_at:
        raise Refused("The session has been opened.", field="session")
    if offering.announced_at:
        if session <= current[Step.SESSION]:
            at = current[Step.SESSION]
            raise Refused(
                "An announced date can only be put off, from %(at)s.", field="session", at=at
            )
        movable = [s for s in current if _can_move(offering, s)]
        dates = {step: max(dates[step], current[step]) for step in movable}
    return {**current, **dates}


def _can_move(offering: Offering, step: Step) -> bool:
    if step is Step.BIDS_ONLINE:  # also once it has passed, in case the site was jammed
        return not offering.opened_at and closed_box(offering) is None
    if offering.opened_at is None:
        return step in _ALWAYS_MOVABLE or not offering.is_past(step)
    # A long session must not eat up the winners' time to pay.
    return step is Step.PAYMENT_CLOSES and not (offering.is_published and offering.is_past(step))


def _not_postponements(offering: Offering, timetable: Timetable) -> Iterator[tuple[Step, Message]]:
    for step, before in offering.timetable.items():
        if timetable[step] < before:
            yield step, Message("An announced date can only be put off, from %(at)s.", at=before)
        elif timetable[step] > before and not _can_move(offering, step):
            yield step, Message("This can no longer move from %(at)s.", at=before)


def move_clock(actor: Actor, offering: Offering, to: datetime) -> None:
    with perform(Act.MOVE_CLOCK, actor, offering):
        if not offering.rehearsal:
            raise Refused("A real offering's clock never moves.")
        now = offering.now()
        if to < now:
            raise Refused("The clock only moves forward, from %(now)s.", field="to", now=now)
        offering.clock_offset += int((to - now).total_seconds())
