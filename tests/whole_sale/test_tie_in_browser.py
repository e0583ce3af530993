"""Today's sales in real browsers: set up from the forms, tied twice, drawn and handed over."""

import re

from playwright.sync_api import expect

from tests.support.browser_steps import key_all, open_session, publish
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
from tests.support.people import next_working_day
from tests.support.sales import example, registration_of, rehearse
from webapp.demo import cast
from webapp.rules.timetable import Step
from webapp.store.slips import live_slip

LOT = 222_611_000_000


def test_three_real_notices_are_set_up_from_the_forms(
    sqlite_store, on_sqlite, start_server, browse
):
    organiser = sign_in(browse(start_server("serve", on_sqlite)), "organiser", cast.password())
    by_share = {"pricing": "share", "price_step": 100}
    for terms, deposit, reserve in (
        (
            {"shares_offered": 10_500_000, "lot_reserve": LOT},
            "22.261.100.000",
            "222.611.000.000 đồng",
        ),
        (
            {"shares_offered": 1_905_177, **by_share, "reserve_price": 12_600},
            "2.400.523.020",
            "12.600 đồng a share",
        ),
        (
            {"shares_offered": 19_528_409, **by_share, "reserve_price": 26_400},
            "51.554.999.760",
            "26.400 đồng a share",
        ),
    ):
        organiser.goto("/staff/offerings/new")
        session = f"{next_working_day(45):%d/%m/%Y} 09:00"
        submit(organiser, method="whole_lot", company="CTCP Ví Dụ", owner="SCIC", session=session)
        click(organiser, "Edit the terms")
        fill(organiser, **terms)
        expect(organiser.locator("#example")).to_contain_text(f"{deposit} đồng")
        other_reserve = "reserve_price" if "lot_reserve" in terms else "lot_reserve"
        for name in (other_reserve, "lot_size", "least_lots", "quantity_step", "rounding_unit"):
            expect(organiser.locator(f"#{name}")).to_be_hidden()
        check_accessible(organiser)
        submit(organiser)
        assert reserve in organiser.inner_text("main") and deposit in organiser.inner_text("main")
    click(organiser, "Periods")
    check_accessible(organiser)


def test_a_lot_is_tied_twice_drawn_paid_for_and_handed_over(
    sqlite_store, on_sqlite, start_server, browse
):
    sale = rehearse(example("lot-tied"), "slips-in")
    serials = [live_slip(registration_of(sale, code)).serial for code in (1, 2, 3, 4)]
    winner, key = registration_of(sale, 4), sale.key_of(sale.investors[3])
    name, reference, room = winner.party.name, winner.reference, sale.offering.screen_key
    session = sale.offering.timetable[Step.SESSION]
    server = start_server("serve", on_sqlite)
    council, desk, cashier, organiser, *clerks = (
        sign_in(browse(server), each, cast.password())
        for each in ("council", "desk", "cashier", "organiser", "clerk1", "clerk2")
    )
    projector, phone = browse(server, PROJECTOR), browse(server, PHONE)
    projector.goto(f"/room/{room}")

    open_session(council)
    prices = [LOT + 2_000_000] + [LOT + 9_000_000] * 3
    for clerk in clerks:
        key_all(clerk, [(serial, price, 1) for serial, price in zip(serials, prices, strict=True)])
    publish(council)
    expect(projector.locator("[data-scene=rebid]")).to_contain_text("2, 3, 4")
    check_accessible(projector)

    click(council, "Decide the tie")
    click(council, "Call the second bidding")
    submit(council, slips_by=f"{session:%d/%m/%Y} 15:00", starts_at=f"{session:%d/%m/%Y} 15:30")
    phone.goto("/status")
    submit(phone, reference=reference, key=key)
    expect(phone.locator(".banner.next")).to_contain_text("Collect your second slip")
    assert "222.620.000.000" in text_in(download(phone, "Notice to the tied (PDF)"))
    second = []
    for row in (2, 3):  # investors 3 and 4
        desk.goto("/staff/offerings/1/tie")
        line = desk.locator(f"tbody tr:nth-child({row})")
        second.append(re.search(r"\b\d{9}\b", line.locator("td").nth(2).inner_text())[0])
        assert download(desk, "Print the slip").startswith(b"%PDF")
        check_accessible(desk)
        line.get_by_text("Sign for the envelope").click()
        submit(desk)

    organiser.goto("/staff/offerings/1/clock")
    submit(organiser, to=f"{session:%d/%m/%Y} 15:31")
    click(council, "Open the second bids")
    submit(council)
    for clerk in clerks:
        key_all(clerk, [(serial, LOT + 20_000_000, 1) for serial in second])
    expect(projector.locator("#confirmed")).to_have_text("2")
    assert "222.631" not in projector.content()
    click(council, "Review and publish")
    check_accessible(council)
    submit(council, sure=True)
    expect(projector.locator("[data-scene=draw]")).to_contain_text("3, 4")

    click(council, "Decide the tie")
    click(council, "Record the draw")
    submit(council, drawn=4, sure=True)
    expect(projector.locator("[data-scene=result]")).to_contain_text("Drawing of lots")
    assert name in " ".join(text_in(download(council, "Minutes (PDF)")).split())

    cashier.goto("/staff/investors/4")
    click(cashier, "Record money")
    submit(cashier, amount="200.369.900.000")
    cashier.goto("/staff/offerings/1/closing")
    click(cashier, "Close payments")
    submit(cashier, sure=True)
    expect(cashier.locator("main")).to_contain_text("Every share is sold")

    organiser.goto("/staff/offerings/1/hand-over")
    assert "Chưa có tài khoản lưu ký" in text_in(download(organiser, "Shareholder list"))
    check_accessible(organiser)
    click(organiser, "Record a custody account")
    submit(organiser, securities_account="001C123456")
    assert "001C123456" in text_in(download(organiser, "Shareholder list"))
    click(organiser, "Mark as done")
    duty = organiser.locator("tr", has_text="to the depository")
    expect(duty).to_contain_text("Done")
