"""A form that confirms or edits is refused if what it showed has changed, and says what has."""

from datetime import timedelta

import pytest

from tests.support.databases import count_as_large
from tests.support.files import text_in
from tests.support.reviews import rekey, review, supersede
from tests.support.sales import (
    applicant,
    pay,
    refund,
    registering,
    registration_of,
    three_bids,
)
from tests.support.ties import bid_again, tied_sale
from webapp.actions import issuing, long_work
from webapp.actions.acts import OPERATOR
from webapp.actions.money import closing, refunds
from webapp.actions.session import ties, versions
from webapp.actions.site.agents import save_agent
from webapp.actions.site.settings import edit_site
from webapp.demo import cast
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step
from webapp.store import journal
from webapp.store.base import db
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.money import Refund
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.session.revision import work_out_revision
from webapp.vietnamese.dates import write_moment

SALE = "/staff/offerings/1"


def test_a_refund_that_returns_while_closing_is_counted_is_counted_too(sqlite_store, monkeypatch):
    sale = three_bids("published")
    refund(sale)
    review(sale)
    rekey(sale, winner := registration_of(sale, 3), 41_000)
    supersede(sale)
    pay(sale, winner, 37_500_000)  # all but the refund
    sale.reach(Step.PAYMENT_CLOSES)
    read = long_work.sized_call

    def read_and_be_interrupted(*arguments):
        monkeypatch.setattr(long_work, "sized_call", read)
        found = read(*arguments)
        refunds.mark_returned(sale.cashier, db.session.get_one(Refund, 1), "Trả lại.")
        return found

    monkeypatch.setattr(long_work, "sized_call", read_and_be_interrupted)
    closing.close_payments(sale.cashier, sale.offering, journal.head().number)
    assert InvestorStatus(winner).account.shares == 1000


def test_closing_is_refused_after_a_new_version_and_leads_to_the_new_figures(staff, either_size):
    sale = three_bids("published")
    for code, amount in ((1, 36_500_000), (2, 15_500_000)):
        pay(sale, registration_of(sale, code), amount)
    form = staff("cashier").get(f"{SALE}/close")
    review(sale)
    rekey(sale, registration_of(sale, 2), 37_000)
    supersede(sale)
    page = form.submit(sure=True).finished()
    assert "Paid for shares (was “59.000.000”, now “58.500.000”)" in page.errors()[""]
    assert (page.path, sale.offering.ended_at) == (f"{SALE}/close", None)
    page.submit(sure=True).finished()
    assert sale.offering.stage is Stage.CLOSED


def test_a_member_publishes_only_the_proposal_that_they_saw(staff, either_size):
    sale = three_bids("published")
    review(sale)

    def propose(price):
        rekey(sale, registration_of(sale, 3), price)
        seen = work_out_revision(sale.offering).counted.sha256
        pay_by = sale.offering.timetable[Step.PAYMENT_CLOSES] + timedelta(days=3)
        versions.propose_version(sale.council, sale.offering, seen, "Nhập sai giá.", pay_by)

    propose(39_000)
    form = staff("council2").get(f"{SALE}/review/confirm/superseded")
    propose(45_000)
    page = form.submit(sure=True).finished()
    assert ("the proposed result" in page.text, sale.offering.version) == (True, 1)
    page.click("Confirm").submit(sure=True).finished()
    assert sale.offering.version == 2


def test_an_open_form_does_not_undo_a_newer_change_and_keeps_what_was_typed(staff):
    offering, organiser = registering().offering, staff("organiser")
    stale = organiser.get(f"{SALE}/details")
    organiser.get(f"{SALE}/details").submit(venue="Hội trường B", notice="Đổi địa điểm.")
    page = stale.submit(legal_basis="Quy chế mới", notice="Bổ sung căn cứ.")
    assert "now “Hội trường B”" in page.errors()[""]
    assert offering.venue == "Hội trường B" and "mới" not in offering.legal_basis
    assert not page.submit().errors()
    assert (offering.venue, offering.legal_basis.strip()) == ("Hội trường B", "Quy chế mới")


