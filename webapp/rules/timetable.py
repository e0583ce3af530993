"""The dates of a sale: proposed from the session, and checked against the legal periods."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta

from webapp.messages import N_, Labelled, Message
from webapp.rules.calendar import Calendar
from webapp.rules.periods import Period, Periods, Since, working_days
from webapp.rules.terms import Method
from webapp.vietnamese.dates import VIETNAM, day_of, in_vietnam


class Step(Labelled):
    ANNOUNCE = "announce", N_("Announcement")
    DOSSIERS_CLOSE = "dossiers_close", N_("Vetting dossiers close")
    SUPPLEMENTS_CLOSE = "supplements_close", N_("Supplements close")
    APPROVED_LIST = "approved_list", N_("Approved list published")
    REGISTRATION_OPENS = "registration_opens", N_("Registration opens")
    REGISTRATION_CLOSES = "registration_closes", N_("Registration and deposits close")
    TOTALS = "totals", N_("Registration totals published")
    SLIPS_BY_POST = "slips_by_post", N_("Last moment for slips by post")
    SLIPS_BY_HAND = "slips_by_hand", N_("Last moment for slips by hand")
    BIDS_ONLINE = "bids_online", N_("Last moment for online bids")
    BOXES = "boxes", N_("Sealed boxes reach the organiser")
    SESSION = "session", N_("Session")
    PAYMENT_OPENS = "payment_opens", N_("Payment opens")
    PAYMENT_CLOSES = "payment_closes", N_("Payment closes")


Timetable = Mapping[Step, datetime]
VETTING_STEPS = (Step.DOSSIERS_CLOSE, Step.SUPPLEMENTS_CLOSE, Step.APPROVED_LIST)
_HOURS = (time(11), time(15, 30))  # for deadlines that have to be moved
_OPENINGS = (Step.ANNOUNCE, Step.REGISTRATION_OPENS)

# What each regulation chose: days from the session and the time of day, or, on the
# session's own day, the distance from it.
_DISTANCES: dict[Method, dict[Step, tuple[int, time] | timedelta]] = {
    Method.PUBLIC: {
        Step.ANNOUNCE: (-30, time(8)),
        Step.DOSSIERS_CLOSE: (-22, time(16)),
        Step.SUPPLEMENTS_CLOSE: (-18, time(16)),
        Step.APPROVED_LIST: (-15, time(8)),
        Step.REGISTRATION_OPENS: (-30, time(8, 30)),
        Step.REGISTRATION_CLOSES: (-8, time(15, 30)),
        Step.TOTALS: (-2, time(16)),
        Step.SLIPS_BY_POST: (-2, time(16)),
        Step.SLIPS_BY_HAND: (-2, time(16)),
        Step.BOXES: (-1, time(16)),
        Step.PAYMENT_OPENS: (3, time(8)),
        Step.PAYMENT_CLOSES: (32, time(16)),
    },
    Method.LOT: {
        Step.ANNOUNCE: (-20, time(8)),
        Step.DOSSIERS_CLOSE: (-15, time(16)),
        Step.SUPPLEMENTS_CLOSE: (-13, time(16)),
        Step.APPROVED_LIST: (-8, time(8)),
        Step.REGISTRATION_OPENS: (-8, time(8)),
        Step.REGISTRATION_CLOSES: (-6, time(16)),
        Step.TOTALS: (-2, time(16)),
        Step.SLIPS_BY_POST: timedelta(minutes=-30),
        Step.SLIPS_BY_HAND: timedelta(minutes=-30),
        Step.BOXES: timedelta(minutes=-15),
        Step.PAYMENT_OPENS: (1, time(8)),
        Step.PAYMENT_CLOSES: (7, time(16)),
    },
    Method.NEGOTIATED: {
        Step.ANNOUNCE: (-9, time(8)),
        Step.DOSSIERS_CLOSE: (-7, time(16)),
        Step.SUPPLEMENTS_CLOSE: (-4, time(16)),
        Step.APPROVED_LIST: (-2, time(8)),
        Step.REGISTRATION_OPENS: (-9, time(8)),
        Step.REGISTRATION_CLOSES: (-2, time(15, 30)),
        Step.TOTALS: (-1, time(16)),
        Step.SLIPS_BY_POST: timedelta(minutes=-60),
        Step.SLIPS_BY_HAND: timedelta(minutes=-30),
        Step.BOXES: timedelta(minutes=-15),
        Step.PAYMENT_OPENS: timedelta(minutes=60),
        Step.PAYMENT_CLOSES: (5, time(16)),
    },
}


# Each step falls no later than the end of its period.
LIMITS: dict[Method, dict[str, Period]] = {
    Method.PUBLIC: {Step.ANNOUNCE: Period(-22), Step.TOTALS: working_days(-2)},
    Method.LOT: {
        Step.ANNOUNCE: Period(-20),
        Step.DOSSIERS_CLOSE: Period(-15),
        Step.SUPPLEMENTS_CLOSE: Period(-12),
        Step.APPROVED_LIST: Period(-7),
        Step.REGISTRATION_CLOSES: working_days(-3),
        Step.TOTALS: working_days(-2),
        Step.PAYMENT_CLOSES: Period(7),
    },
    Method.NEGOTIATED: {Step.TOTALS: working_days(1, Since.REGISTRATION)},
}

# Each step, and one that it cannot come after; later steps first.
_ORDER = [
    (Step.PAYMENT_OPENS, Step.PAYMENT_CLOSES),
    (Step.SESSION, Step.PAYMENT_OPENS),
    (Step.BOXES, Step.SESSION),
    (Step.SLIPS_BY_HAND, Step.BOXES),
    (Step.SLIPS_BY_POST, Step.BOXES),
    (Step.BIDS_ONLINE, Step.SESSION),
    (Step.REGISTRATION_CLOSES, Step.BIDS_ONLINE),
    (Step.TOTALS, Step.SESSION),
    (Step.REGISTRATION_CLOSES, Step.TOTALS),
    (Step.REGISTRATION_CLOSES, Step.SLIPS_BY_HAND),
    (Step.REGISTRATION_CLOSES, Step.SLIPS_BY_POST),
    (Step.REGISTRATION_OPENS, Step.REGISTRATION_CLOSES),
    (Step.APPROVED_LIST, Step.REGISTRATION_CLOSES),
    (Step.SUPPLEMENTS_CLOSE, Step.APPROVED_LIST),
    (Step.DOSSIERS_CLOSE, Step.SUPPLEMENTS_CLOSE),
    (Step.ANNOUNCE, Step.DOSSIERS_CLOSE),
    (Step.ANNOUNCE, Step.REGISTRATION_OPENS),
]

# The working days that a proposal leaves between two steps, so that a weekend or Tết
# does not swallow the period between them.
_LEAST_GAPS = {
    (Step.REGISTRATION_OPENS, Step.REGISTRATION_CLOSES): 2,
    (Step.APPROVED_LIST, Step.REGISTRATION_CLOSES): 2,
    (Step.SUPPLEMENTS_CLOSE, Step.APPROVED_LIST): 1,
    (Step.DOSSIERS_CLOSE, Step.SUPPLEMENTS_CLOSE): 1,
    (Step.ANNOUNCE, Step.DOSSIERS_CLOSE): 1,
}


def last_day(period: Period, timetable: Timetable, calendar: Calendar) -> date:
    """Return the last day of `period` in this timetable.

    The result is assumed to be published on the day of the session.
    """
    session = day_of(timetable[Step.SESSION])
    events = {
        Since.REGISTRATION: day_of(timetable[Step.REGISTRATION_CLOSES]),
        Since.SESSION: session,
        Since.PUBLICATION: session,
    }
    day = period.end(events, calendar)
    return calendar.nearest_working(day, +1) if period.days > 0 else day


def _limits(periods: Periods) -> Iterator[tuple[Step, Period]]:
    return ((step, period) for step in Step if (period := periods.get(step)))


def from_publication(periods: Periods) -> Period | None:
    """Return the payment period if it runs from the result's publication, or else None."""
    period = periods.get(Step.PAYMENT_CLOSES)
    return period if period and period.since is Since.PUBLICATION else None


