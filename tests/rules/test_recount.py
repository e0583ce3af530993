"""Who takes part, whether the session is held, and the totals."""

import pytest

from tests.rules.builders import absent, bidder, sale
from webapp.rules.terms import Quorum

GOOD = (10_000, 100)


def penalties(result):
    return [(*outcome.violations, outcome.forfeit) for outcome in result.investors]


@pytest.mark.parametrize("facts", [{"cancelled": True}, {"deposit_paid": 99_999}])
def test_whoever_is_not_eligible_gets_everything_back_and_has_no_violation(facts):
    investor = absent(1, disqualified=True, **facts)
    outcome = sale(investor, bidder(2, GOOD), bidder(3, GOOD)).investors[0]
    assert not outcome.eligible
    assert (outcome.violations, outcome.refund) == ((), investor.deposit_paid)


def test_money_above_the_deposit_is_never_forfeited():
    outcome = sale(absent(1, deposit_paid=130_000), bidder(2, GOOD)).investors[0]
    assert (outcome.forfeit, outcome.refund) == (100_000, 30_000)


def test_disqualified_no_slip_and_late_each_hide_any_other_violation():
    late = bidder(3, (1, 100), late=True)
    result = sale(absent(1, disqualified=True), absent(2), late, bidder(4, GOOD))
    expected = [("disqualified", 100_000), ("no_slip", 100_000), ("late", 100_000), (0,)]
    assert penalties(result) == expected


def test_with_too_few_investors_only_the_disqualified_forfeit():
    result = sale(absent(1), bidder(2, GOOD, disqualified=True), absent(3, cancelled=True))
    assert result.failure == "too_few_investors"
    assert penalties(result) == [(0,), ("disqualified", 100_000), (0,)]


def test_without_a_slip_on_time_the_sale_fails_and_the_absent_forfeit():
    result = sale(absent(1), bidder(2, GOOD, late=True))
    assert result.failure == "no_slips"
    assert penalties(result) == [("no_slip", 100_000), ("late", 100_000)]


def test_a_lone_envelope_stays_sealed_where_the_quorum_counts_slips():
    result = sale(absent(1), bidder(2, (1, 100)), quorum=Quorum.SLIPS)
    assert result.failure == "too_few_slips"
    assert penalties(result) == [("no_slip", 100_000), (0,)]


def test_a_lone_slip_wins_where_the_quorum_counts_investors():
    result = sale(absent(1), bidder(2, GOOD))
    assert (result.failure, result.shares_sold) == (None, 100)


def test_the_sale_fails_when_no_opened_slip_reaches_the_reserve():
    result = sale(bidder(1, (9_900, 100)), bidder(2, (None, 100)), bidder(3, GOOD, late=True))
    assert (result.failure, result.average_price) == ("no_bid_at_reserve", None)


def test_the_sale_fails_when_every_slip_at_the_reserve_is_void():
    assert sale(bidder(1, (9_900, 100)), bidder(2, (10_050, 100))).failure == "all_violated"


def test_the_average_price_is_rounded_half_up():
    assert sale(bidder(1, (10_100, 100)), bidder(2, (10_000, 700))).average_price == 10_013
    assert sale(bidder(1, (10_100, 100)), bidder(2, (10_000, 800))).average_price == 10_011


def test_the_lowest_price_is_the_lowest_that_won():
    result = sale(bidder(1, (12_000, 500), (11_000, 500)), bidder(2, GOOD))
    assert (result.highest_price, result.lowest_price) == (12_000, 11_000)


def test_the_deposit_is_set_against_the_price():
    result = sale(bidder(1, (12_000, 900)), bidder(2, (10_000, 1_000)), bidder(3, (10_000, 1_000)))
    balances = [(outcome.due, outcome.refund) for outcome in result.investors]
    assert balances == [(9_900_000, 0), (0, 500_000), (0, 500_000)]
