"""Wrong matches, wrong sums, bounced refunds and payouts without cover. Through the pages."""

import pytest

from tests.support.bank import Bank, account_of, approve, choose, is_square, load, together, waiting
from tests.support.sales import (
    DEPOSIT,
    accept,
    applicant,
    close,
    pay,
    record_of,
    registering,
    registration_of,
    rehearse,
    three_bids,
)
from webapp.rules.money.movements import REFUND_MEMO, RefundState
from webapp.rules.money.proposals import Ground
from webapp.rules.timetable import Step
from webapp.store.base import db, every
from webapp.store.money import Refund
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.money.balances import books_of, refundable_to
from webapp.store.queries.money.reconciliation import reconcile

REASON = {"reason": "Nhầm."}


@pytest.fixture
def cashier(staff):
    return staff("cashier")


@pytest.fixture
def refunded(site, cashier):
    """The loser's refund has left the bank, and the statement has shown that."""
    sale, bank = three_bids("published"), Bank()
    for code in (1, 2, 3):
        payer = registration_of(sale, code)
        bank.receive(payer, at=payer.received_at)
    cashier.get("/staff/offerings/1/refunds").click("Make a batch")
    bank.post(sale.offering.now(), -DEPOSIT, f"{REFUND_MEMO} {payer.reference}")
    load(cashier, account_of(sale), bank.export())
    return sale, bank, payer


def test_a_refund_is_paid_once_its_debit_is_seen(refunded):
    sale, _, loser = refunded
    assert (db.session.get_one(Refund, 1).state, loser.held) == (RefundState.PAID, 0)
    assert is_square(account_of(sale))


@pytest.mark.parametrize("is_marked_first", [False, True])
def test_a_refund_that_bounces_less_a_fee_is_owed_whole_and_once(
    refunded, cashier, is_marked_first
):
    sale, bank, loser = refunded
    if is_marked_first:
        cashier.get("/staff/refunds/1/returned").submit(**REASON)
    bank.post(sale.offering.now(), DEPOSIT - 11_000, "TRA LAI DO SAI TK")
    choose(load(cashier, account_of(sale), bank.export()).click("Open"), "Refund returned")
    assert (refundable_to(loser), InvestorStatus(loser).balance.money_in) == (DEPOSIT, DEPOSIT)
    page = cashier.get(f"/staff/accounts/{account_of(sale).id}")
    assert "The bank's fee or interest -11.000" in page.text.replace("−", "-")
    assert is_square(account_of(sale))


def test_a_refund_that_bounced_is_not_matched_as_new_money_unasked(refunded, cashier):
    sale, bank, loser = refunded
    bank.post(sale.offering.now(), DEPOSIT, "TRA LAI")
    form = load(cashier, account_of(sale), bank.export()).click("Match")
    assert (set(form.submit(investor=loser.reference).errors()), loser.held) == ({"is_another"}, 0)


def test_the_wrong_refund_marked_as_returned_is_undone(refunded, cashier):
    sale, _, loser = refunded
    batch = cashier.get("/staff/refunds/1/returned").submit(**REASON)
    assert loser.held == DEPOSIT
    batch.click("It did not come back").submit(**REASON)
    assert (db.session.get_one(Refund, 1).state, loser.held) == (RefundState.PAID, 0)
    assert is_square(account_of(sale))


def test_a_digit_too_many_is_put_right_after_the_opening_by_two_people(site, staff, cashier):
    sale = three_bids("slips-in")
    payer = registration_of(sale, 3)
    cashier.get("/staff/ledger/3/correct").submit(amount=10 * DEPOSIT, **REASON)
    (typed,) = (each for each in InvestorStatus(payer).entries if each.stands)
    sale.key()
    sale.publish()
    asked = (
        cashier.get(f"/staff/ledger/{typed.id}").click("Correct").submit(amount=DEPOSIT, **REASON)
    )
    assert ("a second person must approve" in asked.text, payer.held) == (True, 10 * DEPOSIT)
    assert "Approve and carry out" not in cashier.get("/staff/approvals").text
    approve(staff("organiser"))
    (right,) = (each for each in InvestorStatus(payer).entries if each.stands)
    assert (right.at, refundable_to(payer), payer.eligible) == (typed.at, DEPOSIT, True)


def test_a_wrong_match_is_put_right_after_the_opening_and_the_council_is_told(site, staff, cashier):
    sale, bank = three_bids(), Bank()
    sale.reach(Step.REGISTRATION_OPENS)
    wrong, right = (accept(sale, applicant(sale, number)) for number in (8, 9))
    bank.post(sale.offering.now(), DEPOSIT, "dat coc")
    load(cashier, account_of(sale), bank.export()).click("Match").submit(investor=wrong.reference)
    sale.play("published")
    cashier.get("/staff/ledger/1/correct").submit(investor=right.reference, **REASON)
    approve(staff("council"))
    assert [(each.held, each.eligible) for each in (wrong, right)] == [(0, True), (DEPOSIT, False)]
    assert right.party.name in cashier.get("/staff/bank-lines/1").text
    told = staff("council").get("/staff/offerings/1/session").text
    assert all(words in told for words in ("For the council", wrong.party.name, right.party.name))
    close(sale)
    assert (InvestorStatus(wrong).balance.owed, books_of(sale.offering).balance.adds_up) == (
        DEPOSIT,
        True,
    )


