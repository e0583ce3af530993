"""Everyday hazards that would pay money out twice, or owe it to nobody. Through the pages."""

from datetime import timedelta
from functools import partial
from itertools import combinations_with_replacement, cycle

import pytest
import sqlalchemy as sa

from tests.support.bank import Bank, account_of, approve, grounds, is_square, load, together
from tests.support.reviews import rekey, review, supersede
from tests.support.sales import (
    DEPOSIT,
    accept,
    applicant,
    close,
    pay,
    refund,
    refused,
    registering,
    registration_of,
    three_bids,
)
from webapp.actions.intake import requests
from webapp.actions.money import refunds
from webapp.actions.offering import timetable
from webapp.actions.session import rulings
from webapp.rules.money.movements import REFUND_MEMO
from webapp.rules.money.proposals import Ground
from webapp.rules.timetable import Step
from webapp.store.bank import Explanation
from webapp.store.base import every
from webapp.store.money import LedgerEntry, Refund
from webapp.store.queries.money.bills import payment_memo
from webapp.store.queries.money.positions import sums_for
from webapp.store.slips import RulingKind, live_slip
from webapp.store.transactions import transaction
from webapp.vietnamese.dates import write_moment

WHY = "Nhầm."
REFUNDS = "/staff/offerings/1/refunds"


@pytest.fixture
def sale(site):
    return three_bids("published")


@pytest.fixture
def loser(sale):
    return registration_of(sale, 3)


@pytest.fixture
def cashier(staff):
    return staff("cashier")


@pytest.fixture
def bank():
    return Bank(10**9)


def later(sale, hours=1):
    """Move the clock on, and return the new time."""
    with transaction():
        at = sale.offering.now() + timedelta(hours=hours)
        timetable.move_clock(sale.organiser, sale.offering, at)
    return at.replace(second=0)


def states():
    return [each.value for each in every(sa.select(Refund.state).order_by(Refund.id))]


def make_batch(cashier):
    return cashier.get(REFUNDS).click("Make a batch")


def mark(cashier, what, number=1, **typed):
    form = cashier.get(f"/staff/refunds/{number}/{what}")
    if form.soup.select("[name=fate]"):
        typed.setdefault("fate", "bounced" if states()[number - 1] == "paid" else "refused")
    return form.submit(reason=WHY, **typed)


def mark_paid(cashier, number=1):
    assert not cashier.get(f"/staff/refund-batches/{number}/paid").submit().errors()


def debit(sale, bank, payee, amount=DEPOSIT):
    return bank.post(later(sale), -amount, f"{REFUND_MEMO} {payee.reference}")


def test_a_batch_made_by_mistake_is_cancelled_in_one_act(sale, cashier, loser):
    make_batch(cashier)
    form = cashier.get("/staff/refund-batches/1").click("Cancel the batch")
    assert "may already be at the bank" in form.text
    page = form.submit(reason=WHY)
    assert (states(), "For the bank" in page.text) == (["cancelled"], False)
    assert "has no file" in cashier.get("/staff/refund-batches/1.csv").text
    assert "returned your refund" not in cashier.get(f"/staff/investors/{loser.id}").text
    make_batch(cashier)
    mark_paid(cashier, 2)
    assert (states(), loser.held) == (["cancelled", "paid"], 0)


@pytest.mark.parametrize(("what", "state"), [("cancel", "cancelled"), ("returned", "returned")])
def test_a_stopped_transfer_is_left_out_of_the_file_and_of_what_is_paid(
    sale, cashier, loser, what, state
):
    sale.reach(Step.PAYMENT_CLOSES)
    winner = registration_of(sale, 1)
    pay(sale, winner, 700)
    make_batch(cashier)
    mark(cashier, what, 1)
    sent = cashier.get("/staff/refund-batches/1.csv").readable
    assert (winner.reference in sent, loser.reference in sent) == (False, True)
    mark_paid(cashier)
    assert (states(), sums_for(winner).released) == ([state, "paid"], 700)


@pytest.mark.parametrize("way", ["unload", "undo", "reverse"])
def test_a_wrong_credit_stays_until_its_transfer_is_cancelled(sale, cashier, bank, loser, way):
    bank.post(later(sale), 90_000_000, "tien thue nha")
    load(cashier, account_of(sale), bank.export()).click("Match").submit(investor=loser.reference)
    make_batch(cashier)
    (entry,) = every(sa.select(LedgerEntry.id).filter_by(amount=90_000_000))
    url = {
        "unload": "/staff/statements/1/unload",
        "undo": "/staff/explanations/1/undo",
        "reverse": f"/staff/ledger/{entry}/reverse",
    }[way]
    said = f"93.500.000 đồng to investor {loser.reference} in batch 1"
    assert said in cashier.get(url).submit(reason=WHY).errors()[""]
    assert loser.held == 93_500_000
    mark(cashier, "cancel")
    cashier.get(url).submit(reason=WHY)
    assert sums_for(loser).to_refund == DEPOSIT


