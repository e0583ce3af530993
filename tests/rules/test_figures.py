import json

import pytest

from tests.support.sales import example
from webapp.rules.figures import Level, read_figures, summarise, write_figures
from webapp.rules.recount import recount


def figures_of(name, organisations=()):
    record = example(name)
    return summarise(record, recount(record), organisations)


def test_levels_show_demand_and_sales_from_the_dearest_price_down():
    figures = figures_of("public-part-payment")
    assert figures.levels == (
        Level(40_000, 1, 1000, 1000),
        Level(38_000, 2, 501_000, 501_000),
        Level(37_000, 1, 4_500_000, 4_445_500),
        Level(35_000, 1, 1000, 0),
    )
    assert (figures.lowest_bid, figures.lowest_price) == (35_000, 37_000)


def test_organisations_and_individuals_are_counted_apart():
    figures = figures_of("public-part-payment", organisations={3, 4})
    assert (figures.organisations, figures.individuals) == (2, 2)
    assert (figures.winning_organisations, figures.winning_individuals) == (1, 2)


def test_void_slips_the_ineligible_and_the_disqualified_are_no_part_of_demand():
    figures = figures_of("every-violation")
    assert (figures.individuals, figures.shares_registered) == (13, 13_000)
    assert (figures.valid_slips, figures.valid_shares, figures.violators) == (2, 1600, 13)


def test_a_failed_sale_has_no_prices():
    figures = figures_of("lot-one-slip")
    assert figures.failure
    assert (figures.highest_bid, figures.lowest_bid, figures.largest_quantity) == (None,) * 3


@pytest.mark.parametrize("name", ["lot-one-slip", "public-foreign-cap"])
def test_figures_survive_being_stored(name):
    figures = figures_of(name)
    assert read_figures(json.loads(json.dumps(write_figures(figures)))) == figures
