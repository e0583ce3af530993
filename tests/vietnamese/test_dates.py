from contextlib import suppress
from datetime import UTC, date, datetime, time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.rules.strategies import quick
from webapp.vietnamese.dates import day_of, in_vietnam, read_date, write_date, write_moment

DAY = date(2020, 12, 2)
near_dates = st.builds("{}/{}/2020 {}:{:02}".format, *[st.integers(0, 32)] * 4)


@pytest.mark.parametrize(
    "text", ["02/12/2020", "2/12/2020", "02-12-2020", "02.12.2020", "2020-12-02", " 2/12/2020\n"]
)
def test_dates_are_read_day_first(text):
    assert read_date(text) == (DAY, None)


@pytest.mark.parametrize(
    ("text", "clock"),
    [
        ("02/12/2020 14:30", time(14, 30)),
        ("02/12/2020 8h30", time(8, 30)),
        ("2020-12-02T14:30:05.250", time(14, 30, 5)),
        ("2/12/2020 2:30 PM", time(14, 30)),
        ("2/12/2020 2:30:00 CH", time(14, 30)),
        ("2/12/2020 12:05 SA", time(0, 5)),
    ],
)
def test_a_date_may_have_a_time(text, clock):
    assert read_date(text) == (DAY, clock)


@pytest.mark.parametrize(
    "text", ["", "02/12/20", "12/31/2020", "30/02/2020", "02/12-2020", "02/12/2020 24:00"]
)
def test_an_impossible_or_doubtful_date_is_an_error(text):
    with pytest.raises(ValueError):
        read_date(text)


def test_moments_are_shown_in_vietnams_zone():
    moment = datetime(2020, 12, 1, 17, 0, tzinfo=UTC)
    assert day_of(moment) == DAY
    assert (write_date(moment), write_moment(moment)) == ("02/12/2020", "02/12/2020 00:00")


def test_seconds_are_shown_when_there_are_any():
    assert write_moment(in_vietnam(DAY, time(14, 0, 1))) == "02/12/2020 14:00:01"


@quick
@given(st.text() | near_dates)
def test_any_text_is_a_date_or_a_value_error(text):
    with suppress(ValueError):
        day, _ = read_date(text)
        assert read_date(write_date(day)) == (day, None)
