"""A day at the counter: codes as they are printed and scanned, lost slips, cards and sums."""

import pytest

from tests.support.pages import Visitor
from tests.support.people import applicant as typed
from tests.support.sales import (
    KEY,
    PDF,
    accept,
    apply_with_code,
    bidder,
    record_of,
    registering,
    rehearse,
)
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import envelopes, requests, vetting
from webapp.demo import cast
from webapp.rules.registrations import RequestKind
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store.base import count
from webapp.store.queries.session.opening import envelopes_not_in_the_room
from webapp.store.registrations import Registration
from webapp.store.slips import Channel, live_slip
from webapp.vietnamese.codes import grouped

SALE = "/staff/offerings/1"
WHY = "Nhầm."
SPELLINGS = [grouped, "*{}*".format, "]Q1{}".format, lambda code: grouped(code).replace(" ", "-")]


@pytest.fixture
def sale(site):
    return registering(with_agent=True)


@pytest.fixture
def desk(staff):
    return staff("desk")


def post(visitor, url, **values):
    """Post as a script of today's pages does."""
    return visitor.post(url, visitor.get("/status").values().to_dict() | values)


def scan(desk, label):
    return post(desk, f"{SALE}/envelopes/scan", label=label)


def report_lost(sale, investor):
    return requests.ask_for_new_slip(sale.desk, investor, RequestKind.LOST_SLIP)


@pytest.mark.parametrize("spelled", SPELLINGS)
def test_a_serial_is_read_one_way_in_a_search_a_scan_and_a_box(sale, desk, staff, spelled):
    first, second = bidder(sale, 1), bidder(sale, 2)
    void = live_slip(first).serial
    requests.grant(sale.desk, report_lost(sale, first))
    found = desk.get(f"{SALE}/investors", query_string={"q": spelled(void)})
    assert void in found.text and first.party.name in found.text
    for each in (first, second):
        assert "Envelope receipt" in scan(desk, spelled(live_slip(each).serial)).text
    again = scan(desk, spelled(void)).text
    assert "Do not take a second envelope" in again and "receipt" not in again
    desk.get(f"{SALE}/boxes/new").submit(seal="7", witness="Lê Văn Chứng (giả định)")
    form = staff("council").get("/staff/boxes/1/receive")
    page = form.submit(seal="7", listing="found", named=f"{spelled(live_slip(first).serial)} 2")
    assert "Envelopes missing: 0" in page.text


def test_a_lost_slip_stays_void_after_cancelling_and_reinstating(sale, desk):
    investor = bidder(sale, 1)
    lost = live_slip(investor)
    report_lost(sale, investor)
    requests.grant(sale.desk, requests.ask_to_cancel(sale.desk, investor, WHY))
    form = desk.get("/staff/investors/1/reinstate")
    assert "was reported lost and stays void" in form.text
    page = form.submit(reason=WHY)
    assert "Lapsed without a decision" in page.text and "Denied" not in page.text
    assert (lost.state, investor.is_standing) == (SlipState.VOID, True)
    page.click("Issue the slip")
    assert "Envelope receipt" in scan(desk, live_slip(investor).serial).text


def test_a_reprinted_slip_is_not_the_one_that_was_reported_lost(sale, desk):
    investor = bidder(sale, 1)
    report_lost(sale, investor)
    desk.get("/staff/investors/1/amend").submit(lots=500)
    desk.get("/staff/requests/2/grant").submit(signed=True)
    reprinted = live_slip(investor)
    assert "reported lost" not in desk.get(f"/staff/slips/{reprinted.id}/envelope").text
    form = desk.get("/staff/requests/1/grant")
    assert "void already" in form.text and not form.submit(signed=True).errors()
    assert live_slip(investor) is reprinted