@pytest.mark.parametrize("was_paid", [False, True])
@pytest.mark.parametrize("what", ["returned", "cancel"])
def test_withdrawing_a_mark_does_not_send_the_money_twice(sale, cashier, loser, what, was_paid):
    make_batch(cashier)
    if was_paid and what == "returned":
        mark_paid(cashier)
    mark(cashier, what)
    make_batch(cashier)
    assert "in batch 2" in mark(cashier, "not-returned").errors()[""]
    mark_paid(cashier, 2)
    assert "batch 2" in mark(cashier, "not-returned").errors()["paid_twice"]
    assert (sums_for(loser).refunded, sums_for(loser).to_refund) == (DEPOSIT, 0)
    mark(cashier, "not-returned", paid_twice=True)
    assert (states(), loser.owed) == (["paid", "paid"], DEPOSIT)


def test_a_payment_is_not_undone_while_the_investor_is_in_another_batch(sale, cashier, loser):
    refund(sale)
    pay(sale, loser, 700)
    make_batch(cashier)
    page = cashier.get("/staff/refund-batches/1/not-paid").submit(reason=WHY)
    assert ("in batch 2" in page.errors()[""], states()) == (True, ["paid", "pending"])


def test_a_correction_that_forfeits_ordered_money_waits_for_the_cancellation(sale, cashier, loser):
    make_batch(cashier)
    review(sale)
    rekey(sale, loser, 100)
    rulings.rule(sale.council, live_slip(loser), RulingKind.UPHOLD, WHY)
    with refused("in batch 1"):
        supersede(sale)
    mark(cashier, "cancel")
    supersede(sale)
    assert (sums_for(loser).forfeit, sums_for(loser).to_refund) == (DEPOSIT, 0)


@pytest.mark.parametrize("is_paid", [True, False])
@pytest.mark.parametrize(
    "marks", [m for count in range(4) for m in combinations_with_replacement(range(4), count)]
)
def test_a_refunded_losers_bill_follows_what_they_hold_in_any_order(sqlite_store, marks, is_paid):
    """`marks` has the times at which the refund is marked as back, and as not back, by turns."""
    sale = three_bids("published")
    loser, batch = registration_of(sale, 3), refunds.make_batch(sale.cashier, sale.offering)
    (transfer,) = every(sa.select(Refund))
    if is_paid:
        refunds.mark_paid(sale.cashier, batch)
    stop = refunds.mark_returned if is_paid else refunds.cancel
    turns = cycle([stop, refunds.unmark_returned])

    def correct():
        rekey(sale, loser, 50_000)
        supersede(sale)

    stages = [partial(review, sale), correct, partial(pay, sale, loser, 1_000_000), tuple]
    for moment, stage in enumerate(stages):
        for _ in range(marks.count(moment)):
            next(turns)(sale.cashier, transfer, WHY)
        stage()
    bill = 49_000_000 - DEPOSIT * (len(marks) % 2)
    assert sums_for(loser).to_pay == bill
    pay(sale, loser, bill)
    close(sale)
    assert (sums_for(loser).kept, loser.owed, loser.held) == (
        1000,
        None,
        DEPOSIT * ("pending" in states()),
    )


def test_making_a_batch_warns_of_an_account_that_has_bounced_and_is_unchanged(sale, cashier, loser):
    refund(sale)
    mark(cashier, "returned")
    warning = f"the account is unchanged: {loser.party.name} · {loser.party.bank_account}"
    assert warning in cashier.get(REFUNDS).text
    assert "has bounced and is unchanged: 1." in make_batch(cashier).text
    assert warning in cashier.get("/staff/refund-batches/2").text
    mark(cashier, "cancel", 2)
    asked = requests.ask_to_change_account(sale.cashier, loser, "99999", "BIDV", "Đơn")
    requests.grant(sale.desk, asked)
    assert "unchanged" not in make_batch(cashier).text


def test_a_return_that_is_typed_carries_the_banks_time(sale, cashier):
    made = refund(sale).made_at
    back_at, _ = later(sale), later(sale, 48)
    too_early = write_moment(made - timedelta(days=1))
    assert set(mark(cashier, "returned", received_at=too_early).errors()) == {"received_at"}
    mark(cashier, "returned", received_at=write_moment(back_at))
    assert every(sa.select(LedgerEntry.at).where(LedgerEntry.amount < 0)) == [back_at]


