import random

import pytest
import sqlalchemy as sa

from tests.support.bank import waiting
from tests.support.sales import (
    DEPOSIT,
    SECOND,
    applicant,
    close,
    load_statement,
    pay,
    refund,
    refused,
    registering,
    registration_of,
    three_bids,
)
from webapp.actions import approvals
from webapp.actions.money import books, closing, corrections, explaining
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.movements import Means, Movement
from webapp.rules.record import Record
from webapp.rules.recount import Failure, recount
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step
from webapp.store import journal
from webapp.store.bank import BankLine
from webapp.store.base import every
from webapp.store.money import LedgerEntry
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.money.balances import Balance, books_of
from webapp.store.queries.money.bills import payment_memo
from webapp.store.queries.money.closing import work_out_closing
from webapp.store.queries.money.proposals import proposals_for

DUE = {1: 36_500_000, 2: 15_500_000}


@pytest.fixture
def sale(sqlite_store):
    return three_bids("published")


def test_an_entry_is_reversed_once_and_never_edited(store):
    sale = registering()
    payer = applicant(sale, 1)
    entry = pay(sale, payer, DEPOSIT)
    corrections.reverse(sale.cashier, entry, "Nhầm.")
    assert (entry.amount, entry.reversal.amount, payer.deposit_paid) == (DEPOSIT, -DEPOSIT, 0)
    for each in (entry, entry.reversal):
        with refused("is a reversal, or has been reversed"):
            corrections.reverse(sale.cashier, each, "Nhầm.")


@pytest.mark.parametrize("amount", [0, -1, 10**15])
def test_an_impossible_amount_is_refused(sqlite_store, amount):
    sale = registering()
    with refused("Enter a number from 1"):
        pay(sale, applicant(sale, 1), amount)


def test_a_foreigner_pays_from_the_declared_account_only(sqlite_store):
    sale = registering()
    payer = applicant(sale, 1, foreign=True, bank_account="7788-99")
    for means, account in ((Means.CASH, "778899"), (Means.TRANSFER, "112233")):
        with refused("declared investment account"):
            books.take_money(sale.desk, payer, 1, means, from_account=account)
    assert books.take_money(sale.desk, payer, 1, Means.TRANSFER, from_account="77 88 99").in_time


def test_a_deposit_that_decided_eligibility_is_reversed_only_with_a_second_person(sale):
    winner = registration_of(sale, 1)
    asked = corrections.reverse(sale.cashier, *InvestorStatus(winner).entries, "Nhầm.")
    with refused("somebody else must approve"):
        approvals.approve(sale.cashier, asked)
    assert winner.held == DEPOSIT
    approvals.approve(sale.organiser, asked)
    assert (winner.held, winner.eligible) == (0, True)


def test_a_winner_is_billed_the_balance_after_set_off(sale):
    winner = registration_of(sale, 1)
    pay(sale, winner, 500_000)
    bill = InvestorStatus(winner).bill
    assert (bill.purpose, bill.amount) == (Movement.PAYMENT, DUE[1] - 500_000)
    assert InvestorStatus(registration_of(sale, 3)).bill is None


def test_payments_close_early_only_when_no_winner_may_still_pay(sale):
    pay(sale, registration_of(sale, 1), DUE[1])
    with refused("Winners who may still pay"):
        closing.close_payments(sale.cashier, sale.offering, journal.head().number)
    with refused("won no shares"):
        closing.record_refusal(sale.desk, registration_of(sale, 3), "Đơn", declined=True)
    closing.record_refusal(sale.desk, registration_of(sale, 2), "Đơn", declined=True)
    closing.close_payments(sale.cashier, sale.offering, journal.head().number)
    assert InvestorStatus(registration_of(sale, 2)).balance == Balance(
        DEPOSIT, 0, 1_750_000, 0, 1_750_000
    )