def test_an_envelope_is_with_the_desk_that_signed_for_it(sale, desk, staff):
    here, there = (bidder(sale, number, agent_id=sale.agent_id) for number in (1, 2))
    scan(desk, live_slip(here).serial)
    desk.get(f"/staff/slips/{live_slip(there).id}/envelope").submit(taken_by="agent")
    own = desk.get(f"{SALE}/boxes/new").text
    assert ("Code 1" in own, "Code 2" in own) == (True, False)
    for form in (staff("agent").get(f"{SALE}/boxes/new"), desk.get(f"{SALE}/boxes/new?agent=1")):
        assert ("Code 1" in form.text, "Code 2" in form.text) == (False, True)
    assert envelopes_not_in_the_room(sale.offering) == 1
    receipts = (desk.get(f"/staff/investors/{n}/envelope-receipt.pdf").readable for n in (1, 2))
    assert ["SỞ GIAO DỊCH" in each for each in receipts] == [True, False]
    withdrawing = staff("agent").get(f"/staff/slips/{live_slip(here).id}/envelope/withdraw")
    assert "at the organiser's desk" in withdrawing.text


def test_a_seal_number_is_used_once(sale, desk):
    def seal(number, typed):
        envelopes.sign_for(sale.desk, live_slip(bidder(sale, number)), Channel.HAND)
        return desk.get(f"{SALE}/boxes/new").submit(seal=typed, witness="Người chứng kiến")

    assert seal(1, "A-07").errors() == {}
    assert seal(2, "]C0a 07").errors() == {"seal": "Box 1 has this seal number."}


@pytest.mark.parametrize("name", ["Nguy?n V?n M?u", "Nguyá»…n VÄƒn Máº«u"])
def test_a_name_that_a_scanner_has_garbled_is_warned_of_and_not_taken(sale, desk, name):
    card = f"*001090000101||{name}|01011990|Nam|2 Đường Ví Dụ|13042021*"
    read = post(desk, "/staff/id-card", card=card).response.json
    assert read["id_number"] == "001090000101" and "damaged" in read["warning"]
    assert "damaged" in desk.get(f"{SALE}/walk-in").submit(**typed(name=name)).errors()["name"]


def test_the_walk_in_screen_remarks_on_a_cmnd_too_much_money_and_a_second_application(sale, desk):
    form, person = desk.get(f"{SALE}/walk-in"), typed(id_number="012345678")
    before = form.submit(**person, deposit=14_000_000).text
    assert "expired at the end of 2024" in before and "10.500.000 đồng more than is due" in before
    after = form.submit(**person, deposit=14_000_000, checked=True).text
    assert "expired at the end of 2024" in after and "10.500.000 đồng more than is due" in after
    assert "already applied" in form.submit(**person).errors()["id_number"]
    assert count(Registration) == 1


def test_the_desk_is_told_that_a_name_differs_from_the_approved_dossier(site, desk):
    sale = rehearse(record_of(method=Method.LOT))
    dossier = vetting.submit(INVESTOR, sale.offering, cast.investor(1), [PDF], KEY)
    vetting.decide(cast.playing("vetting"), dossier, approved=True)
    sale.reach(Step.REGISTRATION_OPENS)
    investor = accept(sale, apply_with_code(sale, 1, dossier.reference))
    said = f"differs from “{dossier.party.name}” in the approved dossier"
    assert said not in desk.get("/staff/investors/1").text
    phone = Visitor(site)
    phone.get("/status").submit(reference=investor.reference, key=KEY)
    phone.get("/status/1/amend").submit(name=investor.party.name.replace("Bình", "Bính"))
    form = desk.get("/staff/requests/1/grant")
    assert said in form.text and said in form.submit(signed=True).text


def test_the_form_for_a_change_of_desk_names_the_new_one(sale, desk):
    bidder(sale, 1)
    page = desk.get("/staff/investors/1/amend").submit(desk_id=sale.agent_id)
    printed = " ".join(page.click("Form to sign (PDF)").readable.split())
    assert f"Chuyển hồ sơ đến: {sale.offering.agents[0].name}" in printed
