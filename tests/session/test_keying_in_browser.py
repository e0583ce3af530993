"""The keying station, by keyboard alone."""

import pytest
from playwright.sync_api import expect

from tests.support.browsers import AN_OLDER_BROWSER, PROJECTOR, check_accessible, key_slip, sign_in
from tests.support.sales import record_of, registration_of, rehearse
from webapp.actions.intake import envelopes, requests
from webapp.demo import cast
from webapp.rules.record import Defect, Line, Paper
from webapp.rules.registrations import RequestKind
from webapp.rules.slip_states import SlipState
from webapp.rules.timetable import Step
from webapp.store.base import count, db
from webapp.store.slips import Channel, Entry, live_slip


class Room:
    def __init__(self, sale, server, browse):
        self.sale, self.server, self.browse = sale, server, browse

    def slip(self, code):
        db.session.rollback()
        return live_slip(registration_of(self.sale, code))

    def station(self, username):
        page = sign_in(self.browse(self.server), username, cast.password())
        page.add_init_script(AN_OLDER_BROWSER)
        page.goto("/staff/offerings/1/entry")
        expect(page.locator("html")).to_have_attribute("data-live", "true")
        return page


@pytest.fixture
def room(sqlite_store, on_sqlite, start_server, browse):
    sale = rehearse(record_of(*[(40000, 1000)] * 5), "slips-in")
    sale.open()
    return Room(sale, start_server("serve", on_sqlite), browse)


def latest(page):
    return expect(page.locator("#receipts li").first)


def test_a_slip_takes_three_keys_beyond_its_digits_and_none_is_lost_to_a_slow_server(room):
    clerk, held = room.station("clerk1"), []
    clerk.evaluate("window.keys = []; addEventListener('keydown', (event) => keys.push(event.key))")
    clerk.route("**/entry**", lambda route: held.append(route))
    for code in range(1, 6):
        key_slip(clerk, room.slip(code).serial, 40000 + code * 100, 1000)
    expect(clerk.locator("#waiting strong")).to_have_text("5")
    assert [key for key in clerk.evaluate("keys") if not key.isdigit()] == ["Enter"] * 15

    clerk.unroute_all(behavior="ignoreErrors")
    expect(clerk.locator("#receipts li")).to_have_count(5)
    keyed = [room.slip(code).entries[0].paper.lines for code in range(1, 6)]
    assert keyed == [(Line(40000 + code * 100, 1000),) for code in range(1, 6)]


def test_the_station_echoes_spells_warns_and_takes_lines_words_and_defects(room):
    clerk, serial = room.station("clerk1"), room.slip(1).serial
    key_slip(clerk, serial[:-1] + str((int(serial[-1]) + 1) % 10))
    expect(clerk.locator("#echo")).to_contain_text("mistyped")

    key_slip(clerk, serial)
    expect(clerk.locator("#echo")).to_contain_text(cast.investor(1).name)
    clerk.keyboard.type("400000")
    expect(clerk.locator("output")).to_contain_text("Bốn trăm nghìn đồng")
    expect(clerk.locator("output")).to_contain_text("11 times the reserve")
    clerk.keyboard.type("*bốn mươi nghìn\n600+39000\n400/2")
    check_accessible(clerk)
    clerk.keyboard.type("\n\n")
    latest(clerk).to_contain_text("Pass the slip to a second clerk")
    lines = (Line(400000, 600, "bốn mươi nghìn"), Line(39000, 400))
    assert room.slip(1).entries[0].paper == Paper(lines, (Defect.UNSIGNED,))

    key_slip(clerk, serial)
    expect(clerk.locator("[name=price-1]")).to_have_value("39000")
    clerk.keyboard.type("40000\n\n\n\n\n")
    latest(clerk).not_to_contain_text("times the reserve")
    assert room.slip(1).entries[0].paper.lines == (lines[0]._replace(price=40000), lines[1])


