"""Clocks that differ, step back or leap forward."""

import time
from datetime import timedelta

import pytest
from itsdangerous import TimestampSigner

from tests.support.pages import signed_in
from tests.support.people import applicant as typed_applicant
from tests.support.sales import SECOND, applicant, make_real, refused, registering
from webapp.actions.acts import OPERATOR
from webapp.actions.site.fitness import reset_time
from webapp.actions.site.settings import edit_site
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step


@pytest.mark.parametrize(("seconds", "held"), [(-1, True), (-3600, True), (32 * 86400, False)])
def test_a_server_whose_clock_is_behind_shows_the_new_key(
    site, visitor, monkeypatch, seconds, held
):
    registering()
    status = visitor.get("/offerings/1/register").submit(**typed_applicant())
    monkeypatch.setattr(TimestampSigner, "get_timestamp", lambda _: int(time.time()) + seconds)
    assert (visitor.get(status.url).path == status.path) == held


def test_a_deadline_that_the_journal_saw_pass_stays_passed(store, stopped_clock):
    sale = make_real(registering())
    closes = sale.offering.timetable[Step.REGISTRATION_CLOSES]
    stopped_clock.at = closes + SECOND
    edit_site(OPERATOR, place="Huế")
    stopped_clock.at = closes - timedelta(hours=1)
    for _ in range(2):  # an act under the wrong clock does not make the journal forget
        assert sale.offering.stage is Stage.SLIPS_IN
        with refused("Registration closed"):
            applicant(sale, 1)
        edit_site(OPERATOR, place="Vinh")


def test_the_administrator_undoes_a_leap_forward_knowing_what_reopens(site, stopped_clock):
    sale = make_real(registering())
    stopped_clock.at = right = sale.offering.timetable[Step.REGISTRATION_OPENS]
    with refused("already agrees"):
        reset_time(OPERATOR, "Thử.")
    stopped_clock.at += timedelta(days=365)
    edit_site(OPERATOR, place="Huế")
    stopped_clock.at = right

    assert "time stands still" in signed_in(site, "desk").get("/staff/").text
    fitness = signed_in(site, "admin").get("/staff/fitness")
    assert "not fit for the day" in fitness.text
    form = fitness.click("Set the site's time back")
    assert Step.REGISTRATION_CLOSES.label in form.text
    assert "time stands still" not in form.submit(reason="Đồng hồ chạy nhanh một năm.").text
    assert applicant(sale, 1).received_at == right
