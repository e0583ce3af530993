"""The demo's subscription, from an order on a phone to the placement of what is left."""

import re
from datetime import datetime, timedelta
from functools import cache

from tests.support.bank import Bank
from tests.support.browser_steps import publish, skip_past
from tests.support.browsers import PHONE, check_accessible, click, sign_in, submit
from tests.support.people import applicant
from webapp.vietnamese.dates import VIETNAM

URL = "/staff/offerings/5"


def told(investor):
    investor.reload()
    check_accessible(investor)
    return investor.inner_text("main")


def transfer(investor, cashier, bank, at):
    """Pay what the investor's page asks for, and load the statement that shows it."""
    bill = investor.inner_text("#bill")
    amount = int(re.search(r"\d[\d.]{6,}", bill)[0].replace(".", ""))
    bank.post(at, amount, re.search(r"HP\w+", bill)[0])
    cashier.goto(f"{URL}/money")
    click(cashier, "Load a statement")
    submit(cashier, files={"name": "sk.csv", "mimeType": "text/csv", "buffer": bank.export()})
    click(cashier, "Confirm the import")
    cashier.get_by_text("Rows matched: 1.").wait_for()


def now_in_the_sale(organiser):
    organiser.goto(f"{URL}/clock")
    shown = re.search(
        r"\d\d:\d\d \d\d/\d\d/\d{4}|\d\d/\d\d/\d{4} \d\d:\d\d", organiser.inner_text("body")
    )[0]
    day, clock = sorted(shown.split(), key=len, reverse=True)
    return datetime.strptime(f"{day} {clock}", "%d/%m/%Y %H:%M").replace(tzinfo=VIETNAM)


def test_an_order_on_a_phone_is_accepted_allotted_paid_and_refunded(start_server, browse, tmp_path):
    server, bank = start_server("demo", tmp_path / "data"), Bank()
    staff = cache(lambda name: sign_in(browse(server), name, server.printed(r"council +(\S+)")))
    organiser, cashier, council = map(staff, ("organiser", "cashier", "council"))
    investor, live = browse(server, PHONE), browse(server)

    investor.goto("/offerings/5")
    click(investor, "Register")
    submit(investor, **applicant(77), holding=0)
    assert "accepted when the bank shows it" in told(investor)
    transfer(investor, cashier, bank, now_in_the_sale(organiser))
    assert "Your order is in." in told(investor)
    live.goto("/offerings/5/live")
    assert "Registered against the offer" in live.inner_text("body")

    skip_past(organiser, 5, "session")
    council.goto(f"{URL}/session")
    check_accessible(council)
    click(council, "Open the allotment")
    submit(council, attendees="Chủ tịch Hội đồng (giả định)")
    publish(council)
    live.get_by_text("Allotment ratio").first.wait_for()
    assert "You have won" in told(investor)

    later = now_in_the_sale(organiser) + timedelta(hours=1)
    submit(organiser, to=f"{later:%d/%m/%Y %H:%M}")
    transfer(investor, cashier, bank, later - timedelta(minutes=5))
    cashier.goto(f"{URL}/investors?q={applicant(77)['id_number']}")
    if "/investors/" not in cashier.url:
        click(cashier, applicant(77)["name"])
    click(cashier, "Record money")
    cashier.get_by_label("Amount received").fill("50.000")  # paid in too much
    cashier.get_by_role("button", name="Record the money").click()
    cashier.get_by_text("Go on only if this is other money.").wait_for()
    submit(cashier, is_another=True)
    skip_past(organiser, 5, "payment_closes")
    cashier.goto(f"{URL}/close")
    assert "The test of success is not met." in cashier.inner_text("main")
    submit(cashier, sure=True)
    cashier.get_by_text("What follows").wait_for()
    assert "50.000 đồng will be refunded to your account once the money" in told(investor)

    click(cashier, "Record the release from escrow")
    submit(cashier, paper="Công văn số 1 (giả định)")
    cashier.goto(f"{URL}/refunds")
    click(cashier, "Make a batch")
    cashier.goto("/staff/refund-batches/1/paid")
    submit(cashier)
    assert "50.000 đồng has been refunded." in told(investor)

    organiser.goto(f"{URL}/closing")
    click(organiser, "Place the remaining shares")
    check_accessible(organiser)
    buyers = "Công ty Đầu Tư Ví Dụ (giả định); 0101234567; 1.000; organisation"
    submit(organiser, decision="Nghị quyết số 2 (giả định)", buyers=buyers)
    assert "The buyers' orders are accepted." in organiser.inner_text("body")
