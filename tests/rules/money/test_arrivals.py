from datetime import timedelta

import pytest

from tests.rules.money.builders import OPENED, Sale, line, march
from webapp.rules.money.arrivals import arrival, bank_time, may_be_for
from webapp.rules.money.movements import Movement
from webapp.rules.stages import Stage

SECOND = timedelta(seconds=1)


@pytest.mark.parametrize(
    ("sale", "at", "movement", "counts"),
    [
        (Sale(), march(10, 16), Movement.DEPOSIT, True),
        (Sale(), march(10, 16) + SECOND, Movement.DEPOSIT, False),
        (OPENED, march(9), Movement.DEPOSIT, False),
        (OPENED, march(25, 16), Movement.PAYMENT, True),
        (OPENED, march(25, 16) + SECOND, Movement.PAYMENT, False),
        (OPENED._replace(stage=Stage.CLOSED), march(20), Movement.PAYMENT, False),
    ],
)
def test_money_counts_if_it_came_in_time_and_nothing_is_fixed_yet(sale, at, movement, counts):
    arrived = arrival(sale, at)
    assert (arrived.movement, arrived.counts) == (movement, counts)


def test_a_missing_time_matters_only_on_a_deadlines_day_once_the_deadline_has_passed():
    assert bank_time(Sale(), line(day=9, clock=None), march(28)) == march(9)
    assert bank_time(Sale(), line(day=10, clock=None), march(10, 15)) == march(10)
    assert bank_time(Sale(), line(day=10, clock=None), march(10, 17)) is None


def test_a_line_of_the_sessions_day_without_a_time_may_be_a_deposit_or_a_payment():
    assert may_be_for(OPENED, line(day=15, clock=None)) == {Movement.DEPOSIT, Movement.PAYMENT}
    assert may_be_for(OPENED, line(day=16, clock=None)) == {Movement.PAYMENT}
