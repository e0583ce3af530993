"""Working days: Monday to Friday, less holidays. Make-up Saturdays are not worked."""

from collections.abc import Container
from dataclasses import dataclass
from datetime import date, timedelta


@dataclass(frozen=True, slots=True)
class Calendar:
    holidays: Container[date]

    def is_working(self, day: date) -> bool:
        return day.weekday() < 5 and day not in self.holidays

    def nearest_working(self, day: date, direction: int) -> date:
        """Return `day` if it is a working day, or else the next (+1) or previous (-1) one."""
        while not self.is_working(day):
            day += timedelta(days=direction)
        return day

    def add_working(self, day: date, days: int) -> date:
        """Return the date `days` working days after `day`, or before it if `days` is negative."""
        direction = 1 if days > 0 else -1
        for _ in range(abs(days)):
            day = self.nearest_working(day + timedelta(days=direction), direction)
        return day