def test_marking_a_return_warns_of_money_that_may_be_it(sale, cashier, loser):
    pay(sale, loser, DEPOSIT)
    later(sale)
    refund(sale)
    assert "refunded twice" not in cashier.get("/staff/refunds/1/returned").text
    pay(sale, loser, 2 * DEPOSIT)
    assert "refunded twice" in cashier.get("/staff/refunds/1/returned").text


@pytest.mark.parametrize("marked", ["never", "before the statement", "before confirming"])
def test_a_refund_that_comes_back_in_the_banks_own_words_is_owed_once(
    sale, cashier, bank, loser, marked
):
    refund(sale)
    debit(sale, bank, loser)
    back = bank.post(later(sale), DEPOSIT, f"NHTH tra lai do sai so TK {payment_memo(loser)}")
    later(sale, 48)
    if marked == "before the statement":
        mark(cashier, "returned")
    load(cashier, account_of(sale), bank.export())
    if marked == "before confirming":
        mark(cashier, "returned")
    together(cashier, Ground.RETURNED)
    make_batch(cashier)
    assert every(sa.select(Refund.amount)) == [DEPOSIT, DEPOSIT]
    assert (loser.held, is_square(account_of(sale))) == (DEPOSIT, True)
    if marked == "never":
        assert every(sa.select(LedgerEntry.at).where(LedgerEntry.amount < 0)) == [back.booked]


@pytest.mark.parametrize("layout", ["full", "day only"])
@pytest.mark.parametrize("was_marked_paid", [False, True])
def test_both_lines_of_a_refund_that_is_sent_again_belong_to_the_second_batch(
    sale, cashier, bank, loser, was_marked_paid, layout
):
    make_batch(cashier)
    if was_marked_paid:
        mark_paid(cashier)
    mark(cashier, "returned", fate="refused")
    make_batch(cashier)
    debit(sale, bank, loser)
    load(cashier, account_of(sale), bank.export(layout))
    assert (states(), loser.held) == (["returned", "paid"], 0)
    bank.post(later(sale), DEPOSIT - 11_000, f"RTN {REFUND_MEMO} {loser.reference}")
    load(cashier, account_of(sale), bank.export(layout))
    together(cashier, Ground.RETURNED)
    assert every(sa.select(Explanation.refund_id)) == [2, 2]
    assert (states(), sums_for(loser).to_refund) == (["returned", "returned"], DEPOSIT)
    assert is_square(account_of(sale))


@pytest.mark.parametrize("is_loaded_between", [False, True])
def test_when_the_bank_reverses_the_late_one_of_two_the_first_still_counts(
    site, cashier, bank, is_loaded_between
):
    sale = registering()
    payer = accept(sale, applicant(sale, 1))
    sale.reach(Step.REGISTRATION_CLOSES)
    bank.receive(payer, at=sale.offering.timetable[Step.REGISTRATION_CLOSES] - timedelta(hours=1))
    late = bank.receive(payer, at=later(sale))
    if is_loaded_between:
        load(cashier, account_of(sale), bank.export())
    reversal = bank.reverse(late, later(sale))
    later(sale, 48)
    load(cashier, account_of(sale), bank.export())
    assert (payer.eligible, payer.held, is_square(account_of(sale))) == (True, DEPOSIT, True)
    assert every(sa.select(LedgerEntry.at).where(LedgerEntry.amount < 0)) == [reversal.booked]


def test_money_from_somebody_who_owes_nothing_waits_for_a_person(sale, cashier, bank, loser):
    bank.receive(loser, 700, at=later(sale))
    load(cashier, account_of(sale), bank.export())
    assert (grounds(), loser.held) == ([Ground.OWES_NOTHING], DEPOSIT)
    together(cashier, Ground.OWES_NOTHING)
    assert loser.held == DEPOSIT + 700


def test_a_reversal_of_ordered_money_does_not_stop_the_statement_or_go_out_again(
    sale, cashier, bank, loser
):
    credit = bank.receive(loser, 700, at=later(sale))
    load(cashier, account_of(sale), bank.export())
    together(cashier, Ground.OWES_NOTHING)
    make_batch(cashier)
    bank.post(later(sale), -700, "Huy giao dich", reference=credit.reference)
    load(cashier, account_of(sale), bank.export())
    assert grounds() == [Ground.TIED_UP]
    assert "Explain those lines" in cashier.get("/staff/refund-batches/1").text
    assert "in batch 1" in cashier.get("/staff/bank-lines/2").submit().errors()[""]
    mark(cashier, "cancel")
    assert "nothing to refund" in cashier.get(REFUNDS).text
    together(cashier, Ground.REVERSAL)
    make_batch(cashier)
    assert every(sa.select(Refund.amount)) == [DEPOSIT + 700, DEPOSIT]


