"""What the cashier sees after the result, and what investors are told of their money."""

import pytest

from tests.support.sales import (
    applicant,
    load_statement,
    pay,
    refund,
    registering,
    registration_of,
    three_bids,
)
from webapp.actions.money import closing, refunds
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.money import Refund
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.bills import payment_memo
from webapp.vietnamese.dates import day_of, write_date


@pytest.fixture
def sale(site):
    sale = three_bids("published")
    sale.reach(Step.PAYMENT_OPENS)
    return sale


def advice_to(sale, code, visitor):
    reference, key = registration_of(sale, code).reference, sale.key_of(sale.investors[code - 1])
    page = visitor.get("/status").submit(reference=reference, key=key)
    return page.soup.select_one(".banner.next").get_text()


def rows(page):
    return [" ".join(row.get_text(" ").split()) for row in page.soup.select("tbody tr")]


def test_the_list_of_debtors_gives_each_sum_and_leaves_out_who_refused(sale, staff):
    pay(sale, registration_of(sale, 1), 500_000)
    closing.record_refusal(sale.cashier, registration_of(sale, 2), "Số 1", declined=True)
    (debtor,) = rows(staff("cashier").get("/staff/offerings/1/investors?show=owing"))
    assert "1.000 500.000 36.000.000 Payment for shares" in debtor
    assert "Refused to buy" in rows(staff("cashier").get("/staff/offerings/1/investors"))[1]
    shortfalls = rows(staff("cashier").get("/staff/offerings/1/close"))
    assert registration_of(sale, 2).party.name in shortfalls[1]


def test_each_investor_is_told_where_their_own_money_stands(sale, visitor):
    pay(sale, registration_of(sale, 1), 36_500_000)
    closing.record_refusal(sale.cashier, registration_of(sale, 2), "Số 1", declined=True)
    refund(sale)
    refunds.mark_returned(sale.cashier, *every(Refund.of(sale.offering)), "Sai tài khoản.")
    assert "paid for in full" in advice_to(sale, 1, visitor)
    assert "refusal to buy has been recorded" in advice_to(sale, 2, visitor)
    assert "The bank returned your refund" in advice_to(sale, 3, visitor)


def test_whoever_asks_for_a_new_account_can_neither_grant_it_nor_refund_meanwhile(sale, staff):
    form = staff("cashier").get("/staff/investors/3").click("Change the refund account")
    page = form.submit(bank_account="99999", reason="Đơn số 2")
    assert not any(url.endswith("/grant") for url in page.links())
    assert "Make a batch" not in staff("cashier").get("/staff/offerings/1/refunds").text
    staff("desk").get("/staff/investors/3").click("Grant").submit(signed=True)
    assert "Make a batch" in staff("cashier").get("/staff/offerings/1/refunds").text


def test_a_foreigners_row_is_matched_by_hand_only_with_the_account_it_came_from(site, staff):
    sale = registering()
    payer = applicant(sale, 1, foreign=True, bank_account="778899AB")
    load_statement(sale, (payer.received_at, 100, "deposit"))
    form = staff("cashier").get("/staff/statement-rows/1").submit(investor=payer.reference)
    assert set(form.errors()) == set(form.submit(from_account="1").errors()) == {"from_account"}
    done = form.submit(from_account="778899ab")
    assert f"{payer.party.name} · Deposit: 100 đồng recorded." in done.text


def test_a_row_without_a_time_gets_none_on_the_page_or_the_receipt(site, staff):
    sale = registering()
    payer = applicant(sale, 1)
    day = day_of(payer.received_at)
    load_statement(sale, (day, 100, payment_memo(payer)))
    page = staff("cashier").get("/staff/investors/1")
    assert f"Deposit {write_date(day)} · Receipt" in page.text
    assert f"Thời điểm nhận: ngày {write_date(day)}" in page.click("Receipt").readable


def test_the_organisers_cashier_says_who_took_an_agents_investors_money(site, staff):
    sale = registering(with_agent=True)
    payer = applicant(sale, 1, agent_id=sale.agent_id)
    load_statement(sale, (payer.received_at, 100, payment_memo(payer)))
    form = staff("cashier").get("/staff/investors/1/money")
    assert set(form.submit(amount=100).errors()) == {"taken_by"}
    warned = form.submit(amount=100, taken_by="own")
    assert set(warned.errors()) == {"is_another"}
    warned.submit(is_another=True)
    assert books_of(sale.offering).organiser_cash == 200
