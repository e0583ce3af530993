"""Accounts that were mistyped: correcting one everywhere, and removing one that nothing uses."""

import pytest

from tests.support.bank import account_of, approve
from tests.support.sales import registering
from webapp.actions.offering import details
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.offerings import Notice
from webapp.store.queries.money.accounts import all_accounts, former_accounts, payment_account_of

NAMED = {"bank_name": "BIDV", "bank_account": "5550001", "account_holder": "Sở (giả định)"}
RIGHT = {"bank_name": "Agribank", "account_holder": "Chủ Đúng (giả định)"}


@pytest.fixture
def sale(site):
    return registering(with_agent=True)


@pytest.fixture
def organiser(staff):
    return staff("organiser")


@pytest.fixture
def draft(sale):
    session = sale.offering.timetable[Step.SESSION]
    return details.copy(sale.organiser, sale.offering, "A", "B", session, rehearsal=True)


def notices(offering):
    return [each.text for each in every(Notice.of(offering))]


def spelt(account):
    return {name: getattr(account, name) for name in RIGHT}


@pytest.mark.parametrize("from_the_draft", [False, True])
def test_a_mistyped_holder_is_corrected_wherever_the_number_is_shown(
    sale, draft, staff, organiser, from_the_draft
):
    typed = RIGHT if from_the_draft else RIGHT | {"notice": "Ghi nhầm."}
    page = organiser.get(f"/staff/offerings/{1 + from_the_draft}/details").submit(**typed)
    assert "a second person must approve" in page.text and spelt(account_of(sale)) != RIGHT
    approve(staff("cashier"))
    assert [spelt(each) for each in (account_of(sale), sale.offering, draft)] == [RIGHT] * 3
    (told,) = notices(sale.offering)
    assert "Đính chính" in told and "Chủ Đúng" in told
    assert (notices(draft), former_accounts(sale.offering)) == ([], [])


def test_an_agents_mistyped_bank_is_corrected(sale, staff):
    staff("admin").get("/staff/agents/1").submit(**RIGHT)
    approve(staff("organiser"))
    assert spelt(account_of(sale, sale.agent_id)) == RIGHT
    assert "Số tài khoản không thay đổi" in notices(sale.offering)[0]


def test_a_payment_account_is_corrected_and_approvals_shows_the_present_one(sale, staff, organiser):
    url = "/staff/offerings/1/payment-account"
    organiser.get(url).submit(**NAMED, notice="Tài khoản mới.")
    approve(staff("cashier"))
    organiser.get(url).submit(**RIGHT, notice="Ghi nhầm.")
    assert "The present account 5550001, BIDV" in staff("cashier").get("/staff/approvals").text
    approve(staff("cashier"))
    assert spelt(payment_account_of(sale.offering)) == RIGHT
    assert "Agribank" in notices(sale.offering)[-1]


@pytest.mark.parametrize("page", ["details", "payment-account"])
def test_an_account_mistyped_in_a_draft_is_corrected_at_once_or_removed(
    sale, draft, organiser, page
):
    url, own = f"/staff/offerings/2/{page}", sale.offering.bank_account
    organiser.get(url).submit(**NAMED)
    organiser.get(url).submit(**RIGHT)
    mistyped = all_accounts()[-1]
    assert spelt(mistyped) == RIGHT
    removal = f"/staff/accounts/{mistyped.id}/remove"
    assert "stays" in organiser.post(removal, {"csrf_token": organiser.token()}).errors()[""]
    if page == "details":
        organiser.get(url).submit(bank_account=own)
    else:
        organiser.get("/staff/offerings/2").click("Use no separate account")
    listed = organiser.get(f"/staff/accounts/{mistyped.id}").click("Remove this unused account")
    assert "5550001" not in listed.text and own in listed.text


def test_a_notice_waits_for_the_change_that_it_announces(sale, staff, organiser):
    typed = {"bank_account": "5550001", "venue": "Hội trường B", "notice": "Xin nộp vào 5550001."}
    organiser.get("/staff/offerings/1/details").submit(**typed)
    assert notices(sale.offering) == ["Địa điểm tổ chức được sửa đổi thành: Hội trường B."]
    approve(staff("cashier"))
    assert notices(sale.offering)[1].endswith("Xin nộp vào 5550001.")


def test_giving_an_agent_the_organisers_number_is_warned_of(sale, staff):
    form = staff("admin").get("/staff/agents/1")
    assert "organiser's own account" not in form.text
    assert "organiser's own account" in form.submit(bank_account="9999 000 001").text
