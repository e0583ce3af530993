"""Every source tells an investor the same, and whoever does as it says gets what it promised."""

import os
from dataclasses import replace

import pytest

from tests.support.databases import count_as_large
from tests.whole_sale.simulated_sale import SimulatedSale
from webapp.actions import mail
from webapp.settings import current_settings

SEEDS = range(int(os.environ.get("SALE_SEEDS", "2")))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_source_agrees_after_every_step(site, staff, monkeypatch, seed):
    """Seeds take turns at the two branches of size, and at selling shares or one lot."""
    with_mail = replace(current_settings(), smtp_url="smtp://127.0.0.1")  # only the outbox is read
    monkeypatch.setattr(mail, "current_settings", lambda: with_mail)
    if seed % 2:
        count_as_large(monkeypatch)
    sale = SimulatedSale(site, staff, seed, is_one_lot=seed % 4 in (1, 2))
    sale.play()
    assert {"hold_the_session", "refund", "correct_a_price", "close"} <= set(sale.done)
