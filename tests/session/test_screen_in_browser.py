"""Each scene of the projector fits its screen, with the longest names and sums."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browsers import PROJECTOR, check_accessible, click, sign_in, submit
from tests.support.sales import example, record_of, three_bids
from webapp.actions.offering import notices
from webapp.actions.session.keying import key_slip
from webapp.demo import cast, clerks
from webapp.demo.play import Rehearsal
from webapp.rules.terms import Method
from webapp.store.base import db, every

LONG_NAME = ("Tổng Công ty Cổ phần Bia - Rượu - Nước giải khát " * 5)[:200]
# What lies outside the screen, is cut off at its side, or is too small for the last row.
UNREADABLE = """() => [...document.querySelectorAll("#stage *")].filter((each) => {
  if (!each.checkVisibility() || each.parentElement.closest("svg")) return false;
  const box = each.getBoundingClientRect();
  const pages = each.parentElement.closest("[data-slide]");
  const clipped = each.matches("dd, td, p") && each.scrollWidth > each.clientWidth + 1;
  const small = parseFloat(getComputedStyle(each).fontSize) < innerHeight / 32.5;
  const outside = box.right > innerWidth + 1 || (!pages && box.bottom > innerHeight + 1);
  return clipped || small || outside;
}).map((each) => each.outerHTML.slice(0, 80))"""
SHOWING = "[data-slide]:visible"


@pytest.fixture
def server(sqlite_store, on_sqlite, start_server):
    return start_server("serve", on_sqlite)


@pytest.fixture
def watch(server, browse, tmp_path):
    """Open a sale on both sizes of screen, and return a check that they show a scene."""

    def open_screens(sale):
        screens = [browse(server, size, language="vi") for size in (PROJECTOR, (1024, 768))]
        for screen in screens:
            screen.goto(f"/room/{sale.offering.screen_key}")

        def shows(scene):
            for screen in screens:
                expect(screen.locator(f"[data-scene={scene}]")).to_be_visible()
                for at in reversed(range(screen.locator("[data-slide]").count())):
                    screen.evaluate("at => show(slides()[at], 0)", at)
                    screen.screenshot(
                        path=tmp_path / f"{scene}-{at}-{screen.viewport_size['width']}.png"
                    )
                    assert screen.evaluate(UNREADABLE) == []
            check_accessible(screen)
            return screen

        return shows

    return open_screens


def test_a_sale_goes_from_countdown_to_result(watch):
    offer = {"shares_offered": 2_999_999_900, "reserve_price": 320_000, "foreign_cap": None}
    bids = [(333_300, 999_999_900), (321_000, 999_999_900), (320_000, 1_999_999_900)]
    sale = Rehearsal(record_of(*bids, **offer), LONG_NAME, LONG_NAME)
    shows = watch(sale)
    shows("countdown")
    sale.bring_slips_in()
    sale.open()
    shows("opening")
    clerks.key_everything(sale.offering)
    shows("progress")
    sale.publish()
    assert "974.299.966.570.000" in shows("result").inner_text(".tiles")


def test_a_sale_that_is_not_held_says_why(watch):
    sale = Rehearsal(example("lot-one-slip"), LONG_NAME, LONG_NAME)
    shows = watch(sale)
    sale.bring_slips_in()
    sale.open()
    shows("not_held")
    sale.publish()
    assert "136.050.000" in shows("failure").inner_text(".tiles")


def test_a_sale_that_is_called_off_shows_the_notice(watch):
    sale = Rehearsal(record_of(), LONG_NAME, LONG_NAME)
    shows = watch(sale)
    notices.call_off(sale.organiser, sale.offering, "Theo đề nghị của chủ sở hữu vốn.")
    assert "chủ sở hữu vốn" in shows("called_off").inner_text("section")


def test_bids_appear_in_the_room_alone_and_page_by_themselves(server, watch, browse):
    bids = [(13_000 + 100 * number, 100) for number in range(20)]
    sale = Rehearsal(record_of(*bids, method=Method.NEGOTIATED), LONG_NAME, LONG_NAME)
    sale.bring_slips_in()
    sale.open()
    for slip in every(clerks.still_to_key(sale.offering))[3:]:  # the server's clerks take 2 s each
        for clerk in map(cast.playing, cast.SIMULATED_CLERKS):
            key_slip(clerk, sale.offering, slip.serial, clerks.paper_of(slip))
    shows, public = watch(sale), browse(server, PROJECTOR)
    public.goto("/offerings/1/live")

    council = sign_in(browse(server), "council", cast.password())
    council.goto("/staff/offerings/1/session")
    check_accessible(council)
    click(council, "Let simulated clerks key")
    expect(public.locator("#confirmed")).to_have_text("20", timeout=90_000)
    screen = shows("progress")
    expect(screen.locator("tbody tr")).to_have_count(20)
    screen.wait_for_function("() => document.querySelector('[data-pages]').scrollTop > 0")
    assert "13.500" in screen.content()
    assert "13.500" not in public.content()

    db.session.rollback()  # to see what the server's clerks have keyed
    sale.publish()
    assert shows("result").locator("[data-slide=winners] tbody tr").count() == 20
    expect(public.locator("[data-scene=result]")).to_be_visible()
    assert public.locator("[data-slide=winners], [data-slide=look_up]").count() == 0


def test_a_lot_is_spoken_of_in_lots(watch):
    sale = Rehearsal(example("lot-one-winner"), LONG_NAME, LONG_NAME)
    shows = watch(sale)
    sale.play("published")
    assert "1 lô (50.000 cổ phần)" in shows("result").inner_text(".tiles")


def test_the_chair_directs_the_room_and_not_the_public_page(server, browse):
    sale = three_bids("slips-in")
    sale.open()
    room, public = browse(server, (1024, 768)), browse(server, PROJECTOR)
    room.goto(f"/room/{sale.offering.screen_key}")
    public.goto("/offerings/1/live")
    chair = sign_in(browse(server), "council", cast.password())
    chair.goto("/staff/offerings/1/session")
    click(chair, "Direct the room's screen")
    check_accessible(chair)

    def showing(slide):
        expect(room.locator(SHOWING)).to_have_attribute("data-slide", slide)

    submit(chair, slide="opening/main", message="<b>Xin giữ trật tự</b>")
    expect(room.locator(".message")).to_have_text("<b>Xin giữ trật tự</b>")
    click(chair, "Hold this page")
    expect(room.locator("[data-held]")).to_have_count(1)
    submit(chair, slide="all")
    expect(room.locator("[data-slide]")).to_have_count(3)
    for cue, slide in (("Next page", "terms"), ("Previous page", "main")):
        click(chair, cue)
        showing(slide)
    submit(chair, slide="opening/rules")
    showing("rules")
    submit(chair, slide="all")

    notices.post_notice(sale.organiser, sale.offering, "Phiên nghỉ trưa lúc 11 giờ 30.")
    showing("notices")
    expect(public.locator(SHOWING)).to_contain_text("nghỉ trưa")
    assert "trật tự" not in public.content()
    click(chair, "Pause the session")
    submit(chair, reason="Nghỉ trưa.")
    expect(room.locator("[data-scene=paused]")).to_be_visible()
    click(chair, "Direct the room's screen")
    click(chair, "Take the message down")
    expect(room.locator(".message")).to_have_count(0)

    submit(chair, slide="paused/notices")
    click(chair, "Resume the session")
    clerks.key_everything(sale.offering)
    sale.publish()
    expect(room.locator(SHOWING)).to_contain_text("The result of the sale")
    expect(room.locator("[data-slide=look_up]")).to_contain_text(f"{server.url}/status")


def test_a_held_page_is_the_same_on_every_screen_and_after_a_reload(server, browse):
    sale = three_bids("slips-in")
    sale.open()
    first, second = browse(server, PROJECTOR), browse(server, (1024, 768))
    first.clock.install()
    first.goto(f"/room/{sale.offering.screen_key}")
    expect(first.locator("html")).to_have_attribute("data-live", "true")
    notices.post_notice(sale.organiser, sale.offering, "Phiên nghỉ trưa lúc 11 giờ 30.")
    expect(first.locator(SHOWING)).to_have_attribute("data-slide", "notices")
    chair = sign_in(browse(server), "council", cast.password())
    chair.goto("/staff/offerings/1/room")
    click(chair, "Hold this page")
    expect(first.locator("[data-anchor]")).to_have_count(1)
    held = first.locator(SHOWING).get_attribute("data-slide")
    first.clock.fast_forward(11_000)
    second.goto(first.url)
    for screen in (first, second):
        expect(screen.locator(SHOWING)).to_have_attribute("data-slide", held)
    click(chair, "Next page")
    expect(first.locator(SHOWING)).not_to_have_attribute("data-slide", held)
    turned = first.locator(SHOWING).get_attribute("data-slide")
    expect(first.locator("[data-anchor]")).to_have_attribute("data-anchor", re.compile(turned))
    first.reload()
    for screen in (first, second):
        expect(screen.locator(SHOWING)).to_have_attribute("data-slide", turned)
