"""From a published auction to the last refund of the negotiated sale that follows it."""

import io

import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.support.browser_steps import key_all, open_session, publish, skip_past
from tests.support.browsers import check_accessible, click, download, sign_in, submit
from tests.support.people import applicant
from tests.support.sales import record_of, registration_of, rehearse
from webapp.demo import cast
from webapp.rules.timetable import Step
from webapp.store.base import db, every
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.slips import live_slip
from webapp.vietnamese import vietqr
from webapp.vietnamese.dates import write_moment


def now_in(offering_id):
    db.session.rollback()
    return write_moment(db.session.get_one(Offering, offering_id).now())


def load_statement(cashier, offering_id, *transfers):
    rows = [f"{now_in(offering_id)},{amount},{memo}" for amount, memo in transfers]
    content = "\n".join(["Ngày giao dịch,Số tiền ghi có,Nội dung", *rows]).encode()
    cashier.goto(f"/staff/offerings/{offering_id}/statements")
    click(cashier, "Load a statement")
    submit(cashier, files={"name": "sao kê.csv", "mimeType": "text/csv", "buffer": content})
    cashier.get_by_role("button", name="Confirm the import").click()
    expect(cashier.locator(".banner.good")).to_contain_text("Rows matched")


def close_and_pay_out(cashier, offering_id):
    money = f"/staff/offerings/{offering_id}/money"
    cashier.goto(money)
    click(cashier, "Close payments")
    check_accessible(cashier)
    submit(cashier, sure=True)
    assert download(cashier, "PDF").startswith(b"%PDF")
    click(cashier, "Refunds")
    click(cashier, "Make a batch")
    click(cashier, "Refund batch 1")
    assert download(cashier, "For the bank (xlsx)").startswith(b"PK")
    click(cashier, "Mark as paid")
    submit(cashier)
    cashier.goto(money)
    click(cashier, "Record the transfer to the owner")
    submit(cashier)
    check_accessible(cashier)
    *parts, money_in = cashier.locator(".equation dd").all_inner_texts()
    return [money_in, *parts]


def register_again(desk, code, lots):
    desk.goto("/staff/offerings/2/walk-in")
    submit(desk, **applicant(code, id_number=cast.investor(code).id_number, lots=lots))
    click(desk, applicant(code)["name"])
    click(desk, "Accept")
    submit(desk, seen=True)
    return desk.inner_text(".bill dd >> nth=4")


def test_refused_shares_are_sold_on_and_both_ledgers_end_with_nothing_held(
    sqlite_store, on_sqlite, start_server, browse
):
    bids = [(40_000, 8000), (39_000, 1000), (38_000, 1000), (36_000, 1000)]
    sale = rehearse(record_of(*bids, shares_offered=10_000, foreign_cap=None), "published")
    sale.reach(Step.PAYMENT_OPENS)
    first, part, refuser = (registration_of(sale, code) for code in (1, 2, 3))
    server = start_server("serve", on_sqlite)
    cashier, organiser, desk, council = (
        sign_in(browse(server), name, cast.password())
        for name in ("cashier", "organiser", "desk", "council")
    )

    cashier.goto(f"/staff/investors/{first.id}")
    picture = Image.open(io.BytesIO(cashier.locator(".qr").screenshot()))
    memo = f"HP{first.reference}"
    assert zxingcpp.read_barcode(picture).text == vietqr.payload(
        "000000", "9999000001", 292_000_000, memo
    )

    wrapped = f"MBVCB.1.{memo[:7]} {memo[7:]}.CT tu 001"
    load_statement(cashier, 1, (292_000_000, wrapped), (17_750_000, "LE MINH CHAU 000000000002"))
    click(cashier, "Match")
    expect(cashier.locator("tbody")).to_contain_text(part.party.name)
    check_accessible(cashier)
    click(cashier, "Choose")
    submit(cashier)
    cashier.goto(f"/staff/investors/{refuser.id}")
    click(cashier, "Record a written refusal to buy")
    submit(cashier, paper="Đơn từ chối mua")
    skip_past(organiser, 1, "payment_closes")
    # In: four deposits and two payments. 8,500 shares kept; 1,500 refused; the loser refunded.
    assert close_and_pay_out(cashier, 1) == [
        "348.250.000",
        "339.500.000",
        "5.250.000",
        "3.500.000",
        "0",
    ]

    organiser.goto("/staff/offerings/1/closing")
    click(organiser, "Create the follow-on sale")
    expect(organiser.locator("#shares_offered")).to_have_value("1.500")
    expect(organiser.locator("#reserve_price")).to_have_value("39.700")
    submit(organiser)
    click(organiser, "Announce the offering")
    skip_past(organiser, 2, "registration_opens")
    memos = [register_again(desk, code, 1500) for code in (1, 4)]
    load_statement(cashier, 2, *[(5_955_000, memo) for memo in memos])
    desk.goto("/staff/offerings/2/investors")
    click(desk, "Issue all slips due")
    for _ in memos:
        desk.goto("/staff/offerings/2/investors")
        click(desk, "Sign for")
        submit(desk)

    skip_past(organiser, 2, "session")
    open_session(council, 2)
    db.session.rollback()
    second = db.session.get_one(Offering, 2)
    serials = [live_slip(each).serial for each in every(Registration.of(second).order_by("code"))]
    for name in ("clerk1", "clerk2"):
        clerk = sign_in(browse(server), name, cast.password())
        key_all(clerk, [(serials[0], 39_700, 1500), (serials[1], 40_000, 1500)], 2)
    publish(council)
    load_statement(cashier, 2, (54_045_000, memos[1]))
    assert close_and_pay_out(cashier, 2) == ["65.955.000", "60.000.000", "0", "5.955.000", "0"]
