"""Changing an account, reconciling one, and what the council and the command say of it."""

import itertools
import json
from datetime import timedelta

import pytest

from tests.support.bank import Bank, account_of, approve, grounds, is_square, load, together
from tests.support.sales import (
    DEPOSIT,
    applicant,
    everything_stored,
    record_of,
    registering,
    registration_of,
    rehearse,
    three_bids,
)
from tests.support.servers import homphieu
from webapp.actions.acts import OPERATOR
from webapp.actions.site import bank_erasure, settings
from webapp.rules.money.proposals import Ground
from webapp.rules.timetable import Step
from webapp.store import clock
from webapp.store.bank import BankLine
from webapp.store.base import db
from webapp.store.queries import size
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.money.bills import bill_for
from webapp.store.queries.money.reconciliation import reconcile

DAY = timedelta(days=1)


@pytest.fixture
def sale(site):
    return registering(with_agent=True)


@pytest.fixture
def cashier(staff):
    return staff("cashier")


@pytest.fixture
def bank(sale):
    """A deposit on each of three days."""
    bank, now = Bank(1000), sale.offering.now()
    for number in (1, 2, 3):
        bank.receive(applicant(sale, number), at=now + (number - 3) * DAY)
    return bank


def test_an_agents_account_changes_with_a_second_person_and_a_notice(sale, staff, cashier, visitor):
    payer, old = applicant(sale, 1, agent_id=sale.agent_id), account_of(sale, sale.agent_id)
    asked = staff("admin").get("/staff/agents/1").submit(bank_account="5550001")
    assert "a second person must approve" in asked.text
    assert "5550001" not in visitor.get("/offerings/1").text
    assert "Approve and carry out" not in staff("admin").get("/staff/approvals").text
    approve(staff("organiser"))
    assert f"đổi từ số {old.bank_account}" in visitor.get("/offerings/1").text
    assert bill_for(payer).payee.bank_account == "5550001"
    bank = Bank()
    bank.receive(payer)
    load(cashier, old, bank.export())
    assert payer.deposit_paid == DEPOSIT


def test_a_claim_stays_with_the_account_that_was_in_use(sale, staff, cashier):
    applicant(sale, 1, agent_id=sale.agent_id)
    old = account_of(sale, sale.agent_id)
    staff("agent").get("/staff/investors/1/money").submit(amount=111)
    staff("admin").get("/staff/agents/1").submit(bank_account="5550001")
    approve(staff("organiser"))
    staff("agent").get("/staff/investors/1/money").submit(amount=222)
    for account, entry in ((old, 1), (account_of(sale, sale.agent_id), 2)):
        links = cashier.get(f"/staff/accounts/{account.id}").links()
        assert [each for each in links if "/ledger/" in each] == [f"/staff/ledger/{entry}"]


def test_the_paper_lists_what_is_open_and_the_council_hears_of_suspense(sale, staff, cashier, bank):
    bank.post(sale.offering.now(), 777, f"CCCD {applicant(sale, 4).party.id_number}")
    load(cashier, account_of(sale), bank.export())
    together(cashier, Ground.UNSURE, "Suspense")
    assert "CCCD 000000000004" in cashier.get("/staff/accounts/1/reconciliation.pdf").readable
    assert (
        "name an investor of this offering: 1."
        in staff("council").get("/staff/offerings/1/session").text
    )


def test_a_change_that_is_turned_down_changes_nothing(sale, staff):
    staff("organiser").get("/staff/offerings/1/details").submit(
        bank_account="5550001", notice="Đổi."
    )
    staff("admin").get("/staff/approvals").click("Turn down").submit(reason="Không có văn bản.")
    assert sale.offering.bank_account == "9999000001"


def test_winners_can_be_sent_to_another_account_than_deposits_went_to(site, staff):
    sale = three_bids("published")
    named = {"bank_name": "BIDV", "bank_account": "5550001", "account_holder": "Sở (giả định)"}
    staff("organiser").get("/staff/offerings/1/payment-account").submit(
        **named, notice="Tài khoản mới."
    )
    approve(staff("cashier"))
    assert InvestorStatus(registration_of(sale, 1)).bill.payee.bank_account == "5550001"


def test_a_missing_statement_shows_as_a_gap_and_a_difference(sale, cashier, bank):
    account = account_of(sale)
    for start in (0, 2):
        load(cashier, account, bank.export(start=start, end=start + 1))
    page = cashier.get("/staff/accounts/1")
    assert "A statement is missing" in page.text and "differs by 3.500.000 đồng" in page.text
    assert "chênh lệch 3.500.000 đồng" in " ".join(
        page.click("Paper to sign (PDF)").readable.split()
    )
    load(cashier, account, bank.export())
    assert is_square(account)
    assert reconcile(account, reconcile(account).last_day - DAY).sum.bank == 1000 + 2 * DEPOSIT


