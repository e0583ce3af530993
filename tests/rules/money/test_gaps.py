from datetime import date

import pytest

from webapp.rules.money.gaps import Gap, Period, gaps_between


def period(first, last, opening=None, closing=None, is_stated=True):
    return Period(date(2027, 3, first), date(2027, 3, last), is_stated, opening, closing)


@pytest.mark.parametrize(
    "periods",
    [
        [period(1, 5, 0, 100), period(6, 9, 100, 300)],
        [period(1, 9, 0, 300), period(2, 3, 50, 70), period(10, 12, 300, 300)],
        [period(1, 5), period(8, 9, is_stated=False)],
    ],
)
def test_statements_that_meet_or_overlap_leave_no_gap(periods):
    assert gaps_between(periods) == []


def test_balances_that_do_not_meet_or_days_that_are_skipped_are_a_gap():
    fifth, sixth, eighth = (date(2027, 3, day) for day in (5, 6, 8))
    assert gaps_between([period(1, 5, 0, 100), period(6, 9, 150)]) == [Gap(fifth, sixth, 50)]
    assert gaps_between([period(1, 5), period(8, 9)]) == [Gap(fifth, eighth, None)]