def test_a_cancelled_transfer_that_the_bank_pays_is_not_sent_again(sale, cashier, bank, loser):
    make_batch(cashier)
    mark(cashier, "cancel")
    debit(sale, bank, loser)
    load(cashier, account_of(sale), bank.export())
    assert "nothing to refund" in cashier.get(REFUNDS).text
    together(cashier, Ground.CANCELLED)
    assert (states(), loser.held, is_square(account_of(sale))) == (["paid"], 0, True)
    cashier.get("/staff/explanations/1/undo").submit(reason=WHY)
    assert (states(), loser.held) == (["cancelled"], DEPOSIT)


def test_a_line_that_replaces_a_claim_of_another_sum_says_so(site, cashier, bank):
    sale = registering()
    payer = applicant(sale, 1)
    cashier.get("/staff/investors/1/money").submit(amount=DEPOSIT)
    bank.receive(payer, 350_000)
    page = load(cashier, account_of(sale), bank.export()).click("Match").submit()
    said = "350.000 đồng replace the 3.500.000 đồng that were recorded. Still to pay: 3.150.000"
    assert said in page.text and "confirms what" not in page.text


def test_the_cashier_must_say_whether_a_returned_transfer_had_left(sale, cashier):
    make_batch(cashier)
    assert set(cashier.get("/staff/refunds/1/returned").submit(reason=WHY).errors()) == {"fate"}


def test_a_transfer_marked_as_refused_that_the_bank_pays_is_not_sent_again(
    sale, cashier, bank, loser
):
    make_batch(cashier)
    debit(sale, bank, loser)
    mark(cashier, "returned", fate="refused")
    load(cashier, account_of(sale), bank.export())
    assert "nothing to refund" in cashier.get(REFUNDS).text
    together(cashier, Ground.CANCELLED)
    assert (states(), loser.held, is_square(account_of(sale))) == (["paid"], 0, True)


def test_a_return_that_no_statement_shows_holds_the_refund(sale, cashier, bank, loser, staff):
    make_batch(cashier)
    debit(sale, bank, loser)
    load(cashier, account_of(sale), bank.export())
    mark(cashier, "returned")
    bank.post(later(sale, 24 * 9), -1100, "phi")
    load(cashier, account_of(sale), bank.export())
    assert "nothing to refund" in cashier.get(REFUNDS).text
    cashier.get(f"/staff/accounts/{account_of(sale).id}").click("Let it stand").submit(reason=WHY)
    approve(staff("organiser"))
    make_batch(cashier)
    assert states() == ["returned", "pending"]


def test_one_debit_for_a_cancelled_batch_holds_the_next_and_is_not_its_payment(sale, cashier, bank):
    make_batch(cashier)
    mark(cashier, "cancel")
    bank.post(later(sale), -DEPOSIT, "CHI LO 0001")
    later(sale)
    make_batch(cashier)
    load(cashier, account_of(sale), bank.export())
    assert "Explain those lines" in cashier.get("/staff/refund-batches/2").text
    mark(cashier, "cancel", 2)
    assert "nothing to refund" in cashier.get(REFUNDS).text
    together(cashier, Ground.CANCELLED)
    assert states() == ["paid", "cancelled"]


def test_a_statement_with_a_bounce_is_unloaded_after_the_refund_was_sent_again(
    sale, cashier, bank, loser
):
    make_batch(cashier)
    debit(sale, bank, loser)
    bank.post(later(sale), DEPOSIT, f"TRA LAI {REFUND_MEMO} {loser.reference}")
    load(cashier, account_of(sale), bank.export())
    together(cashier, Ground.RETURNED)
    later(sale)
    refund(sale)
    assert not cashier.get("/staff/statements/1/unload").submit(reason=WHY).errors()
    assert (states(), loser.held, loser.owed) == (["cancelled", "paid"], 0, None)
    load(cashier, account_of(sale), bank.export())
    together(cashier, Ground.RETURNED)
    together(cashier, Ground.REFUND)
    assert (states(), loser.held, is_square(account_of(sale))) == (["returned", "paid"], 0, True)


def test_one_debit_that_may_be_either_of_two_batches_is_left_to_a_person(sale, cashier, bank):
    make_batch(cashier)
    mark(cashier, "cancel")
    bank.post(later(sale), -DEPOSIT, "CHI LO 0001")
    make_batch(cashier)
    load(cashier, account_of(sale), bank.export("day only"))
    assert grounds() == [Ground.TWO_FIT]
    mark(cashier, "cancel", 2)
    (first, *_) = cashier.get("/staff/bank-lines/1").soup.select("[name=way]")
    cashier.get("/staff/bank-lines/1").submit(way=first["value"])
    assert states() == ["paid", "cancelled"]
