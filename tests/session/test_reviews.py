"""Correcting a published result."""

import hashlib
from datetime import timedelta

from playwright.sync_api import expect

from tests.support.browser_steps import key_all
from tests.support.browsers import check_accessible, click, sign_in, submit
from tests.support.files import text_in
from tests.support.reviews import rekey, review, supersede
from tests.support.sales import (
    DEPOSIT,
    close,
    pay,
    pay_the_owner,
    record_of,
    refund,
    refused,
    registration_of,
    rehearse,
    three_bids,
)
from webapp.actions import approvals
from webapp.actions.intake import envelopes
from webapp.actions.money import corrections, refunds
from webapp.actions.offering import follow_on, notices
from webapp.actions.session import disqualification, reviews, versions
from webapp.demo import cast
from webapp.documents.session.explanation import notice_lines
from webapp.documents.session.letters import result_letter
from webapp.operations.verification import verify
from webapp.rules.record_json import read_record
from webapp.rules.timetable import Step
from webapp.store.base import db, every
from webapp.store.money import Refund
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.money.balances import books_of, refundable_to
from webapp.store.queries.offering.follow_on import proposed_follow_on
from webapp.store.results import published_outcome, published_result
from webapp.store.reviews import Ending
from webapp.store.slips import live_slip
from webapp.vietnamese.dates import write_moment

REASON = {"reason": "Khiếu nại."}


def investors_of(sale):
    return [registration_of(sale, code) for code in (1, 2, 3)]


def test_a_new_version_reverses_the_closing_and_bills_the_refund_again(store):
    sale = three_bids("published")
    first, second, third = investors_of(sale)
    pay(sale, first, 36_500_000)
    pay(sale, second, 15_500_000)
    close(sale)
    refund(sale)
    review(sale)
    rekey(sale, third, 39_000)
    assert "1 result recounted" in str(verify())  # against its own files, meanwhile
    supersede(sale)
    assert (InvestorStatus(third).bill.amount, refundable_to(second)) == (19_500_000, 19_000_000)
    for each, words in ((second, "được hoàn trả: 19.000.000"), (third, "còn phải nộp: 19.500.000")):
        assert words in " ".join(text_in(result_letter(published_outcome(each)).content).split())
    pay(sale, third, 19_500_000)
    close(sale)
    refund(sale)
    assert [InvestorStatus(each).account.shares for each in (first, second, third)] == [
        1000,
        0,
        500,
    ]
    assert (
        read_record(published_result(sale.offering).final_record.content).investors[2].paid
        == 16_000_000
    )
    assert books_of(sale.offering).balance[1:] == (59_500_000, 0, 22_500_000, 0, 0, 0)
    assert "2 results recounted" in str(verify())


def test_the_new_deadline_is_everybodys_and_an_uncovered_forfeit_is_a_debt(
    sqlite_store,
):
    sale = three_bids("published")
    first, _, third = investors_of(sale)
    refund(sale)
    sale.reach(Step.PAYMENT_CLOSES)
    review(sale)
    rekey(sale, third, 39_000)
    supersede(sale)
    assert InvestorStatus(first).bill.amount == 36_500_000
    assert pay(sale, first, 36_500_000).in_time
    assert "owe no more than before" not in " ".join(
        str(label) for label, _ in notice_lines(published_result(sale.offering))
    )
    close(sale)
    assert (InvestorStatus(third).account.shares, InvestorStatus(third).balance.owed) == (
        0,
        1_750_000,
    )


def test_a_refund_that_comes_back_leaves_the_new_bill(sqlite_store):
    sale = three_bids("published")
    third = registration_of(sale, 3)
    refunds.make_batch(sale.cashier, sale.offering)
    review(sale)
    rekey(sale, third, 39_000)
    supersede(sale)
    assert InvestorStatus(third).bill.amount == 19_500_000
    refunds.mark_returned(sale.cashier, *every(Refund.of(sale.offering)), "Chưa gửi ngân hàng.")
    assert (InvestorStatus(third).bill.amount, refundable_to(third)) == (16_000_000, 0)


def test_paying_out_waits_and_a_review_ends_unchanged_only_if_the_record_is(sqlite_store):
    sale = three_bids("published")
    first = registration_of(sale, 1)
    review(sale)
    assert pay(sale, first, 100).in_time
    for held_up in (refund, close):
        with refused("reviewing the result"):
            held_up(sale)
    disqualification.disqualify(sale.council, first, "Nhầm.")
    with refused("has changed the record"):
        reviews.end_unchanged(sale.council, sale.offering, "Đúng.")
    disqualification.readmit(sale.council, first, "Nhầm.")
    reviews.end_unchanged(sale.council, sale.offering, "Đúng.")
    assert (refund(sale).amount, sale.offering.version) == (DEPOSIT, 1)


def test_the_owners_proceeds_and_a_follow_on_sale_bar_a_review(sqlite_store):
    sale = three_bids("settled")
    following = follow_on.create_follow_on(
        sale.organiser, sale.offering, proposed_follow_on(sale.offering)
    )
    with refused("must be called off first"):
        review(sale)
    notices.call_off(sale.organiser, following, "Hủy.")
    pay_the_owner(sale)
    with refused("Proceeds have gone to the owner"):
        review(sale)