def test_closing_does_only_what_the_cashier_was_shown(sale):
    sale.reach(Step.PAYMENT_CLOSES)
    shown = journal.head().number
    assert [each.code for each in work_out_closing(sale.offering).losses] == [1, 2]
    in_time = sale.offering.timetable[Step.PAYMENT_CLOSES]
    pay(sale, registration_of(sale, 1), DUE[1], received_at=in_time)
    with refused("changed in the meantime"):
        closing.close_payments(sale.cashier, sale.offering, shown)
    assert sale.offering.stage is Stage.PAYMENT


def test_closing_waits_only_for_money_that_may_be_its_own(sale):
    now, name = sale.offering.now(), registration_of(sale, 1).party.name
    load_statement(sale, (now, 100, f"{name} mua co phan"), (now, 200, "tien thue kho"))
    with refused("to match by hand: 1"):
        close(sale)
    (line,) = every(sa.select(BankLine).filter_by(amount=100))
    explaining.explain(sale.cashier, line, ExplanationOption(Nature.SUSPENSE))
    close(sale)
    assert sale.offering.failure is Failure.ALL_REFUSED


def test_money_found_after_closing_buys_nothing_and_goes_back(sale):
    winner, in_time = registration_of(sale, 1), sale.offering.now()
    close(sale)
    pay(sale, winner, DUE[1], received_at=in_time)
    refund(sale)
    assert InvestorStatus(winner).balance == Balance(DEPOSIT + DUE[1], 0, DEPOSIT, DUE[1], 0)


@pytest.mark.parametrize("seed", range(3))
def test_any_order_of_payments_reversals_and_statements_ends_as_the_recount(store, seed):
    sale, chance = three_bids("published", with_agent=True), random.Random(seed)
    closes = sale.offering.timetable[Step.PAYMENT_CLOSES]
    sale.reach(Step.PAYMENT_CLOSES)
    investors = {code: registration_of(sale, code) for code in (1, 2, 3)}
    bank, loaded = [], set()
    seen = {}  # who paid and when, by amount, of the money recorded and not reversed
    for amount in chance.sample(range(1, 15_000_000), 20):
        code, at = chance.choice([1, 1, 2, 3]), closes + chance.choice([-60, 0, 0, 1]) * SECOND
        match chance.choice(["cash", "bank", "bank", "reverse"]):
            case "cash":
                pay(sale, investors[code], amount, received_at=at)
                seen[amount] = code, at
            case "bank":
                bank.append((amount, code, at))
                shown = chance.sample(bank, chance.randint(1, len(bank)))
                load_statement(sale, *((t, n, payment_memo(investors[c])) for n, c, t in shown))
                proposed = proposals_for(unowed := waiting())
                explaining.confirm(sale.cashier, {it: proposed[it.id].token for it in unowed})
                seen |= {n: (c, t) for n, c, t in shown if n not in loaded}
                loaded |= {n for n, _, _ in shown}
            case "reverse" if seen:
                del seen[undone := chance.choice(sorted(seen))]
                (entry,) = every(LedgerEntry.of(sale.offering).filter_by(amount=undone))
                corrections.reverse(sale.cashier, entry, "Nhầm.")
                for line in every(sa.select(BankLine).filter_by(amount=undone)):
                    explaining.explain(sale.cashier, line, ExplanationOption(Nature.OTHER))
        balance = books_of(sale.offering).balance
        assert balance.adds_up
        assert balance.money_in == 3 * DEPOSIT + sum(seen)
    close(sale)

    def sent(code, *, late):
        return sum(n for n, (c, at) in seen.items() if c == code and (at > closes) == late)

    paid = [each._replace(paid=sent(each.code, late=False)) for each in sale.record.investors]
    for outcome in recount(Record(sale.record.terms, paid, payments_closed=True)).investors:
        investor, wanted = investors[outcome.code], outcome.settled
        balance = InvestorStatus(investor).balance
        assert InvestorStatus(investor).account.shares == wanted.shares
        assert (balance.shares, balance.forfeited) == (wanted.amount, wanted.forfeit)
        assert balance.held == wanted.refund + sent(outcome.code, late=True)
