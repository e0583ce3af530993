"""The axes of charts."""

from itertools import count
from typing import NamedTuple

from webapp.messages import Message
from webapp.rules.terms import divide_up
from webapp.vietnamese.numbers import write_number

_DIGIT = 18  # the drawn width of one digit
_MOST_STEPS = 5
_SCALES = {10**9: Message("billions"), 10**6: Message("millions"), 1: None}


class Axis(NamedTuple):
    """An axis of a chart, which runs from one round number to another."""

    low: int
    high: int
    step: int
    length: int

    @classmethod
    def over(cls, low: int, high: int, length: int) -> "Axis":
        steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
        step = next(step for step in steps if divide_up(high, step) - low // step <= _MOST_STEPS)
        return cls(low // step * step, divide_up(high, step) * step, step, length)

    def at(self, value: int) -> int:
        return (min(value, self.high) - self.low) * self.length // (self.high - self.low)

    @property
    def scale(self) -> int:
        return next(scale for scale in _SCALES if self.step % scale == 0)

    @property
    def scale_name(self) -> Message | None:
        return _SCALES[self.scale]

    @property
    def ticks(self) -> list[tuple[int, str]]:
        values = range(self.low, self.high + 1, self.step)
        return [(self.at(value), write_number(value // self.scale)) for value in values]

    @property
    def label_width(self) -> int:
        return _DIGIT * len(self.ticks[-1][1])
