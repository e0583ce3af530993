"""The main job, in real browsers on a real server."""

import re

from playwright.sync_api import expect

from tests.support.browser_steps import key_all, open_session, publish, skip_past
from tests.support.browsers import (
    PHONE,
    PROJECTOR,
    check_accessible,
    click,
    download,
    fill,
    sign_in,
    submit,
)
from tests.support.files import text_in
from tests.support.people import PASSWORD, applicant, next_working_day
from tests.support.sales import EXAMPLES


def test_sabeco_reaches_a_projector_that_was_open_all_along(start_server, browse, tmp_path):
    server = start_server("demo", tmp_path / "data", "--from", EXAMPLES / "sabeco-2017.json")
    password = server.printed(r"council +(\S+)")
    serials = re.findall(r"Slip (\d{9})", server.output)
    projector = browse(server, PROJECTOR, language="vi")
    projector.goto(server.printed(r"Room screen: (\S+)"))
    projector.evaluate("window.neverReloaded = true")

    council = sign_in(browse(server), "council", password)
    open_session(council)
    expect(projector.locator("[data-scene=opening]")).to_be_visible()
    bids = [(serials[0], 320500, 20000), (serials[1], 320000, 343662587)]
    for name in ("clerk1", "clerk2"):
        key_all(sign_in(browse(server), name, password), bids)
    expect(projector.locator("#confirmed")).to_have_text("2")
    assert "320.500" not in projector.content()

    publish(council)
    expect(projector.locator("[data-scene=result]")).to_be_visible()
    expect(projector.locator(".tiles")).to_contain_text("343.662.587")
    expect(projector.locator(".tiles")).to_contain_text("109.972.037.840.000")
    assert projector.evaluate("window.neverReloaded")
    check_accessible(projector)
    assert "109.965.627.840.000" in council.inner_text("main")
    assert "320.500" in text_in(download(council, "Minutes (PDF)"))


def set_up(server, browse):
    admin = browse(server)
    admin.goto(server.printed(r"one-time link: (\S+)"))
    passwords = {"password": PASSWORD, "password_again": PASSWORD}
    submit(
        admin, organiser="Sở Ví Dụ", place="Hà Nội", name="Quản trị", username="admin", **passwords
    )
    for name, roles in (("an", ["organiser", "desk", "clerk"]), ("binh", ["council", "clerk"])):
        click(admin, "Add a member of staff")
        submit(admin, name=name.title(), username=name, roles=roles, **passwords)
    return [sign_in(browse(server), name, PASSWORD) for name in ("an", "binh")]


def announce(organiser):
    click(organiser, "New offering")
    session = f"{next_working_day(45):%d/%m/%Y} 09:00"
    submit(
        organiser,
        method="public",
        company="CTCP Ví Dụ",
        owner="Nhà nước",
        session=session,
        rehearsal=True,
    )
    click(organiser, "Details and account")
    submit(
        organiser, venue="Phòng 1", bank_name="BIDV", bank_account="0000001", account_holder="Sở"
    )
    click(organiser, "Edit the terms")
    fill(organiser, shares_offered="3.000")
    organiser.click("#form button")
    expect(organiser.locator("#foreign_cap-note")).to_have_text(
        "This cannot be more than the offer."
    )
    submit(organiser, foreign_cap="", most_lots="3.000", most_lots_foreign="")
    click(organiser, "Announce the offering")
    skip_past(organiser, 1, "registration_opens")


def take_in(desk, name, deposit):
    desk.goto("/staff/offerings/1/investors")
    click(desk, name)
    click(desk, "Accept")
    submit(desk, seen=True)
    click(desk, "Record money")
    submit(desk, amount=deposit)
    click(desk, "Issue the slip")
    serial = re.search(r"Slip (\d{9}) is issued", desk.inner_text("main"))[1]
    assert download(desk, "Print the slip").startswith(b"%PDF")
    click(desk, "Sign for the envelope")
    submit(desk)
    return serial


def test_an_auction_runs_from_an_empty_site_through_the_pages_alone(start_server, browse, tmp_path):
    server = start_server("serve", tmp_path / "data")
    an, binh = set_up(server, browse)
    announce(an)

    investors, bids = [], []
    for number, price in ((1, 40000), (2, 38000)):
        investors.append(phone := browse(server, PHONE))
        phone.goto("/")
        click(phone, "CTCP Ví Dụ")
        click(phone, "Register")
        submit(phone, **applicant(number, lots=2000))
        bids.append((take_in(an, applicant(number)["name"], "7.000.000"), price, 2000))

    skip_past(an, 1, "session")
    projector = browse(server, PROJECTOR)
    projector.goto(an.get_attribute("a[href^='/room/']", "href"))
    open_session(binh)
    key_all(an, bids)
    key_all(binh, bids)
    binh.goto("/staff/offerings/1/session")
    publish(binh)

    expect(projector.locator(".tiles")).to_contain_text("118.000.000")
    investors[1].reload()
    investors[1].click("summary:text-is('How this result came about')")
    expect(investors[1].locator("main")).to_contain_text("1.000 × 38.000 = 38.000.000 đồng.")
    minutes = text_in(download(binh, "Minutes (PDF)"))
    assert applicant(2)["name"] in minutes
    assert "DIỄN TẬP" in minutes