@pytest.mark.parametrize(
    ("who", "url", "first", "second"),
    [
        ("organiser", f"{SALE}/terms", {"par_value": 20_000}, {"par_value": 30_000}),
        ("organiser", f"{SALE}/periods", {"announce": 45}, {"announce": 40}),
        ("organiser", f"{SALE}/declarations", {"proxy": "Một"}, {"proxy": "Hai"}),
        ("admin", "/staff/settings", {"phone": "0900000002"}, {"phone": "0900000003"}),
        ("admin", "/staff/agents/1", {"phone": "0900000002"}, {"phone": "0900000003"}),
        ("admin", "/staff/members/3", {"name": "Một"}, {"name": "Hai"}),
        ("desk", "/staff/investors/1/amend", {"lots": 2000}, {"lots": 3000}),
    ],
)
def test_every_editing_form_notices_and_a_post_without_a_fingerprint_works(
    staff, who, url, first, second
):
    applicant(registering(with_agent=True), 1)
    stale = staff(who).get(url)
    notice = {"notice": "Sửa đổi."} if "notice" in stale.values() else {}
    assert not staff(who).get(url).submit(**first, **notice).errors()
    assert "changed in the meantime" in stale.submit(**second, **notice).errors()[""]
    for junk in ("{", "[1]", '{"a": 5}', '{"a": ["\\ud800", "\\ud800"], "name": {}}'):
        assert stale.submit(**second, **notice, shown=junk).status == 422
    stale.soup.select_one("[name=shown]").decompose()
    assert not stale.submit(**second, **notice).errors()


def test_a_timetable_that_has_been_put_off_is_not_brought_back(staff):
    offering, organiser = registering().offering, staff("organiser")
    stale = organiser.get(f"{SALE}/timetable")
    later = write_moment(offering.timetable[Step.PAYMENT_CLOSES] + timedelta(days=7))
    organiser.get(f"{SALE}/timetable").submit(payment_closes=later, notice="Gia hạn.")
    assert f"now “{later}”" in stale.submit(notice="Khác.").errors()[""]


def test_an_import_that_is_refused_for_a_change_leads_to_its_new_preview(staff):
    sale, desk = registering(), staff("desk")
    header = "Tên nhà đầu tư,Số CCCD,Ngày cấp,Nơi cấp,Địa chỉ,Điện thoại,Số tài khoản,Ngân hàng,"
    rows = [header + "Số lượng đăng ký"] + [
        f"Trần Văn Mẫu,00109000000{n},13/04/2021,Hà Nội,1 Phố Mẫu,0900000001,000{n},BIDV,1000"
        for n in (1, 2)
    ]

    def preview(lines):
        form = desk.get(f"{SALE}/import/registrations")
        return form.submit(files=("bảng.csv", "\n".join(lines).encode())).finished()

    stale = preview(rows)
    preview(rows[:2]).click("Confirm the import").finished()
    for _ in range(2):  # the page that was left open is refused again
        page = stale.click("Confirm the import").finished()
        assert page.path == stale.path
        assert "To be added (was “2”, now “1”)" in page.errors()[""]
    assert "Registrations added: 1" in page.click("Confirm the import").finished().text
    assert sale.offering.is_registering


def test_the_projector_names_the_published_winner_until_a_new_version(visitor):
    sale = bid_again(tied_sale((1, 2), (1, 2)))
    sale.draw(1)
    review(sale)
    ties.correct_draw(sale.council, sale.offering, 2, "Ghi nhầm.")
    room = f"/room/{sale.offering.screen_key}"
    assert "code 1 was drawn" in visitor.get(room).text
    supersede(sale)
    assert "code 2 was drawn" in visitor.get(room).text


def test_a_large_sales_minutes_keep_the_names_of_their_day(staff, monkeypatch):
    count_as_large(monkeypatch)
    for change in (
        lambda: edit_site(OPERATOR, organiser="Tên Mới", address="Nơi Mới"),
        lambda: save_agent(OPERATOR, cast.the_agent(), name="Đại Lý Mới"),
    ):
        offering = three_bids("published", with_agent=True).offering
        as_issued, _ = issuing.draw_long(latest_paper(offering, PaperKind.MINUTES))
        change()
        minutes = staff("council").get(f"/staff/offerings/{offering.id}/minutes.pdf")
        assert minutes.readable == text_in(as_issued.content)


def test_a_batch_is_made_only_for_those_who_were_owed_when_the_page_was_opened(staff):
    sale = three_bids("published")
    stale = staff("cashier").get(f"{SALE}/refunds")
    leaving_out = stale.click("Leave some out")
    review(sale)
    rekey(sale, registration_of(sale, 3), 39_000)
    supersede(sale)
    assert "some investors' figures" in leaving_out.submit(without="1").errors()[""]
    page = stale.click("Make a batch")
    assert "some investors' figures" in page.errors()[""]
    assert "Batch 1 is made" in page.click("Make a batch").text


def test_a_newer_seller_survives_the_second_press(staff):
    offering, organiser = registering().offering, staff("organiser")
    organiser.get(f"{SALE}/details").submit(seller="issuer", notice="Sửa.")
    stale = organiser.get(f"{SALE}/details")
    organiser.get(f"{SALE}/details").submit(seller="owner", owner="Chủ Mới", notice="Sửa.")
    assert not stale.submit(venue="Hội trường B", notice="Sửa.").submit().errors()
    assert (offering.owner, offering.venue) == ("Chủ Mới", "Hội trường B")
