"""Every source tells an investor the same, and whoever does as it says gets what it promised."""

import os

import pytest

from tests.support.databases import count_as_large
from tests.whole_sale.simulated_sale import SimulatedSale

SEEDS = range(int(os.environ.get("SALE_SEEDS", "2")))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_source_agrees_after_every_step(site, staff, outbox, monkeypatch, seed):
    """Seeds take turns at the two branches of size, at shares or one lot, and at other firms."""
    if seed % 2:
        count_as_large(monkeypatch)
    sale = SimulatedSale(
        site, staff, outbox, seed, is_one_lot=seed % 4 in (1, 2), with_firms=seed % 3 != 1
    )
    sale.play()
    assert {"hold_the_session", "refund", "correct_a_price", "close"} <= set(sale.done)
