from dataclasses import replace

import pytest

from tests.rules.builders import TERMS, bidder
from webapp.rules.judging import judge
from webapp.rules.record import Defect
from webapp.rules.terms import ShortSlip, StepOrigin


def verdict(*lines, registered=200, defects=(), **terms):
    return judge(replace(TERMS, **terms), registered, bidder(1, *lines, defects=defects).slip)


def test_a_good_slip_bids_dearest_first_and_forfeits_nothing():
    found = verdict((10_000, 100), (10_500, 100))
    assert found == ((), ((10_500, 100), (10_000, 100)), 0, True)


@pytest.mark.parametrize(
    ("violation", "lines"),
    [
        ("words_mismatch", [(10_000, 200, "mười một nghìn")]),
        ("words_mismatch", [(10_000, 200, "mười nghìn đô")]),
        ("blank", []),
        ("blank", [(None, 200)]),
        ("blank", [(10_000, None)]),
        ("blank", [(10_000, 200), (10_100, 0)]),
        ("below_reserve", [(10_000, 100), (9_950, 100)]),
        ("below_reserve", [(0, 200)]),
        ("off_price_step", [(10_050, 200)]),
        ("off_quantity_step", [(10_000, 150)]),
        ("off_quantity_step", [(10_000, 150), (10_000, 50)]),
        ("over_registered", [(10_000, 300)]),
    ],
)
def test_a_violation_voids_the_slip_and_forfeits_the_whole_deposit(violation, lines):
    assert verdict(*lines)[:3] == ((violation,), (), 200)


@pytest.mark.parametrize("defect", Defect)
def test_any_defect_voids_the_slip(defect):
    assert verdict((10_000, 200), defects=(defect,))[:3] == (("defective",), (), 200)


def test_more_prices_than_allowed_void_the_slip():
    found = verdict((10_000, 100), (10_100, 100), max_price_levels=1)
    assert found[:3] == (("too_many_prices",), (), 200)


def test_two_lines_at_one_price_are_one_bid():
    assert verdict((10_000, 100), (10_000, 100), max_price_levels=1).bids == ((10_000, 200),)


def test_every_violation_on_a_slip_is_reported_in_alphabetical_order():
    found = verdict((9_000, 150), (10_050, 100), defects=(Defect.UNSIGNED,))
    assert " ".join(found.violations) == (
        "below_reserve defective off_price_step off_quantity_step over_registered"
    )


def test_a_short_slip_stands_and_forfeits_the_part_not_bid_for():
    found = verdict((10_000, 100), registered=300)
    assert found[:3] == (("under_registered",), ((10_000, 100),), 200)


def test_a_short_slip_is_void_where_the_terms_say_so():
    found = verdict((10_000, 100), short_slip=ShortSlip.VOID)
    assert found[:3] == (("under_registered",), (), 200)


def test_prevailing_words_replace_the_figures():
    assert verdict((9_000, 200, "mười một nghìn"), words_prevail=True).bids == ((11_000, 200),)
    assert verdict((None, 200, "mười một nghìn"), words_prevail=True).bids == ((11_000, 200),)


def test_unreadable_words_void_the_slip_even_where_words_prevail():
    found = verdict((10_000, 200, "mười nghìn hai"), words_prevail=True)
    assert found.violations == ("words_mismatch",)


def test_words_beside_blank_figures_do_not_match_them():
    assert verdict((None, 200, "mười nghìn")).violations == ("blank", "words_mismatch")


@pytest.mark.parametrize("words", [None, "", " ", "Mười ngàn đồng chẵn"])
def test_the_figures_stand_without_words_or_with_words_that_agree(words):
    assert verdict((10_000, 200, words)).bids == ((10_000, 200),)


@pytest.mark.parametrize(
    ("origin", "price", "valid"),
    [
        (StepOrigin.RESERVE, 27_310, True),
        (StepOrigin.RESERVE, 27_300, False),
        (StepOrigin.ZERO, 27_300, True),
        (StepOrigin.ZERO, 27_310, False),
        (StepOrigin.ZERO, 27_210, True),
    ],
)
def test_price_steps_count_from_their_origin_and_the_reserve_is_always_valid(origin, price, valid):
    found = verdict((price, 200), reserve_price=27_210, price_step_from=origin)
    assert found.violations == (() if valid else ("off_price_step",))


def test_a_bid_for_the_whole_offer_may_have_one_line_off_the_step():
    whole = {"registered": 1_094, "shares_offered": 1_094}
    assert verdict((10_100, 1_000), (10_000, 94), **whole).violations == ()
    assert verdict((10_100, 999), (10_000, 95), **whole).violations == ("off_quantity_step",)


def test_a_lot_is_priced_whole_and_bid_in_shares():
    lot = {"registered": 1, "lot_size": 1_000, "quantity_step": 1}
    assert verdict((10_000_100, 1), **lot).bids == ((10_000_100, 1_000),)
    assert verdict((10_000, 1), **lot)[:3] == (("below_reserve",), (), 1_000)
