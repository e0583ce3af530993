from dataclasses import replace

import pytest

from webapp.rules.follow_on import FollowOn, departures_from
from webapp.rules.presets import PRESETS, has_sample_figures
from webapp.rules.terms import SaleKind

SAMPLE = PRESETS[SaleKind.PUBLIC].terms
LEFT = FollowOn(SaleKind.PUBLIC, shares_offered=1000, reserve_price=20_000, session=None)


def terms(shares, price):
    return replace(SAMPLE, shares_offered=shares, reserve_price=price, foreign_cap=None)


@pytest.mark.parametrize(
    ("shares", "price", "warned_of"),
    [
        (1000, 20_000, []),
        (900, 20_100, []),
        (1100, 20_000, ["offers"]),
        (1000, 19_900, ["reserve"]),
    ],
)
def test_a_follow_on_sale_may_offer_less_and_ask_more(shares, price, warned_of):
    warnings = departures_from(LEFT, terms(shares, price))
    assert [each.template.split()[1] for each in warnings] == warned_of


def test_either_figure_of_a_preset_counts_as_a_sample():
    assert has_sample_figures(terms(1000, SAMPLE.reserve_price))
    assert has_sample_figures(terms(SAMPLE.shares_offered, 20_100))
    assert not has_sample_figures(terms(1000, 20_100))