def test_a_file_without_balances_is_reconciled_by_the_typed_one(sale, cashier, bank):
    account = account_of(sale)
    load(cashier, account, bank.export(end=1))
    load(cashier, account, bank.export("no balance", start=1))
    form = cashier.get("/staff/accounts/1").click("Type the balance")
    assert "differs by 5 đồng" in form.submit(closing=bank.balance + 5).text
    cashier.get("/staff/accounts/1").click("Type the balance").submit(closing=bank.balance)
    assert is_square(account)


def test_a_busy_accounts_paper_is_reconciled_in_a_subprocess_with_the_same_outcome(
    sale, cashier, bank, monkeypatch
):
    load(cashier, account_of(sale), bank.export())

    def shown():
        return cashier.get("/staff/accounts/1/reconciliation.pdf").readable

    here = shown()
    monkeypatch.setattr(size, "_MANY_LINES", 1)
    assert shown() == here


def test_an_entry_is_found_exported_and_leads_to_its_line_and_back(sale, cashier, bank):
    load(cashier, account_of(sale), bank.export())
    name = db.session.get_one(BankLine, 2).explanations[0].entry.registration.party.name
    found = cashier.get("/staff/offerings/1/ledger", query_string={"q": name})
    assert len(found.soup.select("tbody tr")) == 1
    assert len(found.click("Export (CSV)").finished().response.text.splitlines()) <= 3
    assert "/staff/bank-lines/2" in found.links() & cashier.get("/staff/ledger/2").links()
    assert "/staff/ledger/2" in cashier.get("/staff/bank-lines/2").links()


def test_the_council_is_told_how_recent_the_statements_are_and_who_rests_on_a_claim(
    site, staff, cashier
):
    sale, bank = three_bids("slips-in"), Bank()
    confirmed, claimed = registration_of(sale, 1), registration_of(sale, 2)
    bank.receive(confirmed, at=confirmed.received_at)
    load(cashier, account_of(sale), bank.export())
    page = staff("council").get("/staff/offerings/1/session")
    assert f"{reconcile(account_of(sale)).last_day:%d/%m/%Y}" in page.text
    listed = page.click("Investors who are eligible on a claim alone: 2.").text
    assert (claimed.party.name in listed, confirmed.party.name in listed) == (True, False)


def test_an_agents_list_of_payments_counts_as_claims_and_only_once(site, staff):
    sale = rehearse(record_of(*[(40_000, 1000)] * 6), "published", with_agent=True)
    sale.reach(Step.PAYMENT_OPENS)
    url, typed = (
        "/staff/offerings/1/payment-list",
        {"agent_id": sale.agent_id, "listed": "3 100\n6 200"},
    )
    staff("cashier").get(url).submit(**typed)
    assert "already recorded: 2" in staff("cashier").get(url).submit(**typed).errors()["listed"]
    assert [registration_of(sale, code).paid for code in (3, 6)] == [100, 200]


def test_the_demos_statement_confirms_the_claims_and_leaves_a_few_lines(site, cashier, monkeypatch):
    sale = three_bids()
    sale.register()
    applicant(sale, 9)
    began, ticks = clock.now(), itertools.count()  # the lines keep their order while seconds pass
    monkeypatch.setattr(clock, "now", lambda: began + timedelta(seconds=next(ticks)))
    content = cashier.get("/staff/accounts/1").click("An invented statement (CSV)").response.data
    assert "Rows matched: 3." in load(cashier, account_of(sale), content).text
    assert grounds() == [Ground.NAME_AND_ID, Ground.STRANGER, Ground.FEE]


def test_a_line_of_no_offering_loses_its_text_after_the_retention_period(sale, cashier, bank):
    bank.post(sale.offering.now(), 5, "cua nguoi khac")
    load(cashier, account_of(sale), bank.export())
    together(cashier, Ground.STRANGER, "Other business")
    settings.edit_site(OPERATOR, retention_days=0)
    bank_erasure.erase_old_lines()
    assert [bool(db.session.get_one(BankLine, n).memo) for n in (1, 4)] == [True, False]


def test_the_command_prints_the_sums_and_fails_while_a_line_waits(on_sqlite, sale, cashier, bank):
    bank.post(sale.offering.now(), -22_000, "Phi quan ly")
    load(cashier, account_of(sale), bank.export())
    before, done = everything_stored(), homphieu("reconcile", "--json", "--data", on_sqlite.data)
    own, _ = json.loads(done.stdout)["accounts"]
    wanted = {"number": "9999000001", "lines": 4, "credits": 3 * DEPOSIT, "debits": 22_000}
    wanted |= {"unexplained": 22_000, "difference": 0, "rehearsal": True}
    assert (done.returncode, own | wanted, everything_stored()) == (1, own, before)
    together(cashier, Ground.FEE)
    done = homphieu("reconcile", "--data", on_sqlite.data)
    assert (done.returncode, "(rehearsal)" in done.stdout) == (0, True)
