from datetime import UTC, date, timedelta

import holidays
import pytest

from webapp.rules.calendar import Calendar
from webapp.rules.presets import usual_periods
from webapp.rules.terms import Method
from webapp.rules.timetable import (
    Step,
    disorder,
    propose,
    propose_negotiated_timetable,
    steps,
    warnings,
)
from webapp.vietnamese.dates import day_of, in_vietnam, read_date, write_moment

CALENDAR = Calendar(holidays.country_holidays("VN"))
REGULATIONS = {
    Method.LOT: {
        Step.ANNOUNCE: "12/11/2020",
        Step.DOSSIERS_CLOSE: "17/11/2020",
        Step.SUPPLEMENTS_CLOSE: "19/11/2020",
        Step.APPROVED_LIST: "24/11/2020",
        Step.REGISTRATION_OPENS: "24/11/2020 08:00",
        Step.REGISTRATION_CLOSES: "26/11/2020 16:00",
        Step.SLIPS_BY_POST: "02/12/2020 14:00",
        Step.SLIPS_BY_HAND: "02/12/2020 14:00",
        Step.SESSION: "02/12/2020 14:30",
        Step.PAYMENT_OPENS: "03/12/2020",
        Step.PAYMENT_CLOSES: "09/12/2020",
    },
    Method.PUBLIC: {
        Step.REGISTRATION_OPENS: "19/12/2007 08:30",
        Step.REGISTRATION_CLOSES: "10/01/2008 15:30",
        Step.SLIPS_BY_HAND: "16/01/2008 16:00",
        Step.BOXES: "17/01/2008 16:00",
        Step.SESSION: "18/01/2008 08:30",
        Step.PAYMENT_OPENS: "21/01/2008 08:00",
        Step.PAYMENT_CLOSES: "19/02/2008 16:00",
    },
    Method.NEGOTIATED: {
        Step.REGISTRATION_OPENS: "16/05/2018 08:00",
        Step.REGISTRATION_CLOSES: "23/05/2018 15:30",
        Step.SLIPS_BY_POST: "25/05/2018 09:00",
        Step.SLIPS_BY_HAND: "25/05/2018 09:30",
        Step.SESSION: "25/05/2018 10:00",
        Step.PAYMENT_CLOSES: "30/05/2018 16:00",
    },
}


def moment(text):
    return in_vietnam(*read_date(text))


def proposed(method):
    return propose(method, moment(REGULATIONS[method][Step.SESSION]), CALENDAR)


def sessions():
    """09:00 on every working day of five years."""
    moments = (moment("01/01/2023 09:00") + timedelta(days=days) for days in range(5 * 365))
    return [each for each in moments if CALENDAR.is_working(day_of(each))]


def working_days(timetable, first, last):
    start, end = day_of(timetable[first]), day_of(timetable[last])
    days = range((end - start).days + 1)
    return sum(CALENDAR.is_working(start + timedelta(days=each)) for each in days)


def complaints(method, timetable):
    found = [*disorder(timetable).items(), *warnings(usual_periods(method), timetable, CALENDAR)]
    return [(step, str(message)) for step, message in found]


def test_working_days_skip_weekends_and_tet_in_both_directions():
    assert CALENDAR.add_working(date(2024, 2, 7), 1) == date(2024, 2, 15)
    assert CALENDAR.add_working(date(2024, 2, 15), -1) == date(2024, 2, 7)


def test_a_make_up_saturday_is_not_worked():
    assert not CALENDAR.is_working(date(2024, 5, 4))


@pytest.mark.parametrize("method", Method)
def test_a_regulations_session_gives_its_own_dates_and_no_warning(method):
    timetable = proposed(method)
    for step, text in REGULATIONS[method].items():
        assert write_moment(timetable[step]).startswith(text), step
    assert complaints(method, timetable) == []


@pytest.mark.parametrize("method", Method)
def test_any_session_gets_dates_within_the_limits_and_time_to_register(method):
    for session in sessions():
        timetable = propose(method, session, CALENDAR)
        assert complaints(method, timetable) == [], session
        for first in (Step.REGISTRATION_OPENS, Step.APPROVED_LIST):
            assert working_days(timetable, first, Step.REGISTRATION_CLOSES) >= 3, session
        assert working_days(timetable, Step.ANNOUNCE, Step.DOSSIERS_CLOSE) >= 2, session


def test_any_follow_on_sale_has_two_working_days_to_register_and_two_to_pay():
    for session in sessions():
        timetable = propose_negotiated_timetable(session, CALENDAR)
        assert complaints(Method.NEGOTIATED, timetable) == [], session
        assert working_days(timetable, Step.REGISTRATION_OPENS, Step.REGISTRATION_CLOSES) == 2
        assert working_days(timetable, Step.SESSION, Step.PAYMENT_CLOSES) == 1 + 2


def test_dates_are_vietnams_whatever_zone_the_session_is_given_in():
    session = moment("02/12/2020 06:30")
    in_utc = propose(Method.LOT, session.astimezone(UTC), CALENDAR)
    assert in_utc == propose(Method.LOT, session, CALENDAR)


@pytest.mark.parametrize(
    ("method", "step", "limit", "last_day"),
    [
        (Method.PUBLIC, Step.ANNOUNCE, "22 days before the session", "27/12/2007"),
        (Method.PUBLIC, Step.TOTALS, "2 working days before the session", "16/01/2008"),
        (Method.LOT, Step.ANNOUNCE, "20 days before the session", "12/11/2020"),
        (Method.LOT, Step.DOSSIERS_CLOSE, "15 days before the session", "17/11/2020"),
        (Method.LOT, Step.SUPPLEMENTS_CLOSE, "12 days before the session", "20/11/2020"),
        (Method.LOT, Step.APPROVED_LIST, "7 days before the session", "25/11/2020"),
        (Method.LOT, Step.REGISTRATION_CLOSES, "3 working days before the session", "27/11/2020"),
        (Method.LOT, Step.TOTALS, "2 working days before the session", "30/11/2020"),
        (Method.LOT, Step.PAYMENT_CLOSES, "7 days after the session", "09/12/2020"),
        (
            Method.NEGOTIATED,
            Step.TOTALS,
            "1 working day after registration closes",
            "24/05/2018",
        ),
    ],
)
def test_a_broken_limit_is_named_from_the_day_after_its_last(method, step, limit, last_day):
    warning = (step, f"The limit is {limit}: {last_day}.")
    just_in = moment(f"{last_day} 23:59")
    assert warning not in complaints(method, proposed(method) | {step: just_in})
    too_late = just_in + timedelta(minutes=1)
    assert warning in complaints(method, proposed(method) | {step: too_late})


def test_a_date_on_a_day_of_rest_gets_a_warning():
    timetable = proposed(Method.PUBLIC) | {Step.REGISTRATION_OPENS: moment("01/01/2008 15:30")}
    expected = [(Step.REGISTRATION_OPENS, "01/01/2008 is a day of rest.")]
    assert complaints(Method.PUBLIC, timetable) == expected


def test_boxes_cannot_arrive_after_the_session():
    timetable = proposed(Method.LOT) | {Step.BOXES: moment("02/12/2020 14:31")}
    assert complaints(Method.LOT, timetable) == [(Step.BOXES, "This cannot be after “Session”.")]


def test_a_sale_without_vetting_needs_no_vetting_dates():
    timetable = {step: proposed(Method.LOT)[step] for step in steps(vetted=False)}
    assert Step.DOSSIERS_CLOSE not in timetable
    assert complaints(Method.LOT, timetable) == []
