"""Agents' contracts, sign-offs, remittances and tasks."""

from datetime import timedelta

from hypothesis import given
from hypothesis import strategies as st

from tests.support.bank import Bank, account_of, approve, grounds, load, together
from tests.support.firms import ask_for_remittances, sign_off
from tests.support.sales import DEPOSIT, close, pay, refused, registration_of, three_bids
from webapp.actions.money import books, transfers
from webapp.demo import cast
from webapp.rules.agents import to_remit
from webapp.rules.duties import Duty
from webapp.rules.money.movements import Means, Movement
from webapp.rules.timetable import Step
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.offering.duties import tasks_of

URL = "/staff/offerings/1"


def remitting(until="slips-in"):
    sale = three_bids(with_agent=True)
    ask_for_remittances(sale)
    sale.play(until)
    return sale


def declare(staff, voucher="UNC 1", **typed):
    form = staff("agent").get(f"{URL}/agents").click("Declare a remittance")
    return form.submit(voucher=voucher, **typed)


@given(st.integers(-50, 50), st.integers(0, 50))
def test_what_is_to_remit_is_what_the_agent_owes_and_payments_are_never_overstated(net, taken):
    deposits, payments = to_remit(net, taken)
    assert deposits + payments == max(net, 0) and 0 <= payments <= taken and deposits >= 0


def test_an_agents_code_address_and_contract_reach_its_papers(site, staff):
    sale = three_bids("slips-in", with_agent=True)
    form = staff("admin").get("/staff/agents/1")
    assert list(form.submit(email="no address").errors()) == ["email"]
    form.submit(code="021", email="dai.ly@example.com")
    form = staff("organiser").get(f"{URL}/agents").click("Contract")
    assert list(form.submit(number="12/HĐ").errors()) == ["day"]
    assert "Contract 12/HĐ of 05/01/2026" in form.submit(number="12/HĐ", day="5/1/2026").text
    sign_off(sale)
    for url in ("/staff/sign-offs/1.pdf", f"{URL}/agents/1/statement.pdf"):
        paper = staff("agent").get(url).readable
        assert "021" in paper and "số 12/HĐ ngày 05/01/2026" in paper


def test_a_later_change_shows_against_the_sign_off_until_the_list_is_signed_again(site, staff):
    sale = three_bids("slips-in", with_agent=True)
    own, closed = registration_of(sale, 3), sale.offering.timetable[Step.REGISTRATION_CLOSES]
    page = staff("agent").get("/staff/").click("Sign off the list of investors")
    page = page.click("Sign off the list").submit()
    assert "Signed off by Đỗ Văn Ví Dụ" in page.text
    assert "Nothing is waiting" in staff("agent").get("/staff/").text
    pay(sale, own, 500, received_at=closed, why="Mất mạng.")
    assert "Changed since" in staff("council").get(f"{URL}/session").text
    form = staff("agent").get(f"{URL}/agents").click("Sign off the list")
    assert "As signed off 1 1.000 3.500.000 As it stands 1 1.000 3.500.500" in form.text
    pay(sale, own, 7, received_at=closed, why="Mất mạng.")
    page = form.submit()
    assert "3.500.507" in page.errors()[""]
    assert "Changed since" not in page.submit().text
    first, second = (staff("auditor").get(f"/staff/sign-offs/{n}.pdf").readable for n in (1, 2))
    assert "ĐÃ ĐƯỢC THAY THẾ" in first and "3.500.000" in first and own.party.name in first
    assert "thay thế lần thứ 1" in second and "3.500.507" in second


def test_no_list_is_signed_off_while_registration_is_open(sqlite_store):
    with refused("not possible at the stage"):
        sign_off(three_bids(with_agent=True))


def test_the_council_is_told_of_deposits_until_the_organisers_bank_has_shown_them(site, staff):
    sale, bank = remitting(), Bank()
    assert (
        "Pass the deposits to the organiser: 3.500.000 đồng Công"
        in staff("agent").get("/staff/").text
    )
    declare(staff)
    form = staff("council").get(f"{URL}/session/open")
    assert "Declared only: 3.500.000" in form.text
    assert list(form.submit(attendees="Chủ tịch", of_seals="Ông A").errors()) == [
        "despite_deposits"
    ]
    bank.post(sale.offering.now(), DEPOSIT, "DAI LY CHUYEN TIEN COC")
    load(staff("cashier"), account_of(sale), bank.export())
    together(staff("cashier"), *grounds())
    assert "Confirmed by the bank" in staff("agent").get(f"{URL}/agents").text
    assert not staff("council").get(f"{URL}/session/open").soup.select("[name=despite_deposits]")


