"""The investor's own page, and the look-up."""

import io

import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.support.browsers import PHONE, check_accessible, download, submit
from tests.support.people import applicant as typed
from tests.support.reviews import review, supersede
from tests.support.sales import (
    KEY,
    applicant,
    bidder,
    pay,
    registering,
    registration_of,
    three_bids,
)
from webapp.actions.intake import requests
from webapp.actions.session import disqualification, results
from webapp.rules.registrations import RequestKind
from webapp.rules.timetable import Step
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.slips import live_slip


def look_up(visitor, registration, key=KEY):
    return visitor.get("/status").submit(reference=registration.reference, key=key)


def test_the_first_screen_has_the_step_the_sum_and_the_deadline(
    sqlite_store, on_sqlite, start_server, browse
):
    registering()
    phone = browse(
        start_server("serve", on_sqlite), PHONE, permissions=["clipboard-read", "clipboard-write"]
    )
    phone.goto("/offerings/1/register")
    submit(phone, **typed())
    expect(phone.locator("[aria-current=step]")).to_have_text("Pay the deposit")
    advice = phone.locator(".banner.next")
    expect(advice).to_contain_text("3.500.000 đồng")
    expect(advice.get_by_text("Deadline")).to_be_in_viewport(ratio=1)
    copied = []
    for button in phone.locator("[data-copy]").all():
        button.click()
        expect(button).to_have_text("Copied")
        copied.append(phone.evaluate("navigator.clipboard.readText()"))
    assert copied[:2] == ["3500000", "9999000001"] and copied[2].startswith("HP")
    (code,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(download(phone, "Save the QR code"))))
    assert copied[2] in code.text
    check_accessible(phone)


def test_no_deadline_is_shown_once_it_has_passed(site, visitor):
    sale = registering()
    waiting, holding = applicant(sale, 1), bidder(sale, 2)
    assert all(InvestorStatus(each).position.advice.deadline for each in (waiting, holding))
    sale.reach(Step.SLIPS_BY_HAND)
    for each in (waiting, holding):
        text = look_up(visitor, each).text
        assert "Deadline" not in text and "Papers to bring" not in text


def test_the_steps_follow_a_winner_and_a_loser_and_money_is_in_plain_sums(site, visitor):
    sale = three_bids("published")
    for code, present in ((1, "Payment"), (3, "Refund")):
        page = look_up(visitor, registration_of(sale, code), sale.key_of(sale.investors[code - 1]))
        assert page.soup.select_one("[aria-current=step]").text == present
        page = page.click("Show the whole page")
        assert "Total paid 3.500.000 đồng" in page.text and not page.soup.select(".equation")


def test_the_look_up_lists_what_this_browser_holds_until_it_is_forgotten(site, visitor):
    sale = registering()
    first, second = applicant(sale, 1), applicant(sale, 2)
    look_up(visitor, first)
    page = visitor.get("/status")
    assert first.party.name in page.text and second.party.name not in page.text
    assert first.party.name not in page.click("Forget").text
    assert visitor.get(f"/status/{first.id}").path == "/status"


def test_a_halls_mistyped_keys_lock_out_nobody_else(site, visitor):
    investor = applicant(registering(), 1)
    token = visitor.get("/status").values()["csrf_token"]

    def look_up(reference, key):
        values = {"csrf_token": token, "reference": reference, "key": key}
        return visitor.client.post("/status", data=values).status_code

    assert {look_up(str(number), "1") for number in range(210)} == {422}
    assert [look_up("7", "1") for _ in range(10)][-1] == 429
    assert look_up(investor.reference, KEY) == 303


def test_each_slip_and_each_sum_is_listed_once_however_many_there_are(store):
    sale = registering()
    investor = bidder(sale, 1)
    lost = live_slip(investor).serial
    asked = requests.ask_for_new_slip(sale.desk, investor, RequestKind.LOST_SLIP)
    requests.grant(sale.desk, asked)
    for amount in (7, 8):
        pay(sale, investor, amount)
    status = InvestorStatus(investor)
    assert (status.slip, status.void_serials) == (live_slip(investor), [lost])
    assert [each.amount for each in status.entries] == [investor.deposit_due, 7, 8]


def test_a_result_that_is_only_computed_is_no_part_of_a_status(store):
    sale = three_bids("keyed")
    results.compute(sale.council, sale.offering)
    status = InvestorStatus(registration_of(sale, 1))
    assert (status.result, status.outcome, status.bill) == (None, None, None)


def test_no_draft_review_or_correction_is_hidden_or_shown_by_the_light_page(site, visitor):
    sale = three_bids("keyed")
    investor, key = registration_of(sale, 1), sale.key_of(sale.investors[0])
    results.compute(sale.council, sale.offering)
    assert "Shares won" not in look_up(visitor, investor, key).text
    sale.publish()
    review(sale)
    assert "It may change" in look_up(visitor, investor, key).text
    disqualification.disqualify(sale.council, registration_of(sale, 2), "Hồ sơ giả.")
    supersede(sale)
    assert "Earlier versions" in look_up(visitor, investor, key).text
