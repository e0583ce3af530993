"""Everyday hazards that would count money twice, or not at all. Through the cashier's pages."""

from datetime import timedelta

import pytest

from tests.support.bank import (
    LAYOUTS,
    Bank,
    account_of,
    choose,
    grounds,
    is_square,
    load,
    preview,
    together,
    waiting,
)
from tests.support.sales import (
    DEPOSIT,
    SAMPLES,
    accept,
    applicant,
    carry_out,
    pay,
    record_of,
    registering,
    registration_of,
    rehearse,
    three_bids,
    upload,
)
from webapp.actions import uploads
from webapp.actions.offering import timetable
from webapp.imports.layouts import Kind
from webapp.rules.money.proposals import Ground
from webapp.rules.timetable import Step
from webapp.store.bank import BankLine
from webapp.store.base import count, db
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.bills import payment_memo
from webapp.store.registrations import Registration
from webapp.store.transactions import transaction
from webapp.vietnamese.text import fold

MINUTE = timedelta(minutes=1)


@pytest.fixture
def sale(site):
    return registering(with_agent=True)


@pytest.fixture
def cashier(staff):
    return staff("cashier")


@pytest.fixture
def bank():
    return Bank(1_000_000)


def move_clock(sale, to):
    with transaction():
        timetable.move_clock(sale.organiser, sale.offering, to)


def test_one_transfer_in_exports_of_every_layout_counts_once(sale, cashier, bank):
    payer, account = applicant(sale, 1), account_of(sale)
    bank.receive(payer)
    for layout in LAYOUTS:
        load(cashier, account, bank.export(layout))
        assert (payer.held, count(BankLine)) == (DEPOSIT, 1), layout
    assert is_square(account)


def test_an_export_by_the_day_of_sending_is_squared_with_one_by_the_day_of_booking(
    sale, cashier, bank
):
    payer, account, sent = applicant(sale, 1), account_of(sale), sale.offering.now()
    move_clock(sale, sent + timedelta(days=2))
    bank.receive(payer, at=sent, booked=sent + timedelta(days=1))
    load(cashier, account, bank.export("day only"))
    other = Bank()
    other.receive(payer, at=sent)
    asked = preview(cashier, account, other.export("no balance"))
    assert "Confirm the import" not in asked.text
    assert [payment_memo(payer) in cell.text for cell in asked.soup.select("section td")] == [
        True
    ] * 2
    choose(asked, "the same transfers").finished().click("Confirm the import").finished()
    assert (payer.held, count(BankLine)) == (DEPOSIT, 1)


@pytest.mark.parametrize(
    ("which", "counted"), [("When it was sent", DEPOSIT), ("When it was booked", 0)]
)
def test_sent_before_the_deadline_and_booked_after_it_a_person_decides(
    sale, cashier, bank, which, counted
):
    payer, closes = applicant(sale, 1), sale.offering.timetable[Step.REGISTRATION_CLOSES]
    move_clock(sale, closes + timedelta(days=1))
    bank.receive(payer, at=closes - 20 * MINUTE, booked=closes + timedelta(hours=18))
    form = load(cashier, account_of(sale), bank.export("two dates")).click("Match")
    assert (payer.held, set(form.submit().errors())) == (0, {"which"})
    choose(form, which)
    assert (payer.held, payer.deposit_paid) == (DEPOSIT, counted)


@pytest.mark.parametrize("is_loaded_between", [False, True])
def test_a_credit_that_the_bank_reverses_leaves_nothing_held(
    sale, cashier, bank, is_loaded_between
):
    payer, account = accept(sale, applicant(sale, 1)), account_of(sale)
    credit = bank.receive(payer)
    if is_loaded_between:
        load(cashier, account, bank.export())
        assert payer.eligible
    bank.reverse(credit, sale.offering.now())
    load(cashier, account, bank.export())
    assert (payer.held, payer.eligible, is_square(account)) == (0, False, True)


