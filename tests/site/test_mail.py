import email
import email.policy
import socket
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta

import pytest
import sqlalchemy as sa
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.support.databases import verified
from tests.support.sales import (
    DEPOSIT,
    KEY,
    accept,
    application,
    bidder,
    close,
    pay,
    refund,
    registering,
    three_bids,
)
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import envelopes, registrations, requests, slips
from webapp.actions.offering import details
from webapp.actions.offering.timetable import edit_timetable
from webapp.operations.fitness import examine
from webapp.operations.mailer import MOST_ATTEMPTS, send_due
from webapp.rules.registrations import RequestKind
from webapp.rules.timetable import Step
from webapp.settings import BadSetup, Settings
from webapp.store.base import count, db, mapping
from webapp.store.slips import Channel, live_slip
from webapp.store.transactions import transaction
from webapp.store.working_tables import Mail
from webapp.vietnamese.dates import write_moment

ADDRESS = "an@example.com"


class Inbox(list):
    def __init__(self):
        self.asked, self.greeting, self.password = [], "", b""
        self.quota = 1000

    def sign_in(self, server, session, envelope, mechanism, login):
        self.password = login.password
        return AuthResult(success=True)

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.asked.append(address)
        self.greeting = session.host_name
        if address.startswith("later@"):
            return "450 Try again later"
        if address.startswith("fatal@"):
            server.transport.close()
        if address.startswith("quota@"):
            return "550 5.4.5"
        if address.startswith("gone@"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if len(self) >= self.quota:
            return "550 5.4.5 Daily user sending limit exceeded"
        self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@pytest.fixture
def port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


@pytest.fixture
def mailing(on_sqlite, port):
    smtp = {"smtp_url": f"smtp://127.0.0.1:{port}", "mail_from": "dau.gia@example.com"}
    with verified(replace(on_sqlite, **smtp)):
        yield


@contextmanager
def mail_server(port):
    server = Controller(
        inbox := Inbox(),
        "127.0.0.1",
        port,
        server_hostname="localhost",
        ready_timeout=30,
        authenticator=inbox.sign_in,
        auth_require_tls=False,
    )
    server.start()
    try:
        yield server.handler
    finally:
        server.stop()


def apply(sale, address=ADDRESS):
    asked = application(9, email=address)
    return registrations.apply(INVESTOR, sale.offering, asked, KEY, language="en")


def test_each_change_of_status_is_mailed_once_and_without_a_key(mailing, port):
    sale = three_bids()
    sale.reach(Step.REGISTRATION_OPENS)
    investor = accept(sale, apply(sale))
    pay(sale, investor, DEPOSIT + 70)
    slips.issue_slip(sale.desk, investor)
    request = requests.ask_for_new_slip(INVESTOR, investor, RequestKind.LOST_SLIP)
    requests.deny(sale.desk, request, "Đã tìm thấy.")
    sale.bring_slips_in()
    envelopes.sign_for(sale.desk, live_slip(investor), Channel.HAND)
    sale.key()
    sale.publish()
    close(sale)
    refund(sale)
    with mail_server(port) as inbox:
        send_due()
    news = [
        *("application has been received", "is accepted", "Money received", "slip is ready"),
        *("request has been received", "is denied", "envelope was recorded"),
        *("result has been published", "Payments have closed", "refund has been sent"),
    ]
    for message, wanted in zip(inbox, news, strict=True):
        text = message.get_content()
        assert (message["To"], wanted in text, investor.reference in text) == (ADDRESS, True, True)
        assert KEY not in text
    assert count(Mail) == 0


def test_a_postponement_is_mailed_with_the_new_date(mailing):
    sale = three_bids()
    sale.reach(Step.REGISTRATION_OPENS)
    apply(sale)
    later = sale.offering.timetable[Step.PAYMENT_CLOSES] + timedelta(days=7)
    edit_timetable(sale.organiser, sale.offering, {Step.PAYMENT_CLOSES: later}, "Lùi hạn.")
    assert count(Mail, Mail.body.contains(write_moment(later))) == 1


def test_mail_waits_out_a_server_that_is_down_and_goes_once(mailing, port, stopped_clock):
    apply(registering())
    assert send_due() == 0
    with mail_server(port) as inbox:
        assert send_due() == 0, "the next attempt is not due yet"
        for _ in range(2):
            stopped_clock.at += timedelta(hours=1)
            send_due()
    assert len(inbox) == 1


def test_a_bad_address_holds_up_nobody_and_is_given_up(mailing, port, stopped_clock):
    unusable = ["=?utf-8?q??=@example.com", "=?utf-8?q?an?=@example.com", ".@example.com"]
    passing = ["later@example.com", "fatal@example.com"]
    sale = registering()
    for number, address in enumerate([*unusable, "gone@example.com", *passing, ADDRESS], 1):
        apply(sale)
        with transaction():  # as the first release could store it
            db.session.execute(sa.update(Mail).filter_by(id=number).values(recipient=address))
    with mail_server(port) as inbox:
        assert send_due() == 1
        for _ in range(MOST_ATTEMPTS):
            stopped_clock.at += timedelta(days=2)
            send_due()
    assert [message["To"] for message in inbox] == [ADDRESS]
    assert Counter(inbox.asked) == {"gone@example.com": 1, ADDRESS: 1} | dict.fromkeys(
        passing, MOST_ATTEMPTS
    )
    assert count(Mail, Mail.due_at.is_not(None)) == 0
    assert (
        mapping(sa.select(Mail.recipient, Mail.failure))["gone@example.com"] == "550 No such user"
    )


@pytest.mark.parametrize(
    ("sender", "public", "greeting"),
    [
        ("Ban tổ chức, Sở Ví Dụ <dg@example.com>", "", "example.com"),
        ('"Ban tổ chức, Sở Ví Dụ" <dg@example.com>', "https://dg.example.org/", "dg.example.org"),
    ],
)
def test_the_server_is_greeted_and_signed_in_to_as_set(
    on_sqlite, port, monkeypatch, sender, public, greeting
):
    monkeypatch.setenv("SMTP_URL", f"smtp://dg@example.com:a#b?c/d@e:f%21@127.0.0.1:{port}")
    monkeypatch.setenv("MAIL_FROM", sender)
    monkeypatch.setenv("PUBLIC_URL", public)
    with verified(Settings.from_environment(on_sqlite.data)), mail_server(port) as inbox:
        apply(registering())
        send_due()
    (author,) = inbox[0]["From"].addresses
    assert (author.display_name, author.addr_spec) == ("Ban tổ chức, Sở Ví Dụ", "dg@example.com")
    assert (inbox.greeting, inbox.password) == (greeting, b"a#b?c/d@e:f!")


@pytest.mark.parametrize(
    ("name", "value"), [("MAIL_FROM", "Ban tổ chức"), ("SMTP_URL", "smtp://127.0.0.1:x")]
)
def test_unusable_mail_settings_are_refused_on_starting(monkeypatch, name, value):
    for each in {"SMTP_URL": "smtp://127.0.0.1", "MAIL_FROM": ADDRESS, name: value}.items():
        monkeypatch.setenv(*each)
    with pytest.raises(BadSetup, match=name):
        Settings.from_environment()


def test_markup_and_line_breaks_stay_text(mailing, port):
    sale, text = registering(), "<b>Đổi tên</b> 100%s\n.\nBcc: x@example.com"
    apply(sale)
    details.edit_details(sale.organiser, sale.offering, [], text, company=text)
    with mail_server(port) as inbox:
        send_due()
    message = inbox[-1]
    assert (message.get_content_type(), message["Bcc"]) == ("text/plain", None)
    assert message["Subject"].endswith(text.replace("\n", " "))
    assert text in message.get_content().replace("\r\n", "\n")


def test_nothing_is_queued_without_a_mail_server(sqlite_store):
    bidder(registering(), 1, email=ADDRESS)
    assert count(Mail) == 0


@pytest.mark.parametrize(
    "company",
    [
        "Co =?utf-8?q?a=0D=0AX-Added:_yes?= x",
        *(
            f"{'x' * n} " + "Tổng Công ty Cổ phần Đầu tư và Xây dựng " * 4 + "Ví Dụ"
            for n in (1, 9, 20)
        ),
    ],
)
def test_a_subject_arrives_exactly_and_adds_no_header(mailing, port, company):
    sale = registering()
    details.edit_details(sale.organiser, sale.offering, [], "Đổi tên.", company=company)
    apply(sale)
    with mail_server(port) as inbox:
        send_due()
    assert inbox[-1]["Subject"].endswith(company) and inbox[-1]["X-Added"] is None


def test_a_used_up_quota_pauses_the_outbox_and_loses_nothing(mailing, port, stopped_clock):
    sale = registering()
    for _ in range(3):
        apply(sale)
    with mail_server(port) as inbox:
        inbox.quota = 1
        assert send_due() == 1
        apply(sale)
        assert (send_due(), len(inbox.asked)) == (0, 2)
        assert "quota is used up. Waiting: 3." in str([it.what for _, it in examine()])
        inbox.quota = 1000
        stopped_clock.at += timedelta(minutes=61)
        assert (send_due(), count(Mail)) == (3, 0)


def test_one_address_that_is_always_over_quota_holds_the_others_up_only_once(
    mailing, port, stopped_clock
):
    sale = registering()
    for address in ("quota@example.com", ADDRESS, ADDRESS):
        apply(sale, address)
    with mail_server(port):
        assert send_due() == 0
        stopped_clock.at += timedelta(minutes=61)
        assert send_due() == 2
