"""Every source tells an investor the same, and whoever does as it says gets what it promised."""

import os

import pytest

from tests.support.databases import count_as_large
from tests.whole_sale.simulated_online_sale import SimulatedOnlineSale
from tests.whole_sale.simulated_sale import SimulatedSale
from tests.whole_sale.simulated_subscription import SimulatedSubscription
from webapp.rules.terms import SaleKind

SEEDS = range(int(os.environ.get("SALE_SEEDS", "4")))
# Each is a simulation, a kind of sale, and whether other firms take part.
TURNS = (
    (SimulatedSale, SaleKind.ONE_PRICE, True),
    (SimulatedSale, SaleKind.WHOLE_LOT, False),
    (SimulatedSubscription, SaleKind.SUBSCRIPTION, True),
    (SimulatedOnlineSale, SaleKind.PUBLIC, False),
    (SimulatedSale, SaleKind.WHOLE_LOT, True),
    (SimulatedSale, SaleKind.PUBLIC, True),
    (SimulatedSale, SaleKind.PUBLIC, False),
)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_source_agrees_after_every_step(site, staff, outbox, monkeypatch, seed):
    """Seeds take turns at the two branches of size, at the kinds of sale, and at other firms."""
    if seed % 2:
        count_as_large(monkeypatch)
    simulated, kind, with_firms = TURNS[seed % len(TURNS)]
    sale = simulated(site, staff, outbox, seed, kind=kind, with_firms=with_firms)
    sale.play()
    assert {"hold_the_session", "refund", "close"} <= set(sale.done)
    assert "correct_a_price" in sale.done or not sale.untied
