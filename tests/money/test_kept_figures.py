"""An account's page and the preview of closing come from kept sums, and say what a recount does."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta

import pytest
import sqlalchemy as sa
from flask import current_app

from tests.support.bank import account_of, waiting
from tests.support.sales import (
    DEPOSIT,
    EXAMPLES,
    applicant,
    example,
    load_statement,
    pay,
    record_of,
    registering,
    registration_of,
    rehearse,
)
from tests.support.sums import assert_account_is_true, assert_preview_is_true, figures
from webapp.actions import approvals
from webapp.actions.acts import acted
from webapp.actions.money import accounts, books, corrections, explaining, undoing
from webapp.actions.offering import timetable
from webapp.actions.permits import Act, why_not_now
from webapp.rules.timetable import Step
from webapp.store.bank import BankLine, Nature
from webapp.store.base import db
from webapp.store.money import Means
from webapp.store.queries import closing, reconciliation, sums
from webapp.store.queries.accounts import statements_of
from webapp.store.queries.bills import outstanding, payment_memo
from webapp.store.queries.investor_status import status_of
from webapp.store.queries.reconciliation import Awaited, reconcile, reconcile_quickly
from webapp.store.queries.ways import Way
from webapp.store.transactions import transaction

pytestmark = pytest.mark.usefixtures("small_blocks")


@contextmanager
def blocks_read():
    bounds = set()

    def note(connection, statement, many, values, options):
        if "lowest" in values:
            bounds.add((values["lowest"], values["highest"]))

    sa.event.listen(db.engine, "before_execute", note)
    yield bounds
    sa.event.remove(db.engine, "before_execute", note)


def with_nine_lines():
    sale = registering()
    load_statement(sale, *[(sale.offering.now(), 100 * n, f"viec {n}") for n in range(1, 10)])
    account = account_of(sale)
    accounts.type_balance(sale.cashier, statements_of(account)[0], 5000)
    assert reconcile_quickly(account).waiting == 9
    return sale, account


def test_only_the_block_of_an_explained_or_new_line_is_read_again(store):
    sale, account = with_nine_lines()
    explaining.explain(sale.cashier, waiting()[4], Way(Nature.OTHER))
    with blocks_read() as bounds:
        assert reconcile_quickly(account).waiting == 8
    assert bounds == {(4, 5)}
    load_statement(sale, (sale.offering.now(), 7, "viec khac"))
    with blocks_read() as bounds:
        assert reconcile_quickly(account).waiting == 9
    assert bounds == {(10, 11)}


def test_a_line_that_another_statement_shows_too_counts_while_either_is_loaded(store):
    sale, account = with_nine_lines()
    load_statement(sale, (waiting()[0].day, 100, "viec 1"))
    first, second = statements_of(account)
    accounts.type_balance(sale.cashier, second, 600)
    for statement in (first, second):
        assert_account_is_true(account)
        undoing.unload(sale.cashier, statement, "Nhầm.")
    assert_account_is_true(account)


def test_the_proof_takes_nothing_from_the_kept_sums(store):
    _, account = with_nine_lines()

    def slip_in(amount):
        with transaction():
            db.session.execute(sa.update(BankLine).filter_by(id=1).values(amount=amount))

    slip_in(101)
    assert reconcile(account).difference == -1
    slip_in(100)


@pytest.mark.parametrize("times", [1, 9])
def test_money_that_moves_between_two_sums_shows_no_difference(store, monkeypatch, times):
    (sale, account), app = with_nine_lines(), current_app._get_current_object()
    numbers, cashier, read = list(range(1, times + 1)), sale.cashier, reconciliation._explained_on

    def explain(number):
        with app.app_context():
            explaining.explain(cashier, db.session.get_one(BankLine, number), Way(Nature.OTHER))
            read(db.session.merge(account, load=False))  # and takes the kept sum further

    def interrupted(account):
        if numbers and not sums._is_afresh.get():
            with ThreadPoolExecutor() as pool:
                pool.submit(explain, numbers.pop()).result()
        return read(account)

    monkeypatch.setattr(reconciliation, "_explained_on", interrupted)
    found = reconcile_quickly(account)
    assert (found.difference, figures(found)) == (0, figures(reconcile(account)))


def test_overdue_claims_are_listed_before_the_others_on_every_page(store):
    sale = registering()
    start, payers = sale.offering.now(), [applicant(sale, number) for number in range(1, 7)]
    timetable.move_clock(sale.organiser, sale.offering, now := start + timedelta(days=4))
    entries = [
        books.take_money(sale.cashier, payer, DEPOSIT, Means.TRANSFER, received_at=at)
        for payer, at in zip(payers, [now, start] * 3, strict=True)
    ]
    load_statement(sale, (start, 1, "viec"), (now, 2, "viec khac"))
    listed, plain = Awaited(account_of(sale)), entries[1::2] + entries[::2]
    assert [listed[at : at + 2] for at in range(7)] == [plain[at : at + 2] for at in range(7)]
    load_statement(sale, (start, DEPOSIT, payment_memo(payers[1])))
    assert listed[0:9] == plain[1:]


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.json")))
def test_the_preview_is_the_recount_after_each_payment_and_refusal(sqlite_store, name):
    sale, checked = rehearse(replace(example(name), payments_closed=True), "published"), []

    def check(act):
        if not why_not_now(Act.CLOSE, sale.offering):
            checked.append(assert_preview_is_true(sale.offering))

    with acted.connected_to(check):
        sale.settle()
    assert checked or sale.offering.is_tied


def test_the_preview_follows_a_deposit_that_is_taken_back(store, monkeypatch):
    monkeypatch.setattr(closing, "_RUN", 2)
    sale = rehearse(record_of(*[(40_000, 1000)] * 7), "published")
    sale.reach(Step.PAYMENT_OPENS)
    assert_preview_is_true(sale.offering)
    winner = registration_of(sale, 2)
    (deposit,) = status_of(winner).entries
    pay(sale, winner, outstanding(winner))
    with blocks_read() as bounds:
        listed = closing.preview_closing(sale.offering).shortfalls[0:9]
    assert ([each.code for each in listed], bounds) == ([1, 3, 4, 5, 6, 7], {(2, 3)})
    approvals.approve(sale.organiser, corrections.reverse(sale.cashier, deposit, "Nhầm."))
    assert 0 < closing.preview_closing(sale.offering).shortfalls[1:2][0].account.shares < 1000
    assert_preview_is_true(sale.offering)
