"""Slips of the hand in the session, and the way back from each. Through the pages."""

import pytest
from playwright.sync_api import expect

from tests.support.browsers import sign_in
from tests.support.sales import record_of, registration_of, rehearse, three_bids
from webapp.actions.acts import OPERATOR, perform
from webapp.actions.intake import envelopes
from webapp.actions.permits import Act
from webapp.demo import cast, clerks
from webapp.rules.roles import Role
from webapp.rules.slip_states import SlipState
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.slips import live_slip
from webapp.store.staff import Staff

REASON = {"reason": "Đã xem phiếu."}


@pytest.fixture
def sale(site):
    sale = three_bids("slips-in")
    sale.open()
    return sale


@pytest.fixture
def council(staff):
    return staff("council")


def slip_of(sale, code):
    return live_slip(registration_of(sale, code))


def key(clerk, slip, price, quantity, **more):
    typed = {"serial": slip.serial, "price-0": price, "quantity-0": quantity, **more}
    return clerk.post("/staff/offerings/1/entry", typed | {"csrf_token": clerk.token()})


def minutes(sale, council):
    clerks.key_everything(sale.offering)
    sale.publish()
    return " ".join(council.get("/staff/offerings/1/minutes.pdf").readable.split())


def test_the_council_admits_an_envelope_that_was_never_recorded(site, staff, council):
    sale = three_bids("slips-in")
    slip = slip_of(sale, 1)
    envelopes.undo_signing(sale.desk, slip, "Chưa ký nhận.")
    sale.open()
    assert "Tell the council" in key(staff("clerk1"), slip, 40_000, 1000).text
    found = council.get("/staff/offerings/1/session/slips", query_string={"q": slip.serial})
    found.click(slip.serial).submit(kind="unrecorded", reason="Nằm trong hòm số một.")
    assert slip.serial in staff("clerk1").get("/staff/offerings/1/entry").text
    assert "Nằm trong hòm số một." in minutes(sale, council)
    assert registration_of(sale, 1).may_bid and slip.state is SlipState.CONFIRMED


@pytest.mark.parametrize(
    ("price", "quantity", "warning", "is_plain"),
    [
        (1000, 40_000, "may have changed places", False),
        (40_000, 10_000, "10 times the quantity registered", False),
        (40_050, 1000, "Off the price step", True),
    ],
)
def test_a_likely_slip_of_the_hand_warns_and_is_never_ticked(
    sale, staff, council, price, quantity, warning, is_plain
):
    slip = slip_of(sale, 1)
    assert all(
        warning in key(staff(name), slip, price, quantity).text for name in ("clerk1", "clerk2")
    )
    assert (slip.state, warning in council.get("/staff/slips/1").text) == (SlipState.FLAGGED, True)
    several = council.get("/staff/offerings/1/session/uphold")
    assert (several.values().getlist("slips"), slip.serial in several.text) == ([], is_plain)


def test_earlier_entries_are_shown_except_to_a_member_who_keys_the_slip(sale, staff, council):
    slip = slip_of(sale, 1)
    for name, price in (("clerk1", 47_700), ("clerk2", 40_000), ("clerk1", 40_000)):
        key(staff(name), slip, price, 1000)
    assert "47.700" in council.get("/staff/slips/1").text
    member = db.session.get_one(Staff, cast.playing("clerk2").staff_id)
    with perform(Act.EDIT_STAFF, OPERATOR, member):
        member.roles = (Role.CLERK, Role.COUNCIL)
    assert "47.700" not in staff("clerk2").get("/staff/slips/1").text


def test_every_slip_is_on_one_list_and_a_reopened_one_on_the_clerks(sale, staff, council):
    clerks.key_everything(sale.offering)
    council.get("/staff/slips/1").submit(kind="reopen", **REASON)
    serial = slip_of(sale, 1).serial
    key(staff("clerk1"), slip_of(sale, 1), 40_000, 1000)
    assert [
        serial in staff(name).get("/staff/offerings/1/entry").text for name in ("clerk1", "clerk2")
    ] == [False, True]
    desk = council.get("/staff/offerings/1/session")
    listed = " ".join(council.get(link).text for link in desk.links() if "show=" in link)
    assert [listed.count(slip_of(sale, code).serial) for code in (1, 2, 3)] == [1, 1, 1]
    in_a_session = set(SlipState) - {SlipState.VOID, SlipState.ONLINE}
    assert all(state.label in desk.text for state in in_a_session)


def test_ruling_against_the_words_is_warned_and_the_minutes_keep_them(site, staff, council):
    sale = rehearse(record_of((40_000, 100), (40_000, 100), words_prevail=True), "slips-in")
    sale.open()
    for name in ("clerk1", "clerk2"):
        key(staff(name), slip_of(sale, 1), 40_000, 100, **{"words-0": "năm mươi nghìn"})
    warned = council.get("/staff/slips/1").submit(kind="figures", **REASON)
    assert "goes against the terms" in warned.errors()["despite"]
    warned.submit(despite=True)
    assert "năm mươi nghìn" in minutes(sale, council)


def test_a_session_is_paused_and_resumed_and_publishing_late_is_warned(
    sale, staff, council, visitor
):
    desk = (
        council.get("/staff/offerings/1/session")
        .click("Pause the session")
        .submit(reason="Mất điện.")
    )
    kept = key(staff("clerk1"), slip_of(sale, 1), 40_000, 1000)
    assert ("X-Answered" in kept.response.headers, slip_of(sale, 1).entries) == (False, [])
    assert "The session is paused" in visitor.get("/offerings/1/live").text
    sale.reach(Step.PAYMENT_OPENS)
    desk.click("Resume the session")
    clerks.key_everything(sale.offering)
    assert "have lost part of their time" in council.get(desk.url).click("Compute the result").text
    assert "Lý do: Mất điện." in minutes(sale, council)


def test_the_station_loses_nothing_to_a_refused_serial_a_reload_or_another_clerk(
    sqlite_store, on_sqlite, start_server, browse
):
    sale = three_bids("slips-in")
    sale.open()
    serial = slip_of(sale, 1).serial
    page = sign_in(browse(start_server("serve", on_sqlite)), "clerk1", cast.password())
    page.goto("/staff/offerings/1/entry")
    page.keyboard.type("123\n")
    expect(page.locator("#echo")).to_contain_text("mistyped")
    page.keyboard.type("40000\n1000\n")
    expect(page.locator("#refused")).to_contain_text("123")

    page.keyboard.type("456\n")
    expect(page.locator("#echo")).to_contain_text("mistyped")
    page.keyboard.type(f"{serial}\n")
    expect(page.locator("#echo")).to_contain_text("Code 1")
    expect(page.locator("#receipts")).to_contain_text("456")
    page.keyboard.type("1000\n40000")
    expect(page.locator("output")).to_contain_text("may have changed places")
    page.reload()
    expect(page.locator("#echo")).to_contain_text("Code 1")
    expect(page.locator("[name=quantity-0]")).to_have_value("40000")

    page.get_by_role("button", name="Sign out").click()
    sign_in(page, "clerk2", cast.password()).goto("/staff/offerings/1/entry")
    expect(page.locator("#others")).to_contain_text("Nguyễn Thị Thử (giả định) (1)")
    expect(page.locator("#serial")).to_have_value("")
    assert "40000" not in page.content()
