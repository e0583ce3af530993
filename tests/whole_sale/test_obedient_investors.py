"""Every source tells an investor the same, and whoever does as it says gets what it promised."""

import os

import pytest

from tests.support.databases import count_as_large
from tests.whole_sale.simulated_sale import SimulatedSale
from tests.whole_sale.simulated_subscription import SimulatedSubscription
from webapp.rules.terms import SaleKind

SEEDS = range(int(os.environ.get("SALE_SEEDS", "3")))
KINDS = (
    SaleKind.ONE_PRICE,
    SaleKind.WHOLE_LOT,
    SaleKind.SUBSCRIPTION,
    SaleKind.PUBLIC,
    SaleKind.WHOLE_LOT,
)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_source_agrees_after_every_step(site, staff, outbox, monkeypatch, seed):
    """Seeds take turns at the two branches of size, at the kinds of sale, and at other firms."""
    if seed % 2:
        count_as_large(monkeypatch)
    kind = KINDS[seed % len(KINDS)]
    simulated = SimulatedSubscription if kind is SaleKind.SUBSCRIPTION else SimulatedSale
    sale = simulated(site, staff, outbox, seed, kind=kind, with_firms=seed % 3 != 1)
    sale.play()
    assert {"hold_the_session", "refund", "correct_a_price", "close"} <= set(sale.done)