def test_a_statement_loaded_under_the_wrong_account_is_unloaded(site, cashier):
    sale, bank = registering(with_agent=True), Bank()
    payer, own, agents = (
        applicant(sale, 1, agent_id=sale.agent_id),
        account_of(sale),
        account_of(sale, sale.agent_id),
    )
    bank.receive(payer)
    bank.post(sale.offering.now(), -22_000, "Phi quan ly tai khoan")
    load(cashier, own, bank.export())
    assert books_of(sale.offering).organiser_cash == DEPOSIT
    form = cashier.get(f"/staff/accounts/{own.id}").click("Unload")
    assert "are reversed: 1, for 3.500.000 đồng" in form.text
    form.submit(**REASON)
    assert (payer.held, reconcile(own).lines, waiting()) == (0, 0, [])
    load(cashier, agents, bank.export())
    together(cashier, Ground.FEE)
    assert (payer.held, books_of(sale.offering).agents[0].cash) == (DEPOSIT, DEPOSIT)
    assert is_square(agents)


def test_neither_the_owner_nor_a_refund_is_paid_with_money_that_is_not_there(site, cashier):
    sale = three_bids("published", with_agent=True)
    pay(sale, registration_of(sale, 1), 36_500_000)
    close(sale)
    owed, transfer = books_of(sale.offering).owed_to_owner, "/staff/offerings/1/transfer"
    remitted = {"agent_id": sale.agent_id, "amount": DEPOSIT}
    cashier.get(transfer).submit(movement="from_agent", **remitted)
    page = cashier.post(
        f"/staff/offerings/1/refunds?agent={sale.agent_id}", {"csrf_token": cashier.token()}
    )
    assert "come to 3.500.000 đồng, but this desk's account holds only 0" in page.errors()[""]
    too_much = cashier.get(transfer).submit(movement="to_owner", amount=owed + DEPOSIT)
    assert "41.750.000" in too_much.errors()["amount"]


def test_the_owner_is_not_paid_with_money_needed_for_refunds(site, cashier):
    sale = rehearse(
        record_of(
            (36_000, 1000), (36_000, 1000), (40_000, 1000), shares_offered=1000, foreign_cap=None
        ),
        "published",
        with_agent=True,
    )
    pay(sale, registration_of(sale, 3), 36_500_000)  # the agent holds all the proceeds
    close(sale)
    page = cashier.get("/staff/offerings/1/transfer").submit(movement="to_owner", amount=DEPOSIT)
    assert "Only 0 đồng is in the organiser's account for this" in page.errors()["amount"]


def test_a_strangers_money_waits_in_suspense_and_is_sent_back(site, cashier):
    sale, bank = registering(), Bank()
    bank.post(sale.offering.now(), 777_000, "chuyen nham")
    load(cashier, account_of(sale), bank.export())
    together(cashier, Ground.STRANGER, "Suspense")
    assert "Suspense 777.000" in cashier.get("/staff/accounts/1").text
    bank.post(sale.offering.now(), -777_000, "tra nguoi gui")
    choose(load(cashier, account_of(sale), bank.export()).click("Open"), "Sent back to the sender")
    assert "Suspense 0" in cashier.get("/staff/accounts/1").text
    assert is_square(account_of(sale))


def test_a_claim_that_the_bank_never_showed_is_refunded_only_on_a_second_persons_word(
    site, staff, cashier
):
    sale, bank = three_bids("published"), Bank()
    for code in (1, 2):
        payer = registration_of(sale, code)
        bank.receive(payer, at=payer.received_at)
    bank.post(sale.offering.now(), 100, "Lai tien gui")
    load(cashier, account_of(sale), bank.export())
    page = cashier.get("/staff/offerings/1/refunds")
    assert ("or a second person lets it stand" in page.text, "Make a batch" in page.text) == (
        True,
        False,
    )
    cashier.get("/staff/accounts/1").click("Let it stand").submit(**REASON)
    approve(staff("organiser"))
    assert (
        "3.500.000"
        in cashier.get("/staff/offerings/1/refunds")
        .click("Make a batch")
        .click("Refund batch 1")
        .text
    )


def test_a_batch_leaves_an_investor_out_for_the_next(site, cashier):
    bids = (40_000, 1000), (36_000, 1000), (36_000, 1000)
    sale = rehearse(record_of(*bids, shares_offered=1000, foreign_cap=None), "published")
    form = cashier.get("/staff/offerings/1/refunds").click("Leave some out")
    assert "Không Ai" in form.submit(without="Không Ai").errors()["without"]
    form.submit(without="2").click("Make a batch")
    batches = [
        (each.batch.number, each.registration.code) for each in every(Refund.of(sale.offering))
    ]
    assert sorted(batches) == [(1, 3), (2, 2)]