def paying_from(
    start: datetime, period: Period, timetable: Timetable, calendar: Calendar
) -> dict[Step, datetime]:
    """Return the opening and closing times of a payment period that begins at `start`."""
    closes = calendar.nearest_working(period.end({period.since: day_of(start)}, calendar), +1)
    return {
        Step.PAYMENT_OPENS: start,
        Step.PAYMENT_CLOSES: max(_on(closes, timetable[Step.PAYMENT_CLOSES]), start),
    }


def propose(
    method: Method, session: datetime, calendar: Calendar, periods: Periods | None = None
) -> dict[Step, datetime]:
    """Propose a timetable around the session, with the intervals of the method's regulation.

    Dates are moved off days of rest, and brought inside every limit in `periods`.
    """
    periods = periods or LIMITS[method]
    timetable = {Step.SESSION: session}
    for step, distance in _DISTANCES[method].items():
        if isinstance(distance, timedelta):
            timetable[step] = session + distance
        else:
            days, clock = distance
            day = day_of(session) + timedelta(days=days)
            timetable[step] = in_vietnam(
                calendar.nearest_working(day, 1 if days > 0 else -1), clock
            )

    def bring_forward(step: Step, latest: date) -> None:
        if day_of(timetable[step]) > latest:
            timetable[step] = _on(calendar.nearest_working(latest, -1), timetable[step])

    timetable[Step.BIDS_ONLINE] = timetable[Step.SLIPS_BY_HAND]
    if to_pay := from_publication(periods):
        timetable |= paying_from(session, to_pay, timetable, calendar)
    for step, period in _limits(periods):
        bring_forward(step, last_day(period, timetable, calendar))
    for earlier, later in _ORDER:
        if gap := _LEAST_GAPS.get((earlier, later)):
            bring_forward(earlier, calendar.add_working(day_of(timetable[later]), -gap))
        elif timetable[earlier] > timetable[later]:
            bring_forward(earlier, day_of(timetable[later]) - timedelta(days=1))
    return timetable