def test_typing_what_a_list_carried_is_warned_with_a_link_to_the_first(sale, cashier):
    header, row = (SAMPLES / "registrations.csv").read_text("utf-8-sig").splitlines()[:2]
    kept = upload(sale, Kind.REGISTRATIONS, [header, row])
    carry_out(sale.desk, kept, uploads.examine(kept)[0])
    payer = db.session.get_one(Registration, 1)
    listed = payer.held
    warned = cashier.get("/staff/investors/1/money").submit(amount=listed)
    assert (set(warned.errors()), payer.held) == ({"is_another"}, listed)
    assert "/staff/ledger/1" in warned.links()


def test_a_remittance_typed_twice_under_one_voucher_is_warned_with_a_link(sale, cashier):
    pay(sale, applicant(sale, 1, agent_id=sale.agent_id), DEPOSIT)
    typed = {
        "movement": "from_agent",
        "agent_id": sale.agent_id,
        "amount": 1000,
        "voucher": "UNC 7",
    }
    cashier.get("/staff/offerings/1/transfer").submit(**typed)
    warned = cashier.get("/staff/offerings/1/transfer").submit(**typed)
    assert (set(warned.errors()), books_of(sale.offering).organiser_cash) == ({"is_another"}, 1000)
    assert "UNC 7" in cashier.get(next(x for x in warned.links() if "/ledger/" in x)).text


@pytest.mark.parametrize("by_hand", [False, True])
def test_cash_that_is_banked_with_the_investors_memo_counts_once(sale, cashier, bank, by_hand):
    payer = applicant(sale, 1)
    cashier.get("/staff/investors/1/money").submit(amount=DEPOSIT, means="cash")
    bank.receive(payer)
    load(cashier, account_of(sale), bank.export())
    if by_hand:
        assert "confirms what was recorded" in cashier.get("/staff/statement-rows/1").submit().text
    else:
        together(cashier, Ground.CASH)
    assert (payer.held, is_square(account_of(sale))) == (DEPOSIT, True)


def test_one_pays_for_two_and_the_others_was_typed_from_the_voucher(sale, cashier, bank):
    a, b = applicant(sale, 1), applicant(sale, 2)
    cashier.get(f"/staff/investors/{b.id}/money").submit(amount=DEPOSIT)
    bank.receive(a, 2 * DEPOSIT)
    rest = load(cashier, account_of(sale), bank.export()).click("Match").submit()
    assert b.party.name in rest.text
    rest.submit(investor=b.reference)
    assert (a.held, b.held, is_square(account_of(sale))) == (DEPOSIT, DEPOSIT, True)


def test_a_deposit_with_the_memo_of_a_closed_sale_counts_where_the_cashier_says(
    site, cashier, bank
):
    closed, sale = three_bids("settled"), registering()
    then, now = registration_of(closed, 3), applicant(sale, 3)
    for _ in range(2):  # the first confirms the closed sale's own deposit
        bank.receive(then, at=sale.offering.now())
    form = load(cashier, account_of(sale), bank.export()).click("Match")
    assert (Ground.ENDED.label in form.text, then.held, now.held) == (True, DEPOSIT, 0)
    assert [link for link in form.links() if link.endswith(now.reference)]
    form.submit(investor=now.reference)
    load(cashier, account_of(closed), bank.export("day only"))
    assert (then.held, now.deposit_paid) == (DEPOSIT, DEPOSIT)


def test_money_paid_into_another_desks_account_is_matched_and_stays_that_desks(sale, cashier, bank):
    payer, account = applicant(sale, 1), account_of(sale, sale.agent_id)
    bank.receive(payer)
    page = load(cashier, account, bank.export())
    assert grounds() == [Ground.OTHER_DESK]
    page.click("Match").submit(investor=payer.reference)
    kept = books_of(sale.offering)
    assert (payer.deposit_paid, kept.organiser_cash, kept.agents[0].cash) == (DEPOSIT, 0, DEPOSIT)
    assert (
        "3.500.000"
        in cashier.get(f"/staff/offerings/1/agents/{sale.agent_id}/statement.pdf").readable
    )
    assert is_square(account)


