"""A period: so many days before or after an event of the sale."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any, NamedTuple

from webapp.messages import N_, Labelled, Message, Plural
from webapp.rules.calendar import Calendar

LONGEST = 365  # days


class Since(Labelled):
    REGISTRATION = "registration", N_("registration closes")
    SESSION = "session", N_("the session")
    PUBLICATION = "publication", N_("the result is published")
    PAYMENTS = "payments", N_("payments close")


class Period(NamedTuple):
    days: int  # negative before the event
    since: Since = Since.SESSION
    working: bool = False

    def end(self, events: Mapping[Since, date], calendar: Calendar) -> date:
        day = events[self.since]
        return calendar.add_working(day, self.days) if self.working else day + timedelta(self.days)

    def spelled(self, number: object = None) -> Message:
        """Say the period in words, with `number` in place of its days if that is given."""
        days = 0 if number else abs(self.days)
        values = {"count": number or days, "event": self.since}
        return {
            (True, True): Plural(
                "%(count)s working day before %(event)s",
                "%(count)s working days before %(event)s",
                days,
                **values,
            ),
            (True, False): Plural(
                "%(count)s day before %(event)s", "%(count)s days before %(event)s", days, **values
            ),
            (False, True): Plural(
                "%(count)s working day after %(event)s",
                "%(count)s working days after %(event)s",
                days,
                **values,
            ),
            (False, False): Plural(
                "%(count)s day after %(event)s", "%(count)s days after %(event)s", days, **values
            ),
        }[self.days < 0, self.working]


def working_days(days: int, since: Since = Since.SESSION) -> Period:
    return Period(days, since, working=True)


# Periods keyed by the `Step` or `Duty` that they limit. None lifts a limit that the method has.
Periods = Mapping[str, Period | None]


def read_periods(data: Mapping[str, Any]) -> Periods:
    return {name: each and Period(each[0], Since(each[1]), each[2]) for name, each in data.items()}
