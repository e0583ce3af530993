from tests.rules.builders import bidder, sale, won


def at(price, *quantities, foreign=(), first=1):
    """Bidders at one price, with codes from `first`; `foreign` lists codes."""
    return [
        bidder(code, (price, quantity), foreign=code in foreign)
        for code, quantity in enumerate(quantities, first)
    ]


def test_higher_prices_are_filled_first_and_each_pays_what_was_bid():
    result = sale(bidder(1, (10_000, 600)), bidder(2, (12_000, 600)))
    assert won(result) == [400, 600]
    assert [outcome.amount for outcome in result.investors] == [4_000_000, 7_200_000]


def test_odd_shares_go_to_the_largest_bid():
    assert won(sale(*at(10_000, 400, 700, 400))) == [266, 468, 266]


def test_between_equal_bids_odd_shares_go_to_the_lowest_code():
    assert won(sale(*at(10_000, 500, 500, 500))) == [334, 333, 333]


def test_odd_shares_that_the_largest_cannot_take_go_to_the_next():
    assert won(sale(*at(10_000, 100, 100, 100), shares_offered=299)) == [100, 100, 99]


def test_pro_rata_is_rounded_down_to_the_rounding_unit():
    assert won(sale(*at(10_000, 500, 500, 500), rounding_unit=10)) == [340, 330, 330]


def test_what_foreigners_may_not_buy_goes_to_lower_domestic_bids():
    foreigners = at(12_000, 600, 200, foreign={1, 2})
    result = sale(*foreigners, *at(10_000, 900, first=3), foreign_cap=400)
    assert (won(result), result.shares_sold_foreign) == ([300, 100, 600], 400)


def test_foreigners_share_alike_with_others_while_their_part_fits_the_cap():
    assert won(sale(*at(10_000, 1_000, 1_000, foreign={1}), foreign_cap=600)) == [500, 500]
    assert won(sale(*at(10_000, 1_000, 1_000, foreign={1}), foreign_cap=499)) == [499, 501]


def test_odd_shares_never_lift_foreigners_over_the_cap():
    result = sale(*at(10_000, 500, 500, 500, foreign={1}), foreign_cap=335, rounding_unit=10)
    assert won(result) == [335, 335, 330]


def test_a_cap_of_zero_leaves_foreigners_nothing_but_their_deposit():
    result = sale(*at(10_000, 100, 100, foreign={1}), foreign_cap=0)
    assert (won(result), result.investors[0].refund) == ([0, 100], 100_000)


def test_a_tie_splits_a_lot_and_never_brings_less_than_was_bid():
    tied = [bidder(code, (10_000_100, 1), deposit_paid=1_000_000) for code in (1, 2, 3)]
    result = sale(*tied, lot_size=1_000, quantity_step=1)
    assert (won(result), result.amount) == ([334, 333, 333], 10_000_102)


def test_an_allotment_shows_its_arithmetic():
    (allotment,) = sale(*at(10_000, 900, 600)).investors[1].allotments
    assert (allotment.bid, allotment.pool, allotment.demand) == (600, 1_000, 1_500)
    assert (allotment.shares, allotment.capped) == (400, False)
