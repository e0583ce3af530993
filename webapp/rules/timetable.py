"""The dates of a sale: proposed from the session, and checked against the legal periods."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from webapp.messages import N_, Labelled, Message
from webapp.rules.calendar import Calendar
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
    BOXES = "boxes", N_("Sealed boxes reach the organiser")
    SESSION = "session", N_("Session")
    PAYMENT_OPENS = "payment_opens", N_("Payment opens")
    PAYMENT_CLOSES = "payment_closes", N_("Payment closes")


Timetable = Mapping[Step, datetime]
VETTING_STEPS = (Step.DOSSIERS_CLOSE, Step.SUPPLEMENTS_CLOSE, Step.APPROVED_LIST)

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


class Limit(NamedTuple):
    """`step` falls no later than `days` from `since`; negative days are before it."""

    step: Step
    days: int
    working: bool = False
    since: Step = Step.SESSION

    def last_day(self, timetable: Timetable, calendar: Calendar) -> date:
        day = day_of(timetable[self.since])
        if self.working:
            return calendar.add_working(day, self.days)
        day += timedelta(days=self.days)
        return calendar.nearest_working(day, +1) if self.days > 0 else day

    def warning(self, last_day: date) -> Message:
        template = {
            (True, True): N_("The limit is %(days)s working days before “%(since)s”: %(day)s."),
            (True, False): N_("The limit is %(days)s days before “%(since)s”: %(day)s."),
            (False, True): N_("The limit is %(days)s working days after “%(since)s”: %(day)s."),
            (False, False): N_("The limit is %(days)s days after “%(since)s”: %(day)s."),
        }[self.days < 0, self.working]
        return Message(template, days=abs(self.days), since=self.since, day=last_day)


_LIMITS = {
    Method.PUBLIC: [Limit(Step.ANNOUNCE, -22), Limit(Step.TOTALS, -2, working=True)],
    Method.LOT: [
        Limit(Step.ANNOUNCE, -20),
        Limit(Step.DOSSIERS_CLOSE, -15),
        Limit(Step.SUPPLEMENTS_CLOSE, -12),
        Limit(Step.APPROVED_LIST, -7),
        Limit(Step.REGISTRATION_CLOSES, -3, working=True),
        Limit(Step.TOTALS, -2, working=True),
        Limit(Step.PAYMENT_CLOSES, 7),
    ],
    Method.NEGOTIATED: [Limit(Step.TOTALS, 1, working=True, since=Step.REGISTRATION_CLOSES)],
}

# Each step, and one that it cannot come after; later steps first.
_ORDER = [
    (Step.PAYMENT_OPENS, Step.PAYMENT_CLOSES),
    (Step.SESSION, Step.PAYMENT_OPENS),
    (Step.BOXES, Step.SESSION),
    (Step.SLIPS_BY_HAND, Step.BOXES),
    (Step.SLIPS_BY_POST, Step.BOXES),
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


def propose(method: Method, session: datetime, calendar: Calendar) -> dict[Step, datetime]:
    """The regulation's own distances, moved off days of rest and inside every limit."""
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

    def bring_forward(step: Step, last_day: date) -> None:
        if day_of(timetable[step]) > last_day:
            timetable[step] = _on(calendar.nearest_working(last_day, -1), timetable[step])

    for limit in _LIMITS[method]:
        bring_forward(limit.step, limit.last_day(timetable, calendar))
    for earlier, later in _ORDER:
        if gap := _LEAST_GAPS.get((earlier, later)):
            bring_forward(earlier, calendar.add_working(day_of(timetable[later]), -gap))
        elif timetable[earlier] > timetable[later]:
            bring_forward(earlier, day_of(timetable[later]) - timedelta(days=1))
    return timetable


def propose_follow_on(session: datetime, calendar: Calendar) -> dict[Step, datetime]:
    """A negotiated sale of refused shares: 2 working days to register, and 2 to pay."""
    timetable = propose(Method.NEGOTIATED, session, calendar)
    opens = calendar.add_working(day_of(timetable[Step.REGISTRATION_CLOSES]), -1)
    for step in (Step.ANNOUNCE, *VETTING_STEPS, Step.REGISTRATION_OPENS):
        timetable[step] = in_vietnam(opens, time(8))
    paid_by = calendar.add_working(day_of(session), 2)
    timetable[Step.PAYMENT_CLOSES] = _on(paid_by, timetable[Step.PAYMENT_CLOSES])
    return timetable


def _on(day: date, moment: datetime) -> datetime:
    return in_vietnam(day, moment.astimezone(VIETNAM).time())


def steps(*, vetted: bool) -> list[Step]:
    return [step for step in Step if vetted or step not in VETTING_STEPS]


def disorder(timetable: Timetable) -> dict[Step, Message]:
    """Dates in an impossible order, among the steps that `timetable` has."""
    return {
        earlier: Message("This cannot be after “%(step)s”.", step=later)
        for earlier, later in _ORDER
        if earlier in timetable and later in timetable and timetable[earlier] > timetable[later]
    }


def warnings(
    method: Method, timetable: Timetable, calendar: Calendar
) -> Iterator[tuple[Step, Message]]:
    """Dates that the organiser may keep, but that break a limit or fall on a day of rest."""
    for limit in _LIMITS[method]:
        last_day = limit.last_day(timetable, calendar)
        if limit.step in timetable and day_of(timetable[limit.step]) > last_day:
            yield limit.step, limit.warning(last_day)
    for step, moment in timetable.items():
        if not calendar.is_working(day_of(moment)):
            yield step, Message("%(day)s is a day of rest.", day=day_of(moment))
