"""An account's reconciliation and the entries that await its lines."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import sqlalchemy as sa

from tests.support.bank import Bank, account_of, waiting
from tests.support.reviews import rekey
from tests.support.sales import (
    DEPOSIT,
    accept,
    applicant,
    carry_out,
    close,
    load_statement,
    pay_the_owner,
    record_of,
    refund,
    registering,
    rehearse,
    upload,
)
from webapp.actions import uploads
from webapp.actions.intake import envelopes, slips
from webapp.actions.money import accounts, books, explaining, undoing
from webapp.actions.offering import timetable
from webapp.imports.layouts import Kind
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.movements import REFUND_MEMO, Means
from webapp.rules.timetable import Step
from webapp.store.bank import BankLine
from webapp.store.base import db, every
from webapp.store.queries.money import claims, reconciliation
from webapp.store.queries.money.accounts import statements_of
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.bills import payment_memo
from webapp.store.queries.money.positions import sums_for
from webapp.store.queries.money.proposals import proposals_for
from webapp.store.queries.money.reconciliation import reconcile
from webapp.store.slips import Channel
from webapp.store.transactions import transaction


def with_nine_lines():
    sale = registering()
    load_statement(sale, *[(sale.offering.now(), 100 * n, f"viec {n}") for n in range(1, 10)])
    account = account_of(sale)
    accounts.type_balance(sale.cashier, statements_of(account)[0], 5000)
    assert reconcile(account).waiting == 9
    return sale, account


def test_a_line_that_another_statement_shows_too_counts_while_either_is_loaded(store):
    sale, account = with_nine_lines()
    load_statement(sale, (waiting()[0].day, 100, "viec 1"))
    first, second = statements_of(account)
    accounts.type_balance(sale.cashier, second, 600)
    counts = [reconcile(account).lines]
    for statement in (first, second):
        undoing.unload(sale.cashier, statement, "Nhầm.")
        counts.append(reconcile(account).lines)
    assert counts == [9, 1, 0]


def test_a_line_that_was_altered_shows_as_a_difference(store):
    _, account = with_nine_lines()

    def slip_in(amount):
        with transaction():
            db.session.execute(sa.update(BankLine).filter_by(id=1).values(amount=amount))

    slip_in(101)
    assert reconcile(account).difference == -1
    slip_in(100)


def test_money_that_moves_between_two_reads_shows_no_difference(store, monkeypatch):
    sale, account = with_nine_lines()
    cashier, read = sale.cashier, reconciliation._explanations_on

    def explain_a_line():
        with store.app_context():
            explaining.explain(
                cashier, db.session.get_one(BankLine, 1), ExplanationOption(Nature.OTHER)
            )

    def interrupted(account):
        with ThreadPoolExecutor() as pool:
            pool.submit(explain_a_line).result()
        return read(account)

    with monkeypatch.context() as patch:
        patch.setattr(reconciliation, "_explanations_on", interrupted)
        found = reconcile(account)
    assert (found.difference, found.waiting) == (0, 9)
    db.session.rollback()
    assert (reconcile(account).difference, reconcile(account).waiting) == (0, 8)


def test_overdue_claims_are_listed_before_the_others_on_every_page(store):
    sale = registering()
    start, payers = sale.offering.now(), [applicant(sale, number) for number in range(1, 7)]
    timetable.move_clock(sale.organiser, sale.offering, now := start + timedelta(days=4))
    entries = [
        books.take_money(sale.cashier, payer, DEPOSIT, Means.TRANSFER, received_at=at)
        for payer, at in zip(payers, [now, start] * 3, strict=True)
    ]
    load_statement(sale, (start, 1, "viec"), (now, 2, "viec khac"))
    overdue_first = entries[1::2] + entries[::2]
    assert every(claims.awaited_entries(account_of(sale))) == overdue_first
    load_statement(sale, (start, DEPOSIT, payment_memo(payers[1])))
    assert every(claims.awaited_entries(account_of(sale))) == overdue_first[1:]


def test_the_manuals_worked_example_reconciles_at_every_step(sqlite_store):
    sale = rehearse(record_of(shares_offered=1500, foreign_cap=None))
    sale.reach(Step.REGISTRATION_OPENS)
    an, binh = (accept(sale, applicant(sale, number)) for number in (1, 2))
    bank, steps = Bank(10_000_000), []

    def load():
        kept = upload(sale, Kind.STATEMENT, bank.export().decode().splitlines())
        carry_out(sale.cashier, kept, uploads.examine(kept)[0])

    def step():
        load()
        found = reconcile(account_of(sale))
        steps.append((books_of(sale.offering).organiser_cash, found.sum.bank, found.difference))

    bank.receive(an)
    step()
    books.take_money(sale.cashier, binh, DEPOSIT, Means.TRANSFER)
    step()
    bank.receive(binh)
    bank.post(sale.offering.now(), -22_000, "Phi quan ly tai khoan")
    step()
    explaining.explain(sale.cashier, waiting()[0], ExplanationOption(Nature.FEE))
    for one in (an, binh):
        envelopes.sign_for(sale.desk, slips.issue_slip(sale.desk, one), Channel.HAND)
    sale.reach(Step.SESSION)
    sale.open()
    rekey(sale, an, 40_000)
    rekey(sale, binh, 38_000)
    sale.publish()
    assert (sums_for(an).unpaid, sums_for(binh).unpaid) == (36_500_000, 15_500_000)
    bank.receive(an, 36_500_000)
    step()
    close(sale)
    step()
    assert (refund(sale).amount, books_of(sale.offering).owed_to_owner) == (1_750_000, 41_750_000)
    pay_the_owner(sale)
    bank.post(sale.offering.now(), -1_750_000, f"{REFUND_MEMO} {binh.reference}")
    bank.post(sale.offering.now(), -41_750_000, "Chuyen tien ban co phan")
    load()
    (line,) = waiting()
    explaining.explain(sale.cashier, line, proposals_for([line])[line.id].option)
    step()
    assert steps == [
        (3_500_000, 13_500_000, 0),
        (7_000_000, 13_500_000, 0),
        (7_000_000, 16_978_000, 0),
        (43_500_000, 53_478_000, 0),
        (43_500_000, 53_478_000, 0),
        (0, 9_978_000, 0),
    ]
