"""What reaches an investor who never opens a page: key sheets, mail and short messages."""

import csv
import re
from datetime import timedelta
from io import StringIO

from tests.support.sales import (
    DEPOSIT,
    accept,
    applicant,
    bidder,
    carry_out,
    pay,
    registering,
    three_bids,
    upload,
)
from tests.support.told import with_their_key
from webapp.actions import uploads
from webapp.actions.acts import OPERATOR
from webapp.actions.intake import investor_keys, slips
from webapp.actions.money import corrections
from webapp.actions.offering import accounts, notices
from webapp.demo import cast
from webapp.imports.layouts import Kind
from webapp.operations.reminders import queue_reminders
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.queries.intake.investor_status import InvestorStatus, statuses_of
from webapp.store.registrations import Registration

URL = "/staff/offerings/1"
AN, BINH = "an@example.com", "binh@example.com"


def listed():
    """Investors 1 to 3 came on the agent's list. Investor 4 applied with a key of their own."""
    sale = registering(with_agent=True)
    header = "Họ và tên,Số CCCD,Địa chỉ,Số cổ phần đăng ký,Tiền đặt cọc"
    rows = [f"Lê Văn Thử {n},00109000000{n},Hà Nội,1000,{DEPOSIT}" for n in (1, 2, 3)]
    kept = upload(sale, Kind.REGISTRATIONS, [header, *rows], agent_id=sale.agent_id)
    carry_out(sale.desk, kept, uploads.examine(kept)[0])
    bidder(sale, 4, agent_id=sale.agent_id)
    return sale


def printed(staff, path, **typed):
    job = staff("agent").get(f"{URL}/{path}").submit(**typed).finished()
    return staff("agent").get(f"{job.path}/file").readable


def keys_in(text):
    return [key.replace(" ", "") for key in re.findall(r"Mã bảo mật: ([\d ]*\d)", text)]


def test_key_sheets_open_the_private_page_and_replace_no_key(site, staff):
    listed()
    first, own = db.session.get_one(Registration, 1), db.session.get_one(Registration, 4).key_hash
    keys = keys_in(printed(staff, "key-sheets", last_code=2))
    assert (
        len(keys) == 2 and with_their_key(site, first, keys[0]).get("/status/1").path == "/status/1"
    )
    again = keys_in(printed(staff, "key-sheets"))
    assert again[:2] == keys and len(again) == 3
    assert db.session.get_one(Registration, 4).key_hash == own


def test_a_key_that_was_replaced_at_the_desk_is_never_printed(site, staff):
    sale = listed()
    old = keys_in(printed(staff, "key-sheets"))
    first = db.session.get_one(Registration, 1)
    investor_keys.renew_key(sale.desk, first, first.party.id_number, "1" * 16)
    assert keys_in(printed(staff, "key-sheets")) == old[1:]


def test_each_slip_is_followed_by_its_key_sheet_only_when_that_is_asked_for(site, staff):
    sale = listed()
    slips.issue_all(sale.desk, sale.offering)
    assert keys_in(printed(staff, "slips/print")) == []
    titles = re.findall("PHIẾU THAM DỰ|MÃ BẢO MẬT", printed(staff, "slips/print", with_keys=True))
    assert titles == ["PHIẾU THAM DỰ", "MÃ BẢO MẬT"] * 3 + ["PHIẾU THAM DỰ"]


def test_mail_gives_the_position_as_it_is_when_it_is_sent(outbox):
    sale = registering()
    investor = accept(sale, applicant(sale, 1, email=AN))
    pay(sale, investor, 500_000)
    for text in outbox(AN):
        assert "Số tiền: 3.000.000 đồng" in text and "9999000001" in text
        assert f"HP{investor.reference}" in text and re.search(r"(?i)hạn\D*: \d\d/", text)


def test_money_that_is_taken_back_is_mailed_although_no_act_says_so(outbox):
    sale = registering()
    entry = pay(sale, accept(sale, applicant(sale, 1, email=AN)), DEPOSIT)
    outbox(AN)
    corrections.reverse(sale.cashier, entry, "Nhầm.")
    (text,) = outbox(AN)
    assert "đã thay đổi" in text and "3.500.000 đồng" in text


def test_only_those_who_have_not_met_a_deadline_are_reminded_and_only_once(outbox):
    sale = registering()
    accept(sale, applicant(sale, 1, email=AN))
    bidder(sale, 2, email=BINH)
    queue_reminders()
    assert not [text for text in outbox(AN) + outbox(BINH) if "nhắc" in text]
    for step, late, in_time in (
        (Step.REGISTRATION_CLOSES, AN, BINH),
        (Step.SLIPS_BY_HAND, BINH, AN),
    ):
        sale.reach_time(sale.offering.timetable[step] - timedelta(hours=20))
        queue_reminders()
        queue_reminders()
        assert (["nhắc" in text for text in outbox(late)], outbox(in_time)) == ([True], [])


def test_an_agent_is_mailed_notices_and_what_is_nearly_due(outbox):
    sale, agent = listed(), cast.the_agent()
    accounts.edit_agent(OPERATOR, agent, name=agent.name, email=AN)
    notices.post_notice(sale.organiser, sale.offering, "Đổi phòng họp.")
    sale.reach_time(sale.offering.timetable[Step.TOTALS] - timedelta(hours=20))
    queue_reminders()
    queue_reminders()
    notice, *reminders = outbox(AN)
    assert "Đổi phòng họp." in notice
    assert sum("Xác nhận danh sách" in text for text in reminders) == 1


def test_an_agent_downloads_short_messages_for_its_own_investors(site, staff):
    sale = three_bids(with_agent=True)
    sale.investors[2] = sale.investors[2]._replace(slip=sale.investors[0].slip)
    sale.play("published")
    file = staff("agent").get(f"{URL}/exports/messages.csv").response.data.decode("utf-8-sig")
    (row,) = csv.DictReader(StringIO(file))
    assert "0000000003" in row["Điện thoại"] and "26.500.000 đồng" in row["Tin nhắn có dấu"]
    plain = row["Tin nhắn không dấu"]
    assert plain.isascii() and "26.500.000 dong" in plain and "9999000002" in plain


def test_positions_read_in_bulk_are_those_read_one_by_one(sqlite_store):
    sale = three_bids("settled", with_agent=True)
    for status in (found := list(statuses_of(sale.offering))):
        assert repr(status.position) == repr(InvestorStatus(status.registration).position)
    assert len(found) == 3
