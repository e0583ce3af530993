"""A queue at the counter, served by scanner and keyboard alone."""

import re
from collections import Counter

from playwright.sync_api import expect

from tests.support.browsers import AN_OLDER_BROWSER, check_accessible, sign_in
from tests.support.papers import codes_on, pages_of
from tests.support.sales import bidder, registering
from webapp.actions.intake import requests
from webapp.demo import cast
from webapp.documents.document import Document
from webapp.rules.registrations import RequestKind
from webapp.rules.slip_states import SlipState
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.slips import live_slip


class Clerk:
    """Has no mouse. Counts pages, downloads, scans, and the keys that are no part of a value."""

    def __init__(self, page):
        self.page, self.used = page, Counter()
        page.on("domcontentloaded", lambda _: self.used.update(["loads"]))
        page.on("download", lambda _: self.used.update(["downloads"]))

    def press(self, *keys):
        for key in keys:
            self.used["keys"] += 1
            self.page.keyboard.press(key)

    def enter(self, *values):
        for value in values:
            self.page.keyboard.insert_text(value)
            self.press("Enter")


def test_ten_walk_ins_and_then_their_ten_envelopes(sqlite_store, on_sqlite, start_server, browse):
    registering()
    page = sign_in(browse(start_server("serve", on_sqlite)), "desk", cast.password())
    page.add_init_script(AN_OLDER_BROWSER)
    page.goto("/staff/offerings/1/walk-in")
    check_accessible(page)
    clerk, files = Clerk(page), []
    for number in range(10):
        expect(page.locator("#card")).to_be_focused()
        clerk.enter(
            f"00109000010{number}||Trần Thị Thử {number}|01011990|Nữ|2 Đường Ví Dụ|13042021"
        )
        expect(page.locator("#id_number")).to_have_value(f"00109000010{number}")
        clerk.enter("0900000001", "0000000001", "BIDV", "1000", "3500000")
        expect(page.locator("[name=means]:checked")).to_be_focused()
        with page.expect_download() as downloading:
            clerk.press(*["Enter"] * 4)  # the means, the consent, the papers, and confirming
        files.append(Document("a.pdf", "application/pdf", downloading.value.path().read_bytes()))
        expect(page.locator(".banner.good")).to_contain_text(f"has code {number + 1} and slip")
    assert clerk.used == {"loads": 10, "downloads": 10, "keys": 100}
    check_accessible(page)
    application, receipt, slip = pages_of(files[0])
    assert "ĐƠN ĐĂNG KÝ" in application and "Mã bảo mật" in receipt and "Nhãn phong bì" in slip

    page.goto("/staff/offerings/1/envelopes")
    clerk.used.clear()
    for file in files:
        qr, label = codes_on(file, page=2)
        assert qr == label
        clerk.enter(label)
    expect(page.locator("#scans .good")).to_have_count(10)
    expect(page.locator(".tiles")).to_contain_text(re.compile(r"Envelopes in no box\s*10"))
    assert clerk.used == {"keys": 10}
    with page.expect_download() as downloading:
        clerk.press("F2")
    assert downloading.value.path().read_bytes().startswith(b"%PDF")
    check_accessible(page)

    page.goto("/status")  # the desk's browser holds no walk-in's key
    expect(page.get_by_text("Opened on this device")).to_have_count(0)
    reference, key = re.search(r"Mã hồ sơ: ([\d ]+).*Mã bảo mật: ([\d ]+)", receipt).groups()
    page.fill("#reference", reference)
    page.fill("#key", key)
    page.keyboard.press("Enter")
    expect(page.locator(".banner.next")).to_contain_text("Your envelope is in")


def test_a_void_label_a_lost_slip_and_a_late_envelope_each_stop(
    sqlite_store, on_sqlite, start_server, browse
):
    sale = registering()
    replaced, lost, late = (bidder(sale, number) for number in (1, 2, 3))
    labels = [live_slip(each).serial for each in (replaced, lost, late)]
    requests.grant(sale.desk, requests.ask_for_new_slip(sale.desk, replaced, RequestKind.LOST_SLIP))
    requests.ask_for_new_slip(sale.desk, lost, RequestKind.LOST_SLIP)
    page = sign_in(browse(start_server("serve", on_sqlite)), "desk", cast.password())
    page.goto("/staff/offerings/1/envelopes")
    clerk, latest = Clerk(page), page.locator("#scans li").first
    for label, warning, done in zip(
        labels,
        ("void slip", "reported lost", "it is late"),
        ("signed for", "signed for", "late"),
        strict=True,
    ):
        if label == labels[2]:
            sale.reach(Step.SLIPS_BY_HAND)
        clerk.enter(label)
        expect(latest).to_contain_text(warning)
        expect(latest.locator("[name=despite]")).to_be_focused()
        clerk.press("Enter")  # as the next scan would
        expect(latest).to_contain_text(warning)
        clerk.press("Space", "Enter")
        expect(latest).to_contain_text(re.compile(f"{done} · .*Envelope receipt", re.DOTALL))
    clerk.enter(labels[1])
    expect(latest).to_contain_text("Already signed for")
    clerk.enter("123")
    expect(latest).to_contain_text("mistyped")
    db.session.rollback()
    states = [live_slip(each).state for each in (replaced, lost, late)]
    assert states == [SlipState.RECEIVED, SlipState.RECEIVED, SlipState.LATE]


def test_a_card_scanned_into_any_field_starts_the_next_customer_afresh(
    sqlite_store, on_sqlite, start_server, browse
):
    registering()
    page = sign_in(browse(start_server("serve", on_sqlite)), "desk", cast.password())
    page.goto("/staff/offerings/1/walk-in")
    card = "]Q100109000010{0}||Trần Thị Thử {0}|01011990|Nữ|2 Đường Ví Dụ|13042021".format
    clerk = Clerk(page)
    clerk.enter(card(1))
    expect(page.locator("#name")).to_have_value("Trần Thị Thử 1")
    clerk.enter("0900000001", "0000000001", "BIDV", "1000", card(2))
    expect(page.locator("#name")).to_have_value("Trần Thị Thử 2")
    for name in ("phone", "bank_account", "lots", "deposit"):
        expect(page.locator(f"#{name}")).to_have_value("")
