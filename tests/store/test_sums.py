import itertools
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
import sqlalchemy as sa
from flask import current_app

from tests.support.sales import applicant, record_of, registering, rehearse
from tests.support.sums import assert_sums_are_true
from webapp.actions.acts import acted, perform
from webapp.actions.permits import Act
from webapp.store.base import db, every
from webapp.store.offerings import Offering
from webapp.store.queries.sums import Shortlist, counted
from webapp.store.registrations import Registration

pytestmark = pytest.mark.usefixtures("small_blocks")


def test_kept_sums_are_true_after_each_act_of_a_sale(store):
    bids = [(36_000 + 1000 * n, 1000) for n in range(5)]
    sale = rehearse(record_of(*bids, shares_offered=2500, foreign_cap=None), with_agent=True)
    checked = []

    def check(act):
        assert_sums_are_true(sale.offering)
        checked.append(act)

    with acted.connected_to(check):
        sale.play("settled")
    assert {Act.KEY, Act.PUBLISH} <= set(checked)


def test_only_the_block_of_a_changed_investor_is_read_again(store):
    sale = registering()
    *_, last = [applicant(sale, number) for number in range(1, 10)]
    assert counted(sale.offering, Registration.declined) == 0
    with perform(Act.ACCEPT, sale.desk, last):
        last.declined = True
    bounds = []

    def note(connection, statement, many, values, options):
        if "lowest" in values:
            bounds.append((values["lowest"], values["highest"]))

    sa.event.listen(db.engine, "before_execute", note)
    assert counted(sale.offering, Registration.declined) == 1
    sa.event.remove(db.engine, "before_execute", note)
    assert bounds == [(8, 9)]


def test_an_act_sees_its_own_changes_and_leaves_none_behind_if_it_fails(store):
    sale = registering()
    first = applicant(sale, 1)
    assert counted(sale.offering, Registration.declined) == 0
    with pytest.raises(ZeroDivisionError), perform(Act.ACCEPT, sale.desk, first):
        first.declined = True
        assert counted(sale.offering, Registration.declined) == 1
        raise ZeroDivisionError
    assert counted(sale.offering, Registration.declined) == 0


def test_a_reader_of_an_earlier_moment_does_not_set_the_sum_back(sqlite_store):
    sale, app = registering(), current_app._get_current_object()
    applicant(sale, 1)
    assert counted(sale.offering) == 1  # its read transaction stays open

    def apply_meanwhile(number):
        with app.app_context():
            own = SimpleNamespace(offering=db.session.get_one(Offering, number))
            applicant(own, 2)
            return counted(own.offering)

    with ThreadPoolExecutor() as pool:
        assert pool.submit(apply_meanwhile, sale.offering.id).result() == 2
    assert counted(sale.offering) == 2


def test_every_slice_of_a_shortlist_is_that_of_the_plain_list(store):
    sale, other = registering(), registering()
    for number, lots in enumerate([200, 100, 200, 200, 100, 100, 100, 100, 200, 200, 100, 200], 1):
        applicant(other if number == 4 else sale, number, lots)
    query = Registration.of(sale.offering).filter_by(lots=200).order_by(Registration.id)
    plain = every(query)
    assert len(plain) == 5
    for start, stop in itertools.combinations(range(8), 2):
        assert Shortlist(sale.offering, query)[start:stop] == plain[start:stop]