def test_a_deposit_that_never_came_is_counted_as_put_right(site, staff):
    sale = three_bids("published")
    first, second, _ = investors_of(sale)
    asked = corrections.reverse(sale.cashier, *InvestorStatus(first).entries, "Không có tiền về.")
    approvals.approve(sale.organiser, asked)
    page = (
        staff("council")
        .get("/staff/offerings/1/result")
        .click("Open a review of the result")
        .submit(**REASON)
    )
    changes = page.click("Count it so").submit(**REASON)
    assert "1.000 was 500" in changes.text
    supersede(sale)
    assert (published_outcome(first).eligible, published_outcome(second).shares) == (False, 1000)


def test_an_envelope_that_turns_up_cancels_and_the_council_is_warned_of_the_quorum(site, staff):
    sale = rehearse(record_of((40_000, 1000), (38_000, 1000)), "slips-in")
    lost = registration_of(sale, 2)
    envelopes.undo_signing(sale.desk, live_slip(lost), "Không thấy.")
    sale.key()
    sale.publish()
    review(sale)
    staff("council").get("/staff/slips/2").submit(kind="turned_up", **REASON)
    assert "the quorum is not met" in staff("council").get("/staff/offerings/1/review").text
    supersede(sale)
    assert [refundable_to(each) for each in (registration_of(sale, 1), lost)] == [DEPOSIT] * 2


def test_an_annulment_takes_two_members_and_refunds_everything(site, staff, visitor):
    sale = three_bids("published")
    pay(sale, registration_of(sale, 1), 36_500_000)
    close(sale)
    review(sale)
    staff("council").get("/staff/offerings/1/review").click("Annul the result").submit(
        notice="Lộ giá."
    )
    with refused("another council member"):
        versions.confirm(sale.council, sale.offering, Ending.ANNULLED)
    form = staff("council2").get("/staff/offerings/1/review").click("Confirm")
    assert "47.000.000 đồng go back" in form.text
    form.submit(sure=True)
    assert refund(sale).amount == 3 * DEPOSIT + 36_500_000
    assert books_of(sale.offering).is_settled
    page = visitor.get("/offerings/1").click("See the result")
    assert "annulled" in page.text and "Lộ giá." in visitor.get("/offerings/1/live").text
    assert "HẾT HIỆU LỰC" in page.click("Notice (PDF)").readable
    assert visitor.get("/offerings/1/record.json").status == 404
    assert all(
        each.status < 500
        for name in ("organiser", "cashier")
        for each in map(staff(name).get, staff(name).get("/staff/offerings/1").links())
    )


def test_a_price_that_both_clerks_miskeyed_is_corrected_after_some_payments(
    sqlite_store, on_sqlite, start_server, browse
):
    sale = three_bids("published")  # the third paper really says 39,000
    first, second, third = investors_of(sale)
    pay(sale, first, 36_500_000)
    pay(sale, second, 15_500_000)
    refund(sale)
    serial, server = live_slip(third).serial, start_server("serve", on_sqlite)
    deadline = write_moment(sale.offering.timetable[Step.PAYMENT_CLOSES] + timedelta(days=3))
    projector, council = browse(server), sign_in(browse(server), "council", cast.password())
    projector.goto(f"/room/{sale.offering.screen_key}")
    expect(projector.locator("body")).to_contain_text("59.000.000")

    council.goto("/staff/offerings/1/result")
    click(council, "Open a review of the result")
    submit(council, **REASON)
    expect(projector.locator("body")).to_contain_text("Under review")
    click(council, "Find a slip")
    click(council, serial)
    submit(council, kind="reopen", **REASON)
    for name in ("clerk1", "clerk2"):
        key_all(sign_in(browse(server), name, cast.password()), [(serial, 39_000, 1000)])
    council.goto("/staff/offerings/1/review")
    expect(council.locator("tbody tr")).to_have_count(2)
    check_accessible(council)
    submit(council, notice="Một phiếu bị nhập sai giá.", pay_by=deadline)
    other = sign_in(browse(server), "council2", cast.password())
    other.goto("/staff/offerings/1/review")
    click(other, "Confirm")
    submit(other, sure=True)

    expect(projector.locator("body")).to_contain_text("59.500.000")
    expect(projector.locator("body")).to_contain_text("Corrected: version 2")
    phone = browse(server)
    for code, words in ((3, "19.500.000"), (2, "19.000.000 đồng will be refunded")):
        phone.goto("/status")
        submit(
            phone,
            reference=registration_of(sale, code).reference,
            key=sale.key_of(sale.investors[code - 1]),
        )
        expect(phone.locator("main")).to_contain_text(words)
    old, new = (
        phone.request.get(f"/offerings/1/{each}record.json").body() for each in ("versions/1/", "")
    )
    prices = [read_record(each).investors[2].slip.lines[0].price for each in (old, new)]
    assert (prices, read_record(new).supersedes) == (
        [36_000, 39_000],
        hashlib.sha256(old).hexdigest(),
    )
    db.session.rollback()
    assert (books_of(sale.offering).balance.adds_up, InvestorStatus(first).bill) == (True, None)
