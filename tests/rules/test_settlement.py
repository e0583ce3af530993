import pytest

from tests.rules.builders import absent, bidder, sale
from webapp.rules.settlement import Settled
from webapp.rules.terms import Method


def account(**facts):
    """A winner of 100 shares at 12.000 and 100 at 10.000, who has 2.000.000 to pay."""
    winner = bidder(1, (10_000, 100), (12_000, 100), **facts)
    return sale(winner, absent(2), closed=True).investors[0].settled


def refusing(shares, **terms):
    """The settlement of a sold-out sale in which `shares` won at 10.001 are refused."""
    payer = bidder(1, (10_000, 1_000 - shares), paid=10_000_000)
    refuser = bidder(2, (10_001, shares))
    return sale(payer, refuser, closed=True, quantity_step=1, price_step=1, **terms).settled


def test_nothing_is_settled_until_payments_close():
    result = sale(bidder(1, (10_000, 100), paid=900_000), absent(2))
    assert (result.settled, result.investors[0].settled) == (None, None)


def test_a_winner_who_pays_keeps_everything_and_gets_any_excess_back():
    assert account(paid=2_000_000) == Settled(200, 2_200_000, 0, 0)
    assert account(paid=2_000_007) == Settled(200, 2_200_000, 0, 7)


def test_a_winner_who_declines_keeps_nothing_and_loses_only_the_deposit():
    assert account(paid=2_000_000, declined=True) == Settled(0, 0, 200_000, 2_000_000)


def test_a_winner_who_pays_nothing_keeps_nothing_though_the_deposit_would_buy_some():
    assert account(deposit_paid=1_000_000) == Settled(0, 0, 200_000, 800_000)


def test_a_winner_whose_deposit_covers_the_price_need_not_pay():
    assert account(deposit_paid=2_200_000) == Settled(200, 2_200_000, 0, 0)


def test_a_part_payment_buys_the_dearest_shares_first():
    assert account(paid=1_100_000) == Settled(100, 1_200_000, 100_000, 0)
    assert account(paid=1_099_999) == Settled(99, 1_188_000, 101_000, 10_999)


def test_the_final_forfeit_covers_shares_not_bid_for_and_shares_refused():
    assert account(registered=300, paid=1_100_000) == Settled(100, 1_200_000, 200_000, 0)


def test_a_part_payment_buys_whole_lots_only():
    winner = bidder(1, (1_000_000, 3), deposit_paid=300_000, paid=2_699_999)
    other = absent(2, registered=1)
    result = sale(winner, other, closed=True, lot_size=100, quantity_step=1)
    assert result.investors[0].settled == Settled(200, 2_000_000, 100_000, 899_999)


def test_the_sale_fails_when_every_winner_refuses():
    assert sale(bidder(1, (10_000, 100)), absent(2), closed=True).failure == "all_refused"


def test_under_30_percent_refused_leads_to_a_negotiated_sale_at_the_average_rounded_up():
    settled = refusing(299)
    assert (settled.next_step, settled.next_reserve_price) == ("negotiated", 10_001)


def test_30_percent_refused_leads_to_a_new_auction():
    settled = refusing(300)
    assert (settled.next_step, settled.next_reserve_price) == ("reauction", None)


@pytest.mark.parametrize("method", [Method.LOT, Method.NEGOTIATED])
def test_outside_a_public_auction_refused_shares_are_only_reported(method):
    assert refusing(100, method=method).next_step == "report"


@pytest.mark.parametrize(("shares", "step"), [(900, "report"), (1_000, "none")])
def test_unsold_shares_are_reported(shares, step):
    result = sale(bidder(1, (10_000, shares), paid=9_000_000), absent(2), closed=True)
    assert result.settled.next_step == step
