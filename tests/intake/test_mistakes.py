"""Slips of the hand before the session, and the way back from each. Through the pages."""

import pytest

from tests.support.bank import Bank, account_of, load
from tests.support.pages import Visitor
from tests.support.people import applicant as typed_applicant
from tests.support.sales import (
    DEPOSIT,
    KEY,
    accept,
    applicant,
    bidder,
    pay,
    record_of,
    registering,
    rehearse,
    three_bids,
)
from webapp.actions.acts import INVESTOR, perform
from webapp.actions.intake import envelopes, requests
from webapp.actions.offering import details
from webapp.actions.permits import Act
from webapp.demo import cast
from webapp.rules.registrations import RequestKind, Status
from webapp.rules.stages import Stage
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store.base import count
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.registrations import Registration
from webapp.store.slips import Channel, live_slip
from webapp.store.transactions import transaction
from webapp.vietnamese.dates import write_moment

REASON = {"reason": "Nhầm."}


@pytest.fixture
def sale(site):
    return registering(with_agent=True)


@pytest.fixture
def desk(staff):
    return staff("desk")


def cautions(page):
    assert not page.soup.select(".banner.good[role=status]")
    return " ".join(each.text for each in page.soup.select(".banner.busy"))


def test_a_larger_quantity_waits_for_its_deposit_and_the_old_one_stands(sale, desk, staff):
    investors = [bidder(sale, number) for number in (1, 2)]
    slip = live_slip(investors[0])
    for each in investors:
        form = desk.get(f"/staff/investors/{each.id}/amend").submit(lots=3000).click("Grant")
        assert "a further 7.000.000 đồng" in cautions(form)
        assert "the present 1.000 shares stand" in cautions(form.submit(signed=True))
    assert (investors[0].eligible, slip.is_live, InvestorStatus(investors[0]).bill.amount) == (
        True,
        True,
        2 * DEPOSIT,
    )
    assert "is void" in cautions(desk.get("/staff/investors/1/money").submit(amount=2 * DEPOSIT))
    sale.reach(Step.REGISTRATION_CLOSES)
    assert "too late to count" in cautions(
        desk.get("/staff/investors/2/money").submit(amount=2 * DEPOSIT)
    )
    assert [(each.lots, each.eligible) for each in investors] == [(3000, True), (1000, True)]
    assert not slip.is_live
    staff("cashier").get("/staff/ledger/3/reverse").submit(**REASON)
    assert (investors[0].lots, investors[0].eligible) == (1000, True)


def test_only_the_browser_with_the_first_key_is_told_of_a_second_application(sale, site, visitor):
    typed = typed_applicant() | {"lots": 1000}
    form = visitor.get("/offerings/1/register")
    assert set(form.submit(**typed).errors()) == {"agent_id"}
    form.submit(**typed, agent_id="")
    again = visitor.get("/offerings/1/register").submit(**typed, agent_id="")
    assert ("already applied" in again.errors()["is_second"], count(Registration)) == (True, 1)
    assert again.click("Open my application").path == "/status/1"
    stranger = Visitor(site).get("/offerings/1/register").submit(**typed, agent_id="")
    assert (stranger.path, "another application" in stranger.text) == ("/status/2", False)


def test_the_organisers_desk_merges_across_agents_with_the_money_and_can_take_that_back(
    sale, desk, staff
):
    kept, dropped = applicant(sale, 1), applicant(sale, 1, agent_id=sale.agent_id)
    at = pay(sale, dropped, DEPOSIT).at
    sale.reach(Step.REGISTRATION_CLOSES)
    told = staff("agent").get("/staff/investors/2").text
    assert ("at another desk" in told, kept.reference in told) == (True, False)
    assert staff("agent").get("/staff/investors/2/merge/1").status == 404
    desk.get("/staff/investors/1").click("Keep this one").submit(seen=True, **REASON)
    assert (kept.deposit_paid, InvestorStatus(kept).entries[0].at) == (DEPOSIT, at)
    assert (dropped.held, dropped.is_standing) == (0, False)
    bank = Bank()
    bank.receive(dropped, 500, at)
    load(staff("cashier"), account_of(sale), bank.export())
    assert kept.held == DEPOSIT + 500
    desk.get("/staff/investors/2").click("Reinstate the registration").submit(**REASON)
    assert (kept.held, dropped.deposit_paid, dropped.status) == (500, DEPOSIT, Status.APPLIED)


def test_the_same_person_is_known_by_the_old_id_on_their_card(sale, desk):
    accept(sale, applicant(sale, 1, id_number="012345678"))
    card = "001090000123|012345678|Nguyễn Văn Mẫu|01011990|Nam|Hà Nội|13042021"
    scanned = desk.post("/staff/id-card", {"card": card, "csrf_token": desk.token()}).response.json
    form, typed = desk.get("/staff/offerings/1/walk-in"), typed_applicant(2) | scanned
    assert "already applied" in form.submit(**typed).errors()["id_number"]
    page = form.submit(**typed, edition="")
    assert "The same person has another application" in page.text
    page = page.click("Nguyễn Văn Mẫu")
    assert "The same person has another application" in page.text
    assert "has already been accepted" in page.click("Accept").text