def test_a_mismatch_comes_back_for_the_differing_field_alone(room):
    first, second, serial = room.station("clerk1"), room.station("clerk2"), room.slip(1).serial
    key_slip(first, serial, 40000, 100)
    latest(first).to_contain_text("Saved")
    key_slip(second, serial, 40000, 1000)
    latest(second).to_contain_text("The entries differ")

    for clerk, answer in ((second, "Pass the slip to the other clerk"), (first, "confirmed")):
        expect(clerk.locator("#rechecks")).to_contain_text(serial)
        key_slip(clerk, serial)
        expect(clerk.locator("[name=price-0]")).to_be_hidden()
        expect(clerk.locator("[name=quantity-0]")).to_be_focused()
        expect(clerk.locator("[name=quantity-0]")).to_have_value("")
        clerk.keyboard.type("1000\n")
        latest(clerk).to_contain_text(answer)
    assert room.slip(1).paper == Paper((Line(40000, 1000),))


def test_a_stray_enter_shifts_nothing_and_a_blank_takes_two(room):
    clerk = room.station("clerk1")
    key_slip(clerk, room.slip(1).serial, "", 40000, 1000)
    key_slip(clerk, room.slip(2).serial, "", "", 1000)
    expect(clerk.locator("#receipts li")).to_have_count(2)
    keyed = [room.slip(code).entries[0].paper.lines for code in (1, 2)]
    assert keyed == [(Line(40000, 1000),), (Line(None, 1000),)]


def test_a_refused_entry_keeps_what_was_typed_even_through_a_reload(room):
    clerk = room.station("clerk1")
    key_slip(clerk, room.slip(1).serial, "40.00", 1000)
    expect(clerk.locator("#refused")).to_contain_text("“40.00” is not a whole number")
    clerk.reload()
    clerk.keyboard.press("F2")
    expect(clerk.locator("[name=quantity-0]")).to_have_value("1000")
    clerk.fill("[name=price-0]", "40.000")
    clerk.keyboard.type("\n\n")
    latest(clerk).to_contain_text("Saved")


def test_a_void_slip_in_an_envelope_is_referred_with_one_key(
    sqlite_store, on_sqlite, start_server, browse
):
    sale = rehearse(record_of((40000, 1000), (40000, 1000)))
    sale.register()
    registration = registration_of(sale, 1)
    void = live_slip(registration).serial
    requests.grant(
        sale.desk, requests.ask_for_new_slip(sale.desk, registration, RequestKind.LOST_SLIP)
    )
    envelopes.sign_for(sale.desk, live_slip(registration), Channel.HAND)
    sale.reach(Step.SESSION)
    sale.open()
    room = Room(sale, start_server("serve", on_sqlite), browse)
    clerk = room.station("clerk1")
    key_slip(clerk, void)
    expect(clerk.locator("#echo")).to_contain_text("void")
    clerk.keyboard.press("F8")
    latest(clerk).to_contain_text("council")
    assert room.slip(1).state is SlipState.REFERRED


def test_a_killed_server_loses_no_entry_and_the_projector_catches_up_by_itself(room):
    first, second = room.station("clerk1"), room.station("clerk2")
    projector = room.browse(room.server, PROJECTOR)
    projector.goto(f"/room/{room.sale.offering.screen_key}")
    serials = [room.slip(code).serial for code in (1, 2, 3)]
    for clerk in (first, second):
        key_slip(clerk, serials[0], 40000, 1000)
        latest(clerk).to_contain_text("Saved")
    expect(projector.locator("#confirmed")).to_have_text("1")

    room.server.kill()
    for page in (first, projector):
        expect(page.locator(".cut-off")).to_be_visible()
    for clerk in (first, second):
        for serial in serials[1:]:
            key_slip(clerk, serial, 40000, 1000)
    expect(first.locator("#waiting strong")).to_have_text("2")

    room.server.start()
    expect(projector.locator("#confirmed")).to_have_text("3")
    for page in (first, projector):
        expect(page.locator(".cut-off")).to_be_hidden()
    db.session.rollback()
    assert count(Entry) == 6


def test_a_scanners_stars_and_prefix_stay_with_the_serial(room):
    clerk = room.station("clerk1")
    key_slip(clerk, *[f"*{room.slip(1).serial}*"] * 2, 40000, 1000)
    key_slip(clerk, "123")
    expect(clerk.locator("#echo [data-refused]")).to_be_visible()
    key_slip(clerk, f"*{room.slip(2).serial}*", 40000, 1000)
    key_slip(clerk, f"]Q1{room.slip(3).serial}", 40000, 1000)
    latest(clerk).to_contain_text(room.slip(3).serial)
    assert [room.slip(code).entries[0].paper for code in (1, 2, 3)] == [
        Paper((Line(40000, 1000),))
    ] * 3
