from dataclasses import replace

import pytest

from webapp.rules.presets import PRESETS
from webapp.rules.terms import Method, contradictions, registration_fault

TERMS, CONDITIONS = PRESETS[Method.PUBLIC][:2]


@pytest.mark.parametrize("method", Method)
def test_a_preset_does_not_contradict_itself(method):
    assert contradictions(*PRESETS[method][:2]) == {}


def test_phat_tai_has_its_published_reserve_and_deposit():
    terms = PRESETS[Method.LOT].terms
    assert (terms.lot_reserve, terms.deposit_for(50_000)) == (1_360_500_000, 136_050_000)


def test_a_deposit_is_rounded_up_to_the_dong():
    assert replace(TERMS, reserve_price=10_001).deposit_for(1) == 1_001


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("shares_offered", 0),
        ("reserve_price", 0),
        ("reserve_price", 10**9),
        ("lot_size", 0),
        ("lot_size", 7),
        ("price_step", 0),
        ("quantity_step", 0),
        ("quantity_step", 5_000_000),
        ("foreign_cap", 4_947_501),
        ("max_price_levels", 11),
        ("deposit_percent", 0),
        ("deposit_percent", 101),
        ("rounding_unit", 4_947_501),
    ],
)
def test_a_term_that_cannot_hold_is_named(name, value):
    assert name in contradictions(replace(TERMS, **{name: value}), CONDITIONS)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("least_lots", 0),
        ("least_lots", 150),
        ("least_lots", 5_000_000),
        ("most_lots", 4_947_600),
        ("most_lots_foreign", 99),
        ("most_lots_foreign", 4_947_600),
        ("par_value", 0),
    ],
)
def test_a_condition_that_cannot_hold_is_named(name, value):
    assert name in contradictions(TERMS, replace(CONDITIONS, **{name: value}))


@pytest.mark.parametrize(
    ("lots", "foreign", "reason"),
    [
        (0, False, "Enter a quantity from 100 to 4.947.500."),
        (4_947_600, False, "Enter a quantity from 100 to 4.947.500."),
        (2_424_300, True, "Enter a quantity from 100 to 2.424.200."),
        (150, False, "Enter a multiple of 100."),
    ],
)
def test_a_registration_keeps_to_the_limits_and_the_step(lots, foreign, reason):
    assert str(registration_fault(TERMS, CONDITIONS, lots, foreign=foreign)) == reason


@pytest.mark.parametrize("lots", [100, 576_600, 576_694])
def test_a_multiple_of_the_step_or_the_whole_offer_may_be_registered(lots):
    assert registration_fault(*PRESETS[Method.NEGOTIATED][:2], lots, foreign=True) is None


def test_a_cap_of_zero_closes_the_offering_to_foreigners_only():
    closed = replace(TERMS, foreign_cap=0)
    assert "not open" in str(registration_fault(closed, CONDITIONS, 100, foreign=True))
    assert registration_fault(closed, CONDITIONS, 100, foreign=False) is None
