"""An exchange, two agents and the seller's delegate, from the appointment to the net transfer."""

import re
from functools import cache

from tests.support.bank import Bank
from tests.support.browser_steps import key_all, skip_past
from tests.support.browsers import check_accessible, click, download, sign_in, submit
from tests.support.files import text_in
from tests.support.people import PASSWORD, applicant, next_working_day
from webapp.store import clock

URL = "/staff/offerings/7"
AGENTS = {"agent": "Công ty Chứng khoán Ví Dụ", "agent2": "Công ty Chứng khoán Thử Nghiệm"}


def set_up(organiser, delegate):
    click(organiser, "New offering")
    session = f"{next_working_day(45):%d/%m/%Y} 09:00"
    who = {"company": "CTCP Mới", "owner": "Tổng công ty Bán"}
    submit(organiser, method="public", session=session, other_firms=True, **who)
    click(organiser, "Invite somebody of another firm")
    place = {"roles": ["council", "owner"], "capacity": "chair"}
    submit(organiser, name="Ông Chủ (giả định)", firm=who["owner"], username="chu", **place)
    delegate.goto(re.search(r"http\S+", organiser.inner_text("main"))[0])
    submit(delegate, password=PASSWORD, password_again=PASSWORD)
    submit(delegate, username="chu", password=PASSWORD)
    click(organiser, "Appoint somebody who has an account")
    own = "Vũ Thị Diễn (giả định), council, Council"
    submit(organiser, member_id=own, roles="council", capacity="organiser")
    check_accessible(organiser)
    organiser.goto(f"{URL}/details")
    account = {"bank_name": "BIDV", "bank_account": "7770001", "account_holder": "Sở"}
    submit(organiser, agent_ids=True, **account)
    organiser.get_by_text("More options").click()
    click(organiser, "Set the fee")
    submit(organiser, rate="1", share1="10", share2="20")
    organiser.goto(f"{URL}/agents/terms")
    submit(organiser, remits_deposits=True, remits_payments=True)
    organiser.goto(URL)
    click(organiser, "Announce the offering")
    skip_past(organiser, 7, "registration_opens")


def register(investor, agent, number, firm):
    """Return the investor's page at the desk, and their slip's serial."""
    investor.goto("/offerings/7/register")
    submit(investor, **applicant(number), agent_id=f"{firm} (giả định)")
    agent.goto(f"{URL}/investors")
    click(agent, applicant(number)["name"])
    click(agent, "Accept")
    submit(agent, seen=True)
    click(agent, "Record money")
    submit(agent, amount="3.500.000")
    click(agent, "Issue the slip")
    serial, page = re.search(r"Slip (\d{9}) is issued", agent.inner_text("main"))[1], agent.url
    click(agent, "Sign for the envelope")
    submit(agent)
    return page, serial


def remit(agent, voucher):
    agent.goto(f"{URL}/agents")
    click(agent, "Declare a remittance")
    submit(agent, voucher=voucher)


def confirm_by_the_bank(cashier, bank, *sums):
    for amount in sums:
        bank.post(clock.now(), amount, "DAI LY CHUYEN TIEN")
    cashier.goto(f"{URL}/money")
    click(cashier, "Load a statement")
    cashier.get_by_label("7770001").check()
    submit(cashier, files={"name": "sk.csv", "mimeType": "text/csv", "buffer": bank.export()})
    click(cashier, "Confirm the import")
    cashier.wait_for_url(f"**{URL}/statements")  # the import is a job
    for _ in sums:
        cashier.goto(f"{URL}/statements")
        click(cashier, "Open")
        cashier.get_by_label("Remittance between agent and organiser").first.check()
        submit(cashier)


def test_several_firms_take_one_sale_to_the_net_transfer(start_server, browse, tmp_path):
    server, bank = start_server("demo", tmp_path / "data"), Bank()
    staff = cache(lambda name: sign_in(browse(server), name, server.printed(r"council +(\S+)")))
    organiser, cashier, delegate = staff("organiser"), staff("cashier"), browse(server)
    set_up(organiser, delegate)
    assert "Cảng Ví Dụ" not in delegate.inner_text("main")
    investors = {
        name: register(browse(server), staff(name), number, firm)
        for number, (name, firm) in enumerate(AGENTS.items(), 1)
    }

    skip_past(organiser, 7, "slips_by_hand")
    for name, agent in zip(AGENTS, map(staff, AGENTS), strict=True):
        agent.goto(f"{URL}/agents")
        click(agent, "Sign off the list")
        submit(agent)
        assert "3.500.000" in text_in(download(agent, "The signed list"))
        remit(agent, "UNC 1")
        check_accessible(agent)
        agent.goto(f"{URL}/envelopes")
        click(agent, "Seal a ballot box")
        submit(agent, seal=name, witness="Ông Chứng (giả định)")
        organiser.goto(f"{URL}/session")
        click(organiser, "Receive")
        submit(organiser, seal=name)
    confirm_by_the_bank(cashier, bank, 3_500_000, 3_500_000)

    skip_past(organiser, 7, "session")
    delegate.goto(f"{URL}/session/open")
    assert delegate.inner_text("main").count("Confirmed: 3.500.000") == 2
    submit(delegate, of_seals="Ông Chứng (giả định)")
    for clerk in ("clerk1", "clerk2"):
        key_all(staff(clerk), [(serial, 40000, 1000) for _, serial in investors.values()], 7)
    delegate.reload()
    click(delegate, "Compute the result")
    submit(delegate, sure=True)
    staff("council").goto(delegate.url)
    submit(staff("council"), sure=True)

    for name, (page, _) in investors.items():
        staff(name).goto(page)
        click(staff(name), "Record money")
        submit(staff(name), amount="36.500.000")
    cashier.goto(f"{URL}/close")
    submit(cashier, sure=True)
    for name in AGENTS:
        remit(staff(name), "UNC 2")
    confirm_by_the_bank(cashier, bank, 36_500_000 - 88_000, 36_500_000 - 176_000)
    cashier.goto(f"{URL}/money")
    click(cashier, "Record the transfer to the owner")
    submit(cashier)
    organiser.goto("/staff/approvals")
    click(organiser, "Approve and carry out")

    delegate.goto(f"{URL}/owner")
    assert re.search(r"Passed to the owner\s+79.120.000", delegate.inner_text("main"))
    assert "All the money is settled" in delegate.inner_text("main")
    check_accessible(delegate)