def test_a_declaration_is_bounded_counted_once_and_can_be_withdrawn(site, staff):
    sale = remitting()
    assert "from 1 to 3.500.000" in declare(staff, amount=DEPOSIT + 1).errors()["amount"]
    declare(staff, amount=1000)
    page = declare(staff, amount=2000)
    assert "already declared, for 1.000" in page.errors()["voucher"]
    staff("agent").get(f"{URL}/agents").click("Withdraw it").submit(reason="Nhầm.")
    assert books_of(sale.offering).agents[0].cash == DEPOSIT


def test_without_the_term_an_agent_declares_nothing(sqlite_store):
    sale = three_bids("slips-in", with_agent=True)
    with refused("ask agents for no remittance"):
        transfers.declare_remittance(cast.playing("agent"), sale.offering, 1, 5, "UNC 1")


def test_the_owner_is_not_paid_on_an_agents_word(site, staff):
    sale = three_bids(with_agent=True)
    sale.investors[2] = sale.investors[2]._replace(slip=None)  # who forfeits, at the agent
    ask_for_remittances(sale)
    sale.play("published")
    close(sale)
    declare(staff)
    owed = books_of(sale.offering).owed_to_owner
    with refused("the bank has not shown them"):
        transfers.transfer(sale.cashier, sale.offering, Movement.TO_OWNER, owed)
    staff("cashier").get(f"{URL}/agents").click("Let it stand").submit(reason="Có giấy báo có.")
    approve(staff("organiser"))
    transfers.transfer(sale.cashier, sale.offering, Movement.TO_OWNER, owed)


def test_the_terms_form_sets_the_deadline_and_payments_fall_due_after_the_deposits(site, staff):
    sale = three_bids(with_agent=True)
    sale.investors[2] = sale.investors[2]._replace(slip=sale.investors[0].slip)
    form = staff("organiser").get(f"{URL}/agents/terms")
    assert "from 0 to 365" in str(
        form.submit(remits_deposits=True, collect_deposits=999, notice="A").errors()
    )
    form.submit(remits_deposits=True, collect_deposits=0, remits_payments=True, notice="Bổ sung.")
    closes = sale.offering.timetable[Step.REGISTRATION_CLOSES] + timedelta(hours=7)
    assert f"to the organiser by {closes:%d/%m/%Y}" in staff("agent").get(f"{URL}/agents").text
    sale.play("published")
    books.take_money(cast.playing("agent"), registration_of(sale, 3), 900_000, Means.CASH)
    home = staff("agent").get("/staff/").text
    assert "deposits to the organiser: 3.500.000 đồng Công ty Cổ phần Ví Dụ Overdue" in home
    assert "payments to the organiser: 900.000 đồng Công ty Cổ phần Ví Dụ To do" in home


def test_the_money_page_points_to_a_remittance_that_the_bank_has_not_confirmed(site, staff):
    remitting()
    said = "Remittances that the bank has not confirmed: 1."
    assert said not in staff("cashier").get(f"{URL}/money").text
    declare(staff)
    page = staff("cashier").get(f"{URL}/money")
    assert said in page.text and "Let it stand" in page.click("Agents").text
    assert said not in staff("agent").get(f"{URL}/money").text


def test_a_called_off_sale_is_not_settled_with_its_agents_on_their_word_alone(site, staff):
    sale = remitting()
    declare(staff)
    staff("organiser").get(f"{URL}/call-off").submit(notice="Dừng đợt bán.", sure=True)
    transfers.transfer(
        sale.cashier, sale.offering, Movement.TO_AGENT, 3_500_000, agent_id=sale.agent_id
    )
    assert sale.offering.ended_at and books_of(sale.offering).agents_are_even

    def is_settled():
        return next(it.done for it in tasks_of(sale.offering) if it.what is Duty.SETTLE_AGENTS)

    assert not is_settled()
    staff("cashier").get(f"{URL}/agents").click("Let it stand").submit(reason="Có giấy báo có.")
    approve(staff("organiser"))
    assert is_settled()
