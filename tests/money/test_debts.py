"""A debt that will not be paid is written off or handed to the owner, and the sale ends."""

import pytest
import sqlalchemy as sa

from tests.support.bank import approve
from tests.support.reviews import rekey, review, supersede
from tests.support.sales import (
    DEPOSIT,
    bidder,
    close,
    pay,
    refund,
    refused,
    registering,
    registration_of,
    three_bids,
)
from webapp.actions.money import corrections, refunds
from webapp.actions.offering import notices
from webapp.rules.money.movements import Movement
from webapp.store.base import first
from webapp.store.money import LedgerEntry, Refund
from webapp.store.queries.money.balances import books_of

WHY, MONEY = "Không liên lạc được.", "/staff/offerings/1/money"


@pytest.fixture
def sale(site):
    """Investor 3 is refunded, wins 1,000 shares in a review, never pays, and owes the deposit."""
    sale = three_bids("published")
    refund(sale)
    review(sale)
    rekey(sale, registration_of(sale, 3), 50_000)
    supersede(sale)
    close(sale)
    refund(sale)
    return sale


def waive(staff, how="write_off"):
    form = staff("cashier").get(MONEY).click("Write off or hand over")
    assert "second person" in form.submit(how=how, reason=WHY).text
    approve(staff("council"))


@pytest.mark.parametrize(
    ("how", "told", "printed"),
    [
        ("write_off", "nothing more for you to do", "Xóa nợ"),
        ("handed_over", "Settle your debt of 3.500.000 đồng with the owner", "Chuyển giao cho"),
    ],
)
def test_the_owner_is_paid_what_there_is_and_the_sale_ends(sale, staff, how, told, printed):
    cashier, debtor = staff("cashier"), registration_of(sale, 3)
    page = cashier.get(MONEY).click("Record the transfer to the owner").submit()
    assert "can be written off" in page.errors()["amount"]
    assert "collects or writes off" in cashier.get(MONEY).text
    waive(staff, how)
    page = cashier.get(MONEY).click("Record the transfer to the owner").submit()
    books = books_of(sale.offering)
    assert (books.sent_to_owner, books.organiser_cash) == (DEPOSIT // 2, 0)
    assert books.balance.adds_up and "All the money is settled" in page.text
    assert told in cashier.get(f"/staff/investors/{debtor.id}").text
    report = cashier.get("/staff/offerings/1/reports/final.pdf").readable
    assert printed in report and debtor.party.id_number in report


def test_it_takes_somebody_else_and_the_debt_that_they_saw(sale, staff):
    cashier = staff("cashier")
    cashier.get(MONEY).click("Write off or hand over").submit(how="write_off", reason=WHY)
    token = {"csrf_token": cashier.token()}
    assert "somebody else" in cashier.post("/staff/approvals/1/approve", token).text
    pay(sale, registration_of(sale, 3), 500_000)
    page = staff("council").get("/staff/approvals").click("Approve and carry out")
    assert "now 3.000.000" in page.errors()[""]


@pytest.mark.parametrize("way", ["paid", "returned", "review"])
def test_money_that_turns_up_makes_good_a_waived_debt_and_is_not_refunded(sale, staff, way):
    debtor = registration_of(sale, 3)
    waive(staff)
    if way == "paid":
        pay(sale, debtor, DEPOSIT)
    elif way == "returned":
        refunds.mark_returned(sale.cashier, first(sa.select(Refund).order_by(Refund.id)), WHY)
    else:
        review(sale)
        rekey(sale, debtor, 36_000)
        supersede(sale)
    assert (debtor.held, debtor.owed, debtor.waived) == (0, None, None)
    assert books_of(sale.offering).balance.adds_up
    with refused("since been made good"):
        waiver = first(sa.select(LedgerEntry).filter_by(movement=Movement.WRITE_OFF))
        corrections.reverse(sale.cashier, waiver, WHY)


def test_where_the_owner_gets_nothing_the_organiser_bears_the_debt(site, staff):
    sale = registering()
    paid_twice, other = bidder(sale, 1), bidder(sale, 2)
    notices.call_off(sale.organiser, sale.offering, "Hủy.")
    for _ in range(2):
        batch = refunds.make_batch(sale.cashier, sale.offering, without=[other.id])
        refunds.mark_paid(sale.cashier, batch)
        transfer = first(sa.select(Refund).order_by(Refund.id))
        if batch.number == 1:
            refunds.mark_returned(sale.cashier, transfer, WHY)
    refunds.unmark_returned(sale.cashier, transfer, WHY, paid_twice=True)
    with refused("holds only 0"):
        refund(sale)
    assert (
        "organiser bears 3.500.000"
        in staff("cashier").get(f"/staff/investors/{paid_twice.id}/debt").text
    )
    waive(staff)
    assert refund(sale).amount == DEPOSIT
    assert books_of(sale.offering).is_settled