def test_memos_with_the_name_and_id_are_confirmed_together(sale, cashier, bank):
    names = ["Nguyễn Văn Đức", "Lê Thị Hòa", "Trần Quốc Ân"]
    payers = [applicant(sale, n, name=name) for n, name in enumerate(names, 1)]
    for payer, amount in zip(payers, [DEPOSIT, DEPOSIT, DEPOSIT - 1], strict=True):
        memo = f"{fold(payer.party.name).upper()}, {payer.party.id_number}, dat coc mua 1000 CP"
        bank.post(sale.offering.now(), amount, memo)
    load(cashier, account_of(sale), bank.export())
    assert "Lines explained: 2." in together(cashier, Ground.NAME_AND_ID).text
    assert ([each.held for each in payers], grounds()) == ([DEPOSIT, DEPOSIT, 0], [Ground.UNSURE])


def test_a_trace_code_that_looks_like_a_reference_is_passed_over(sale, cashier, bank):
    payer = applicant(sale, 1)
    bank.post(sale.offering.now(), DEPOSIT, f"IDHP514000.73000.{payment_memo(payer)}")
    load(cashier, account_of(sale), bank.export())
    assert (payer.deposit_paid, waiting()) == (DEPOSIT, [])


def test_a_line_without_a_time_that_was_loaded_before_the_deadline_is_in_time(sale, cashier, bank):
    payer = applicant(sale, 1)
    move_clock(sale, sale.offering.timetable[Step.REGISTRATION_CLOSES] - 30 * MINUTE)
    bank.receive(payer)
    load(cashier, account_of(sale), bank.export("day only"))
    assert (payer.deposit_paid, waiting()) == (DEPOSIT, [])


def test_two_sales_share_an_account_with_other_business(site, staff, cashier, bank):
    small, large = three_bids("slips-in"), registering()
    payers, at = [applicant(large, n) for n in range(11, 21)], large.offering.now()
    for code in (1, 2, 3):
        bank.receive(registration_of(small, code), at=at)
    for payer in payers:
        bank.receive(payer)
    for number in range(110):
        bank.post(at, 1000 + number, f"Nop tien giao dich chung khoan TK {number}")
    bank.post(at, 5, f"CCCD {payers[0].party.id_number}")
    load(cashier, account_of(small), bank.export())
    assert [each.held for each in (*payers, registration_of(small, 1))] == [DEPOSIT] * 11
    told = staff("council").get("/staff/offerings/1/session/open")
    assert "do not hold it up: 111." in told.text
    small.open()
    assert "hold it up: 1." in cashier.get("/staff/offerings/2/statements").text
    assert "Lines explained: 110." in together(cashier, Ground.STRANGER, "Other business").text
    assert grounds() == [Ground.UNSURE]


@pytest.mark.parametrize("basis", ["due", "list"])
def test_one_remittance_pays_for_all_of_an_agents_winners_in_one_act(site, cashier, bank, basis):
    sale = rehearse(record_of(*[(40_000, 1000)] * 9), "published", with_agent=True)
    sale.reach(Step.PAYMENT_OPENS)
    winners, due = [registration_of(sale, code) for code in (3, 6, 9)], 36_500_000
    bank.post(sale.offering.now(), 3 * due, "Dai ly chuyen tien mua co phan")
    form = (
        load(cashier, account_of(sale), bank.export()).click("Match").click("Many investors' money")
    )
    listed = "\n".join(f"{each.code}\t{each.party.name}\t36.500.000" for each in winners)
    assert (
        "line 4" in form.submit(agent_id=sale.agent_id, listed=f"{listed}\n1\t5").errors()["listed"]
    )
    form.submit(agent_id=sale.agent_id, basis=basis, listed=listed)
    assert ([each.paid for each in winners], waiting()) == ([due] * 3, [])
    assert books_of(sale.offering).organiser_cash == 6 * DEPOSIT + 3 * due
