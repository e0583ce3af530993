"""The sale that follows a closed one."""

from tests.support.sales import (
    example,
    refused,
    rehearse,
    three_bids,
)
from webapp.actions.offering import follow_on, notices
from webapp.rules.settlement import NextStep
from webapp.rules.stages import Stage
from webapp.rules.terms import Method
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
