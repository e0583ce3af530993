"""What money counts as, by when it reached the bank."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from webapp.rules.money.movements import Movement
from webapp.rules.money.pairing import StatementLine
from webapp.rules.stages import Sale, Stage
from webapp.rules.timetable import Step
from webapp.vietnamese.dates import in_vietnam


class Arrival(NamedTuple):
    """Whether money that reached the bank is a deposit or a payment, and whether it counts."""

    movement: Movement
    deadline: datetime
    sent_in_time: bool
    can_count: bool  # deposits are fixed when the session opens, payments when they close

    @property
    def counts(self) -> bool:
        return self.sent_in_time and self.can_count


def arrival(sale: Sale, at: datetime) -> Arrival:
    deposits_close = sale.timetable[Step.REGISTRATION_CLOSES]
    opened = sale.opened_at
    if opened and at >= opened:
        deadline = sale.timetable[Step.PAYMENT_CLOSES]
        return Arrival(
            Movement.PAYMENT, deadline, at <= deadline, can_count(sale, Movement.PAYMENT)
        )
    counts = can_count(sale, Movement.DEPOSIT)
    return Arrival(Movement.DEPOSIT, deposits_close, at <= deposits_close, counts)


def can_count(sale: Sale, movement: Movement) -> bool:
    if movement is Movement.DEPOSIT:
        return sale.opened_at is None
    return sale.stage is not Stage.CLOSED


def bank_time(sale: Sale, line: StatementLine, loaded_at: datetime) -> datetime | None:
    """Return the time at which a line's money counts as received, or None if a person must say.

    A person must say when the missing time of day, or the choice between the line's two dates,
    would change how the money counts.
    """
    if dates_disagree(sale, line):
        return None
    if line.clock:
        return in_vietnam(line.day, line.clock)
    start = in_vietnam(line.day, time.min)
    # It cannot have come later than the statement that shows it.
    latest = min(in_vietnam(line.day, time.max), loaded_at + timedelta(seconds=sale.clock_offset))
    return start if arrival(sale, start) == arrival(sale, max(start, latest)) else None


def dates_disagree(sale: Sale, line: StatementLine) -> bool:
    def on(day: date, clock: time | None) -> Arrival:
        return arrival(sale, in_vietnam(day, clock or time.min))

    other = line.other_day
    return (
        other is not None
        and other != line.day
        and on(other, line.other_clock) != on(line.day, line.clock)
    )


def may_be_for(sale: Sale, line: StatementLine) -> set[Movement]:
    """Return what the line's money may be: a deposit, a payment, or both.

    It may be both if the line's possible times lie on both sides of the session's opening.
    """
    dates = [(line.day, line.clock), (line.other_day, line.other_clock)]
    return {
        arrival(sale, in_vietnam(day, clock or end)).movement
        for day, clock in dates
        for end in (time.min, time.max)
        if day
    }


def possible_times(line: StatementLine) -> tuple[datetime, datetime]:
    """Return the earliest and the latest time at which the bank may have booked the line."""
    if line.clock is None:
        return in_vietnam(line.day, time.min), in_vietnam(line.day, time.max)
    at = in_vietnam(line.day, line.clock)
    return at, at + timedelta(seconds=0 if line.clock.second else 59)
