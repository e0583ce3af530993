from datetime import date

import holidays

from webapp.rules.calendar import Calendar
from webapp.rules.duties import Duty, due_dates
from webapp.rules.presets import usual_periods
from webapp.rules.terms import Method

CALENDAR = Calendar(holidays.country_holidays("VN"))


def due(method, session, published, payments_close):
    dates = due_dates(
        usual_periods(method),
        CALENDAR,
        registration_closes=session,
        session=session,
        published=published,
        payments_close=payments_close,
    )
    assert set(dates) == set(Duty)
    return {duty: f"{day:%d/%m}" for duty, day in dates.items()}


def test_phat_tais_duties_fall_on_its_own_dates():
    dates = due(Method.LOT, date(2020, 12, 2), date(2020, 12, 2), date(2020, 12, 9))
    assert dates[Duty.PUBLISH_RESULT] == "09/12"
    assert dates[Duty.REFUND] == dates[Duty.REPORT_UNSOLD] == "14/12"
    assert dates[Duty.PASS_PROCEEDS] == "16/12"
    assert dates[Duty.HAND_OVER] == "19/12"


def test_a_lots_letters_count_from_the_session_however_late_the_result_is_published():
    dates = due(Method.LOT, date(2020, 12, 2), date(2020, 12, 4), date(2020, 12, 11))
    assert dates[Duty.SEND_LETTERS] == "07/12"


def test_but_sons_duties_fall_on_its_own_dates():
    dates = due(Method.PUBLIC, date(2008, 1, 18), date(2008, 1, 21), date(2008, 2, 19))
    assert dates[Duty.PUBLISH_RESULT] == "21/01"
    assert dates[Duty.FUND_AGENTS] == "23/01"
    assert dates[Duty.REFUND] == "28/01"
    assert dates[Duty.SETTLE_AGENTS] == "21/02"


def test_hapros_duties_fall_on_its_own_dates():
    dates = due(Method.NEGOTIATED, date(2018, 5, 25), date(2018, 5, 25), date(2018, 5, 30))
    assert dates[Duty.SEND_LETTERS] == "25/05"
    assert dates[Duty.PUBLISH_RESULT] == "29/05"
    assert dates[Duty.REFUND] == "30/05"
    assert dates[Duty.PASS_PROCEEDS] == "31/05"