def test_a_tenfold_deposit_is_questioned_and_keeps_its_time_when_typed_again(sale, desk, staff):
    payer, cashier = accept(sale, applicant(sale, 1)), staff("cashier")
    asked = desk.get("/staff/investors/1/money").submit(amount=10 * DEPOSIT)
    assert ("10 times the 3.500.000" in asked.errors()["is_right"], payer.held) == (True, 0)
    asked.submit(is_right=True)
    sale.reach(Step.REGISTRATION_CLOSES)
    cashier.get("/staff/ledger/1/reverse").submit(reason="Thừa một số 0.").click(
        "Record money"
    ).submit(amount=DEPOSIT)
    assert (payer.deposit_paid, payer.eligible) == (DEPOSIT, True)
    assert "Thừa một số 0." in staff("council").get("/staff/offerings/1/session/backdated").text


def test_the_agent_is_amended_and_a_request_withdrawn(sale, desk, visitor):
    investor = bidder(sale, 1)
    page = visitor.get("/status").submit(reference=investor.reference, key=KEY)
    assert (
        "Withdrawn"
        in page.click("Request cancellation").submit(**REASON).click("Withdraw the request").text
    )
    page.click("Amend").submit(desk_id=sale.agent_id)
    form = desk.get("/staff/investors/1").click("Grant")
    assert cast.the_agent().name in form.text
    form.submit(signed=True)
    assert (investor.agent_id, investor.may_bid) == (sale.agent_id, True)


def test_a_vetting_decision_is_reconsidered(site, staff):
    sale = rehearse(record_of((1, 1), method=Method.LOT))
    dossier = sale.submit_dossier(sale.investors[0], [])
    page = (
        staff("vetting").get("/staff/dossiers/1/decide").submit(state="refused", reasons="Thiếu.")
    )
    page.click("Reconsider the decision").submit(**REASON).click("Decide").submit(
        state="approved", seen=[each.value for each in dossier.checklist]
    )
    sale.reach(Step.REGISTRATION_OPENS)
    assert sale.apply(sale.investors[0]).is_standing


def test_an_earlier_time_after_the_deadline_needs_a_reason_that_the_council_sees(sale, desk, staff):
    investor, late_payer = bidder(sale, 1), accept(sale, applicant(sale, 2))
    earlier = write_moment(sale.offering.timetable[Step.REGISTRATION_CLOSES])
    sale.reach(Step.SESSION)
    for url, typed in (("slips/1/envelope", {}), ("investors/2/money", {"amount": DEPOSIT})):
        asked = desk.get(f"/staff/{url}").submit(received_at=earlier, **typed)
        assert set(asked.errors()) == {"why"}
        asked.submit(why=f"Mất mạng: {url}")
    assert (live_slip(investor).state, late_payer.eligible) == ("received", True)
    listed = (
        staff("council")
        .get("/staff/offerings/1/session")
        .click("Entered after a deadline, with an earlier time: 2")
    )
    assert listed.text.count("Mất mạng") == 2


def test_a_written_refusal_has_a_time_of_receipt(site, desk):
    sale = three_bids("published")
    received = write_moment(sale.offering.now())
    sale.reach(Step.PAYMENT_CLOSES)
    page = desk.get("/staff/investors/1/refusal").submit(paper="Đơn số 1", received_at=received)
    assert f"Written refusal to buy {received}" in page.text


def test_a_slip_that_is_reported_lost_is_signed_for_only_after_a_warning(sale, desk):
    investor = bidder(sale, 1)
    requests.ask_for_new_slip(INVESTOR, investor, RequestKind.LOST_SLIP)
    form = desk.get("/staff/slips/1/envelope")
    assert ("reported lost" in form.text, set(form.submit().errors())) == (True, {"despite"})
    form.submit(despite=True)
    assert not live_slip(investor).is_in_hand


def test_a_box_takes_the_ticked_envelopes_is_unsealed_and_is_counted_alike_everywhere(sale, staff):
    agent, investors = (
        staff("agent"),
        [bidder(sale, n, agent_id=sale.agent_id) for n in (1, 2, 3, 4)],
    )
    for each, signer in zip(investors, [cast.playing("agent")] * 3 + [sale.desk], strict=True):
        envelopes.sign_for(signer, live_slip(each), Channel.HAND)
    form = agent.get("/staff/offerings/1/boxes/new")
    assert form.values().getlist("slips") == ["1", "2", "3"]
    form.submit(seal="A", slips=True, witness="Ông A").click("Unseal").submit(**REASON).click(
        "Seal a ballot box"
    ).submit(seal="B", witness="Ông A")
    assert [live_slip(each).box_id for each in investors] == [2, 2, 2, None]
    requests.grant(sale.desk, requests.ask_to_cancel(INVESTOR, investors[0], "Đổi ý."))
    for url in ("offerings/1/envelopes", "offerings/1/session", "boxes/2/receive"):
        assert "3, of which 1 cancelled" in staff("council").get(f"/staff/{url}").text
    assert "3, trong đó 1 đã hủy" in agent.get("/staff/boxes/2/manifest.pdf").readable


def test_a_real_offering_with_the_sample_figures_is_announced_only_with_a_tick(site, staff):
    organiser = cast.playing("organiser")
    session = registering().offering.timetable[Step.SESSION]
    offering = details.create(organiser, Method.PUBLIC, "Công ty", "Chủ", session, rehearsal=True)
    account = {"bank_name": "BIDV", "bank_account": "123456", "account_holder": "Sở"}
    details.edit_details(organiser, offering, [], **account)
    with transaction(), perform(Act.EDIT, organiser, offering):
        offering.rehearsal = False
    page = staff("organiser").get("/staff/offerings/2")
    assert page.soup.select_one("form[action$=announce] [type=checkbox][required]")
    page.click("Announce the offering")
    assert offering.stage is Stage.ANNOUNCED