def propose_negotiated_timetable(session: datetime, calendar: Calendar) -> dict[Step, datetime]:
    """Propose the timetable for a negotiated sale of refused shares.

    It allows 2 working days to register, and 2 to pay.
    """
    timetable = propose(Method.NEGOTIATED, session, calendar)
    opens = calendar.add_working(day_of(timetable[Step.REGISTRATION_CLOSES]), -1)
    for step in (Step.ANNOUNCE, *VETTING_STEPS, Step.REGISTRATION_OPENS):
        timetable[step] = in_vietnam(opens, time(8))
    paid_by = calendar.add_working(day_of(session), 2)
    timetable[Step.PAYMENT_CLOSES] = _on(paid_by, timetable[Step.PAYMENT_CLOSES])
    return timetable


def not_before(now: datetime, timetable: Timetable, calendar: Calendar) -> dict[Step, datetime]:
    """Bring the dates that have passed into the time that is left, in the same order.

    A step that opens something comes as soon as it can. The others share the working hours up to
    the first date that is still ahead.
    """
    passed = sorted((it for it in timetable if timetable[it] < now), key=timetable.__getitem__)
    deadlines = [step for step in passed if step not in _OPENINGS]
    ahead = min((each for each in timetable.values() if each >= now), default=now)
    days = (day_of(now) + timedelta(days=n) for n in range((day_of(ahead) - day_of(now)).days + 1))
    hours = (
        in_vietnam(day, clock) for day in filter(calendar.is_working, days) for clock in _HOURS
    )
    free = [each for each in hours if now < each <= ahead] or [ahead]
    at, moved = now.replace(second=0, microsecond=0), dict(timetable)
    for step in passed:
        if step in deadlines:
            at = free[((deadlines.index(step) + 1) * len(free) - 1) // len(deadlines)]
        moved[step] = at
    return moved


def _on(day: date, moment: datetime) -> datetime:
    return in_vietnam(day, moment.astimezone(VIETNAM).time())


def steps(
    *, vetted: bool, by_post: bool = True, on_slips: bool = True, online: bool = False
) -> list[Step]:
    absent = VETTING_STEPS * (not vetted) + (Step.SLIPS_BY_POST,) * (not by_post)
    absent += (Step.SLIPS_BY_HAND, Step.BOXES) * (not on_slips) + (Step.BIDS_ONLINE,) * (not online)
    return [step for step in Step if step not in absent]


def disorder(timetable: Timetable) -> dict[Step, Message]:
    """Return a message for each step that is dated after a step which it must precede."""
    return {
        earlier: Message("This cannot be after “%(step)s”.", step=later)
        for earlier, later in _ORDER
        if earlier in timetable and later in timetable and timetable[earlier] > timetable[later]
    }


def warnings(
    periods: Periods, timetable: Timetable, calendar: Calendar
) -> Iterator[tuple[Step, Message]]:
    """Yield a warning for each date that breaks a limit or falls on a day of rest.

    The organiser may keep such dates.
    """
    for step, period in _limits(periods):
        latest = last_day(period, timetable, calendar)
        if step in timetable and day_of(timetable[step]) > latest:
            yield (
                step,
                Message("The limit is %(period)s: %(day)s.", period=period.spelled(), day=latest),
            )
    for step, moment in timetable.items():
        if not calendar.is_working(day_of(moment)):
            yield step, Message("%(day)s is a day of rest.", day=day_of(moment))


def last_moment_for_slips(timetable: Timetable) -> datetime:
    by_hand = timetable.get(Step.SLIPS_BY_HAND, timetable[Step.REGISTRATION_CLOSES])
    return max(by_hand, timetable.get(Step.SLIPS_BY_POST, by_hand))


def last_moment_for_bids(timetable: Timetable) -> datetime:
    on_paper = last_moment_for_slips(timetable)
    return max(on_paper, timetable.get(Step.BIDS_ONLINE, on_paper))
