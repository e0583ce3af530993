"""Each request of an investor, for each method, on a phone."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browsers import PHONE, check_accessible, click, download, fill, sign_in, submit
from tests.support.people import applicant, identity
from tests.support.sales import record_of, rehearse
from webapp.demo import cast
from webapp.rules.terms import Method
from webapp.rules.timetable import Step

PDF = {"name": "hồ sơ.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7 invented"}


def checked_click(page, label):
    click(page, label)
    check_accessible(page)


def get_admitted(method, phone, sale, server, browse):
    """Go to the application form, and return what this method's investor types there."""
    if method is Method.PUBLIC:
        answers = applicant()
    elif method is Method.NEGOTIATED:
        answers = applicant(id_number=cast.investor(1).id_number, admission_code="1")
    else:
        checked_click(phone, "Submit a dossier")
        submit(phone, **identity(files=PDF))
        check_accessible(phone)
        judge = sign_in(browse(server), "vetting", cast.password())
        judge.goto("/staff/dossiers/1")
        assert download(judge, "hồ sơ.pdf") == PDF["buffer"]
        checked_click(judge, "Request a supplement")
        submit(judge, wanted="Báo cáo tài chính")
        phone.reload()
        checked_click(phone, "Add to the dossier")
        submit(phone, files=PDF)
        click(judge, "Decide")
        submit(judge, state="approved", seen=True)
        answers = {"bank_account": "0000000001", "bank_name": "BIDV", "lots": 1, "consent": True}
    sale.reach(Step.REGISTRATION_OPENS)
    phone.reload()
    checked_click(phone, "Register")
    return answers


def grant(desk):
    desk.goto("/staff/investors/1")
    checked_click(desk, "Grant")
    boxes = desk.locator("#form [type=checkbox]").all()
    submit(desk, **{box.get_attribute("name"): True for box in boxes})


def slip_shown(phone):
    phone.reload()
    phone.click("summary:text-is('Registration')")
    expect(phone.locator("#summary")).to_contain_text("Slip")
    return re.search(r"Slip\s+(\d{9})", phone.inner_text("main"))[1]


@pytest.mark.parametrize("method", Method)
def test_an_investor_registers_amends_gets_a_new_slip_and_cancels(
    method, sqlite_store, on_sqlite, start_server, browse
):
    sale = rehearse(record_of((40000, 1), method=method))
    server = start_server("serve", on_sqlite)
    phone = browse(server, PHONE)
    phone.goto("/")
    check_accessible(phone)
    checked_click(phone, "Công ty Cổ phần Ví Dụ")
    submit(phone, **get_admitted(method, phone, sale, server, browse))
    check_accessible(phone)
    assert download(phone, "Application (PDF)").startswith(b"%PDF")
    reference, key = phone.locator(".credentials dd").all_inner_texts()
    deposit = phone.inner_text(".bill .figure").split()[0]

    desk = sign_in(browse(server), "desk", cast.password())
    desk.goto("/staff/offerings/1/investors")
    check_accessible(desk)
    desk.fill("[name=q]", "nguyen van duc")
    checked_click(desk, applicant()["name"])
    checked_click(desk, "Accept")
    submit(desk, seen=True)
    checked_click(desk, "Record money")
    submit(desk, amount=deposit)
    click(desk, "Issue the slip")

    checked_click(phone, "Sign out of this page")
    submit(phone, reference=reference, key=key)
    serials = [slip_shown(phone)]
    for request, answers in (
        ("Amend", {"address": "2 Đường Ví Dụ"}),
        ("Request a new slip", {"kind": "damaged_slip"}),
    ):
        checked_click(phone, request)
        submit(phone, **answers)
        assert download(phone, "Form to sign (PDF)").startswith(b"%PDF")
        grant(desk)
        serials.append(slip_shown(phone))
    assert len(set(serials)) == 3

    checked_click(phone, "Request cancellation")
    submit(phone, reason="Thay đổi kế hoạch")
    grant(desk)
    phone.reload()
    expect(phone.locator(".banner.next")).to_contain_text(f"{deposit} đồng will be refunded")
    check_accessible(phone)


@pytest.fixture
def server(sqlite_store, on_sqlite, start_server):
    rehearse(record_of()).reach(Step.REGISTRATION_OPENS)
    return start_server("serve", on_sqlite)


def test_the_form_asks_what_the_kind_needs_and_checks_as_one_types(server, browse):
    phone = browse(server, PHONE)
    phone.goto("/offerings/1/register")
    expect(phone.locator("#consent")).not_to_be_checked()
    expect(phone.locator("#trading_code")).to_be_hidden()
    fill(phone, kind="organisation", origin="foreign")
    expect(phone.locator("#trading_code")).to_be_visible()
    expect(phone.get_by_text("Bank's confirmation of the investment account")).to_be_visible()

    fill(phone, kind="individual", origin="domestic", id_number="12345", lots="1000")
    expect(phone.locator("#id_number-note")).to_contain_text("Enter a CCCD")
    words = "Deposit: 3.500.000 đồng (Ba triệu năm trăm nghìn đồng)"
    expect(phone.locator("#lots-note")).to_have_text(words)

    phone.click("#form button")
    expect(phone.locator("#name")).to_be_focused()
    expect(phone.locator("#id_number")).to_have_value("12345")
    check_accessible(phone)


def test_registering_needs_no_javascript(server, browse):
    phone = browse(server, PHONE, java_script_enabled=False)
    phone.goto("/offerings/1/register")
    submit(phone, **applicant(lots=150))
    expect(phone.locator("#lots-note")).to_have_text("Enter a multiple of 100.")
    submit(phone, lots=200)
    expect(phone.locator(".bill")).to_contain_text("700.000")


def test_a_form_outlives_its_cookie_and_a_dead_server(server, browse):
    phone = browse(server, PHONE)
    phone.goto("/offerings/1/register")
    fill(phone, **applicant())
    server.kill()
    phone.click("#form button")
    expect(phone.locator("#alerts")).to_contain_text("cannot be reached")
    server.start()
    phone.context.clear_cookies(name="homphieu")
    phone.click("#form button")
    expect(phone.locator("#alerts")).to_contain_text("expired")
    submit(phone)
    expect(phone.locator("h1")).to_have_text(applicant()["name"])


def test_the_desk_fills_the_form_from_an_id_card(server, browse):
    desk = sign_in(browse(server), "desk", cast.password())
    desk.goto("/staff/offerings/1/walk-in")
    desk.keyboard.insert_text("001090000001||Trần Thị Thử|01011990|Nữ|2 Đường Ví Dụ|13042021")
    desk.keyboard.press("Enter")
    expect(desk.locator("#name")).to_have_value("Trần Thị Thử")
    expect(desk.locator("#id_issued_on")).to_have_value("13/04/2021")
    submit(
        desk,
        id_issued_by="Hà Nội",
        phone="0900000001",
        bank_account="00001",
        bank_name="MB",
        lots=100,
        consent=True,
    )
    expect(desk.locator(".banner.busy")).to_contain_text("Trần Thị Thử has applied")

    click(desk, "Sign out")
    desk.go_back()
    expect(desk.locator("h1")).to_have_text("Staff sign-in")
