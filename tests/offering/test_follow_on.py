"""The sale that follows a closed one."""

from datetime import timedelta

import pytest

from tests.support.sales import (
    example,
    refused,
    registering,
    rehearse,
    three_bids,
)
from webapp.actions.offering import details, follow_on, notices
from webapp.rules.settlement import NextStep
from webapp.rules.stages import Stage
from webapp.rules.terms import Method, SaleKind
from webapp.rules.timetable import Step, disorder
from webapp.store import clock
from webapp.store.queries.intake.invitees import listed
from webapp.store.queries.offering.follow_on import next_step_of, proposed_follow_on


def test_under_30_percent_refused_leads_to_one_negotiated_sale_among_participants(store):
    sale = rehearse(example("public-part-payment"), "settled")
    proposed = proposed_follow_on(sale.offering)
    assert proposed[:3] == (Method.NEGOTIATED, 500_609, 37_102)
    second = follow_on.create_follow_on(sale.organiser, sale.offering, proposed)
    assert set(listed(second)) == {"1", "2", "3", "4"}
    with refused("already been created"):
        follow_on.create_follow_on(sale.organiser, sale.offering, proposed)
    notices.announce(sale.organiser, second)
    assert (second.stage, second.rehearsal) == (Stage.ANNOUNCED, True)


def test_more_refused_leads_to_a_new_auction_whose_leftovers_are_only_reported(sqlite_store):
    sale = three_bids("settled")
    proposed = proposed_follow_on(sale.offering)
    assert proposed[:3] == (Method.PUBLIC, 1500, 35_000)
    sale.offering = follow_on.create_follow_on(sale.organiser, sale.offering, proposed)
    notices.announce(sale.organiser, sale.offering)
    sale.play("settled")
    assert next_step_of(sale.offering) is NextStep.REPORT


def test_a_follow_on_of_more_shares_or_a_lower_reserve_is_warned_of(site, staff):
    three_bids("settled")
    form = staff("organiser").get("/staff/offerings/1/follow-on")
    page = form.submit(shares_offered=15_000, reserve_price=3_500)
    warning = page.soup.select_one("form.banner.bad:has([name=sure][required])").get_text()
    assert "left only 1.500" in warning and "below the 35.000 đồng" in warning
    page = page.visitor.get("/staff/offerings/2/terms").submit(
        shares_offered=1500, most_lots=1500, foreign_cap="", reserve_price=35_000
    )
    assert page.path == "/staff/offerings/2" and "earlier sale left" not in page.text
    assert "is below" not in page.text


@pytest.mark.parametrize("kind", list(SaleKind))
@pytest.mark.parametrize("days", [1, 4, 12])
def test_a_new_draft_has_no_date_that_has_passed(sqlite_store, kind, days):
    organiser, now = registering().organiser, clock.now().replace(second=0, microsecond=0)
    draft = details.create(organiser, kind, "A", "B", now + timedelta(days=days), rehearsal=True)
    assert min(draft.timetable.values()) >= now and disorder(draft.timetable) == {}
    assert not draft.is_past(Step.REGISTRATION_CLOSES)
