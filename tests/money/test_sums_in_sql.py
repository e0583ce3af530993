"""The SQL that lists and batches use agrees with the rule, whatever the stored figures are."""

import random

import pytest
import sqlalchemy as sa

from tests.support.sales import DEPOSIT, record_of, refund, rehearse
from tests.support.ties import tied_sale
from webapp.actions.money import refunds
from webapp.rules.registrations import Status
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.queries.money.positions import sums_where
from webapp.store.queries.money.sums_in_sql import released, unpaid
from webapp.store.registrations import Registration

BIDS = (40_000, 1000), (38_000, 1000), (36_000, 1000), (100, 1000)


def sale_at(stage):
    if stage == "tied":
        return tied_sale((2, 3), (2, 4), (1, None))
    sale = rehearse(record_of(*BIDS, shares_offered=1500, foreign_cap=None))
    if stage == "registering":
        sale.register()
    else:
        sale.play(stage.removesuffix(", with a batch").removesuffix(", overdue"))
    if stage.endswith("batch"):
        refunds.make_batch(sale.cashier, sale.offering)
    if stage.endswith("overdue"):
        refund(sale)
        sale.reach(Step.PAYMENT_CLOSES)
    return sale


def scramble(registration, chance):
    """Give it figures that no act need ever bring about, within the table's constraints."""

    def figure():
        return chance.choice([0, 0, DEPOSIT, chance.randrange(50_000_000)])

    is_asking = chance.random() < 0.3
    values = {name: figure() for name in ("deposit_paid", "paid", "held")} | {
        "corrected": figure() - figure() or None,
        "advanced": figure() or None,
        "owed": figure() or None,
        "declined": chance.random() < 0.2,
        "status": chance.choice([Status.ACCEPTED] * 3 + list(Status)),
        "asked_lots": 3000 if is_asking else None,
        "asked_deposit": registration.offering.terms.deposit_for(3000) if is_asking else None,
    }
    table = Registration.__table__
    db.session.execute(table.update().where(table.c.id == registration.id).values(values))


@pytest.mark.parametrize(
    "stage",
    [
        *("registering", "slips-in", "keyed", "tied", "published"),
        *("published, with a batch", "published, overdue", "settled"),
    ],
)
def test_the_sql_twin_equals_the_rule(store, stage):
    offering, chance = sale_at(stage).offering, random.Random(stage)
    assert (offering.stage is Stage.ANNOUNCED) == (stage == "registering")
    investors = db.session.scalars(Registration.of(offering)).all()
    twin = sa.select(Registration.id, unpaid(offering), released(offering))
    for _ in range(25):
        by_rule = {n: (each.unpaid, each.released) for n, each in sums_where(offering).items()}
        assert {n: tuple(figures) for n, *figures in db.session.execute(twin)} == by_rule
        for each in investors:
            scramble(each, chance)
    db.session.rollback()
