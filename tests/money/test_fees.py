"""The organiser's fee, in the books, on papers and at the bank."""

from dataclasses import replace

import pytest
import sqlalchemy as sa

from tests.support.bank import Bank, account_of, approve, choose, load, waiting
from tests.support.firms import charge
from tests.support.reviews import review, supersede
from tests.support.sales import (
    DEPOSIT,
    pay_the_owner,
    record_of,
    refund,
    refused,
    registration_of,
    rehearse,
)
from webapp.actions.money import explaining, transfers
from webapp.actions.offering import duties
from webapp.actions.session import disqualification
from webapp.rules.duties import Duty
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.fees import Collection, Tariff
from webapp.rules.money.movements import Movement
from webapp.store.base import first
from webapp.store.money import LedgerEntry
from webapp.store.queries.money import claims
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.reconciliation import reconcile
from webapp.store.queries.offering.duties import tasks_of

URL = "/staff/offerings/1"
SOLD = 120_000_000
TARIFF = Tariff(10_000, vat_rate=100_000, shares=((1, 250_000),))  # 1,200,000, and a quarter


def sold(tariff=TARIFF, *, with_agent=True):
    """Three investors have each paid 40 million. The third is the agent's, and paid at its desk."""
    record = record_of(*[(40_000, 1000)] * 3)
    paying = [each._replace(paid=40_000_000 - DEPOSIT) for each in record.investors]
    sale = rehearse(replace(record, investors=paying), "settled", with_agent=with_agent)
    if tariff:
        charge(sale, tariff)
    return sale


def settle_with_the_agent(sale):
    net = books_of(sale.offering).agents[0].net_to_organiser
    movement = Movement.FROM_AGENT if net > 0 else Movement.TO_AGENT
    transfers.transfer(sale.cashier, sale.offering, movement, abs(net), sale.agent_id)


def test_a_withheld_fee_leaves_the_owner_the_net_sum_and_the_sale_settled(site, staff):
    sale = sold()
    settle_with_the_agent(sale)
    with refused("owed only 118.680.000"):
        transfers.transfer(sale.cashier, sale.offering, Movement.TO_OWNER, SOLD)
    pay_the_owner(sale)
    books = books_of(sale.offering)
    assert (books.is_settled, books.organiser_cash, books.agents[0].cash) == (
        True,
        990_000,
        330_000,
    )
    final = staff("cashier").get(f"{URL}/reports/final.pdf").readable
    assert "Phí tổ chức đấu giá 1.200.000 đồng Thuế giá trị gia tăng (10%) 120.000" in final
    assert "Số tiền chuyển cho chủ sở hữu vốn: 118.680.000" in final
    statement = staff("agent").get(f"{URL}/agents/1/statement.pdf").readable
    assert "Phí đại lý được hưởng 300.000 đồng" in statement and "phí đại lý 30.000" in statement


def test_an_invoiced_fee_is_a_duty_and_the_organiser_advances_the_agents_share(site, staff):
    sale = sold(None)
    settle_with_the_agent(sale)
    pay_the_owner(sale)
    charge(sale, TARIFF._replace(collection=Collection.INVOICED))
    settle_with_the_agent(sale)
    books = books_of(sale.offering)
    assert (books.is_settled, books.sent_to_owner, books.fee_invoiced) == (False, SOLD, 1_320_000)
    assert "Collect the invoiced fee" in staff("organiser").get(URL).text
    duties.mark_done(sale.organiser, sale.offering, Duty.COLLECT_FEE)
    assert books_of(sale.offering).is_settled
    charge(sale, TARIFF._replace(collection=Collection.INVOICED, least=2_000_000, most=None))
    assert "Still to collect on invoices 880.000" in staff("cashier").get(f"{URL}/money").text
    assert Duty.COLLECT_FEE in [it.what for it in tasks_of(sale.offering) if not it.done]


def test_what_the_proceeds_cannot_cover_is_invoiced(sqlite_store):
    sale = rehearse(record_of((40_000, 1000)), "settled")
    charge(sale, Tariff(3000, 20_000_000))
    refund(sale)
    books = books_of(sale.offering)
    assert (books.fee_withheld, books.fee_invoiced, books.owed_to_owner) == (0, 20_000_000, 0)


def test_a_corrected_result_reopens_the_fee(sqlite_store):
    sale = sold()
    review(sale)
    disqualification.disqualify(sale.council, registration_of(sale, 1), "Thông đồng.")
    supersede(sale)
    assert books_of(sale.offering).fee.total == 0


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ({"rate": "0,3%%"}, "rate"),
        ({"least": "9.000", "most": "8.000"}, "most"),
        ({"rate": "1", "share1": "101"}, "share1"),
    ],
)
def test_the_form_names_what_is_wrong(site, staff, typed, fault):
    sold(None)
    assert list(staff("organiser").get(f"{URL}/fee").submit(reason="A", **typed).errors()) == [
        fault
    ]


def test_after_announcing_a_second_person_approves_the_fee(site, staff):
    sale = sold(None)
    page = staff("organiser").get(URL).click("Set the fee")
    page.submit(rate="1", share1="25", reason="Theo hợp đồng.")
    assert sale.offering.tariff is None
    assert "Rate on the value sold 1%" in staff("cashier").get("/staff/approvals").text
    approve(staff("cashier"))
    assert sale.offering.tariff == TARIFF
    assert "Net sum for the owner 118.680.000" in staff("cashier").get(f"{URL}/money").text


def confirming(line):
    unshown = sa.select(LedgerEntry).filter_by(amount=abs(line.amount)).where(~claims.is_shown())
    nature = Nature.INVESTOR if line.amount > 0 else Nature.OWNER
    return ExplanationOption(nature, 1, first(unshown).id)


def test_the_reconciliation_shows_the_fee_as_the_organisers_until_it_is_drawn(site, staff):
    sale, bank, cashier = sold(with_agent=False), Bank(), staff("cashier")
    for code in (1, 2, 3):
        payer = registration_of(sale, code)
        bank.receive(payer, DEPOSIT, payer.received_at)
    for code in (1, 2, 3):
        bank.receive(registration_of(sale, code), 40_000_000 - DEPOSIT)
    pay_the_owner(sale)
    bank.post(sale.offering.now(), -118_680_000, "CHUYEN CHU SO HUU")
    bank.post(sale.offering.now(), -1_000_000, "THU PHI")
    load(cashier, account_of(sale), bank.export())
    for line in waiting()[:-1]:
        explaining.explain(sale.cashier, line, confirming(line))
    choose(cashier.get(f"/staff/bank-lines/{waiting()[-1].id}"), "Fees earned")
    parts = {str(name): amount for name, amount in reconcile(account_of(sale)).sum.parts if amount}
    assert parts == {"Fees earned on sales": 320_000}
