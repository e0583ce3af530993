from dataclasses import replace
from datetime import timedelta

import pytest

from tests.support.sales import (
    DEPOSIT,
    PDF,
    accept,
    applicant,
    bidder,
    pay,
    refused,
    registering,
    three_bids,
)
from webapp.actions.acts import OPERATOR
from webapp.actions.files import MAX_MEGABYTES, Attachment
from webapp.actions.offering import details, notices, timetable
from webapp.actions.offering.terms import edit_terms
from webapp.actions.site import calendar, settings
from webapp.demo.cast import playing
from webapp.messages import Refused
from webapp.rules.stages import Stage
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store import clock
from webapp.store.offerings import NoticeKind
from webapp.store.site import working_calendar

WEEK = timedelta(days=7)
ACCOUNT = {"bank_name": "BIDV", "bank_account": "0000000001", "account_holder": "Sở"}


def draft(method=Method.PUBLIC):
    session = clock.now() + 9 * WEEK
    return details.create(playing("organiser"), method, "A", "B", session, rehearsal=False)


def change_terms(sale, **changes):
    offering = sale.offering
    terms = replace(offering.terms, **changes)
    edit_terms(sale.organiser, offering, terms, offering.conditions, "Sửa đổi.")


def put_off(sale, step, by=WEEK):
    dates = {step: sale.offering.timetable[step] + by}
    timetable.edit_timetable(sale.organiser, sale.offering, dates, "Lùi hạn.")


def test_contradicting_terms_are_refused_by_field(sqlite_store):
    with pytest.raises(Refused) as refusal:
        change_terms(registering(), foreign_cap=5_000_000, lot_size=7)
    assert {"foreign_cap", "lot_size"} <= set(refusal.value.reasons)


def test_an_offering_is_announced_only_when_it_is_ready(sqlite_store):
    offering, organiser = draft(), playing("organiser")
    with refused("The account for payments"):
        notices.announce(organiser, offering)
    details.edit_details(organiser, offering, [], **ACCOUNT)
    notices.announce(organiser, offering)
    assert (offering.stage, offering.notices) == (Stage.ANNOUNCED, [])


def test_a_negotiated_sale_is_not_announced_without_participants(sqlite_store):
    with refused("Earlier participants are listed"):
        notices.announce(playing("organiser"), draft(Method.NEGOTIATED))


def test_a_change_after_the_announcement_needs_a_notice(sqlite_store):
    sale = registering()
    with refused("write the public notice"):
        details.edit_details(sale.organiser, sale.offering, [], venue="Huế")
    assert sale.offering.venue != "Huế"
    details.edit_details(sale.organiser, sale.offering, [], "Đổi địa điểm.", venue="Huế")
    assert [notice.kind for notice in sale.offering.notices] == [NoticeKind.AMENDED]


def test_terms_reprice_applications_and_freeze_at_the_first_acceptance(store):
    sale = registering()
    registration = applicant(sale, 1)
    change_terms(sale, deposit_percent=20)
    assert registration.deposit_due == 2 * DEPOSIT
    accept(sale, registration)
    with refused("can no longer change"):
        change_terms(sale, reserve_price=36_000)


def test_an_agent_with_investors_cannot_be_dropped(sqlite_store):
    sale = registering(with_agent=True)
    applicant(sale, 1, agent_id=sale.agent_id)
    with refused("must stay"):
        details.edit_details(sale.organiser, sale.offering, [], "Bỏ đại lý.")


def test_postponing_moves_what_is_ahead_and_leaves_what_has_passed(sqlite_store):
    sale = registering()
    before = sale.offering.timetable
    dates = timetable.propose_move(sale.offering, before[Step.SESSION] + 4 * WEEK)
    timetable.edit_timetable(sale.organiser, sale.offering, dates, "Hoãn.")
    assert sale.offering.notices[0].new_dates[Step.SESSION] == dates[Step.SESSION]
    after = sale.offering.timetable
    assert after[Step.REGISTRATION_OPENS] == before[Step.REGISTRATION_OPENS]
    assert after[Step.REGISTRATION_CLOSES] > before[Step.REGISTRATION_CLOSES]
    assert sale.offering.notices[0].kind is NoticeKind.POSTPONED


def test_an_announced_deadline_is_neither_brought_forward_nor_revived(sqlite_store):
    sale = registering()
    with refused("can only be put off"):
        put_off(sale, Step.REGISTRATION_CLOSES, -WEEK)
    sale.reach(Step.REGISTRATION_CLOSES)
    with refused("can no longer move"):
        put_off(sale, Step.REGISTRATION_CLOSES, timedelta(hours=1))


def test_a_long_session_does_not_rob_winners_of_the_time_to_pay(sqlite_store):
    sale = three_bids("keyed")
    sale.reach(Step.PAYMENT_CLOSES)
    with refused("The time to pay has run out"):
        sale.publish()
    put_off(sale, Step.PAYMENT_CLOSES)
    sale.publish()
    assert sale.offering.stage is Stage.PAYMENT


def test_after_the_result_only_a_payment_deadline_still_ahead_can_move(sqlite_store):
    sale = three_bids("published")
    put_off(sale, Step.PAYMENT_CLOSES)
    with refused("can no longer move"):
        put_off(sale, Step.PAYMENT_OPENS)
    sale.reach(Step.PAYMENT_CLOSES)
    with refused("can no longer move"):
        put_off(sale, Step.PAYMENT_CLOSES)


def test_a_real_offerings_clock_never_moves(sqlite_store):
    assert draft().rehearsal, "everything made in a demo is a rehearsal"
    settings.edit_site(OPERATOR, demo=False)
    with refused("never moves"):
        timetable.move_clock(playing("organiser"), draft(), clock.now() + WEEK)


def test_a_rehearsals_clock_never_goes_back(sqlite_store):
    sale = registering()
    with refused("only moves forward"):
        timetable.move_clock(sale.organiser, sale.offering, sale.offering.now() - WEEK)


def test_totals_count_the_eligible_once_everything_is_reconciled(store):
    sale = registering()
    bidder(sale, 1)
    bidder(sale, 2, lots=500, organisation=True)
    short = applicant(sale, 3)
    pay(sale, short, DEPOSIT - 1)
    sale.reach(Step.REGISTRATION_CLOSES)
    with refused("1 application,"):
        notices.publish_totals(sale.organiser, sale.offering)
    accept(sale, short)
    notices.publish_totals(sale.organiser, sale.offering)
    assert sale.offering.totals == {
        "organisations": 1,
        "organisation_shares": 500,
        "individuals": 1,
        "individual_shares": 1000,
    }


def test_a_document_is_judged_by_its_content_and_size(sqlite_store):
    sale = registering()
    for content, why in ((b"<html>", "not a PDF"), (b"%PDF-" * MAX_MEGABYTES * 2**18, "larger")):
        with refused(why):
            notices.add_documents(
                sale.organiser, sale.offering, [PDF, Attachment("a.pdf", content)]
            )
    notices.add_documents(sale.organiser, sale.offering, [PDF._replace(name=r"C:\x\a.html")])
    (document,) = sale.offering.documents
    assert document.name == "a.html.pdf"
    notices.drop_document(sale.organiser, document, "Rút tài liệu.")
    assert sale.offering.documents == []


def test_staff_have_the_last_word_on_holidays(sqlite_store):
    day = working_calendar().nearest_working(clock.now().date(), +1)
    calendar.set_holiday(OPERATOR, day, "Nghỉ bù")
    assert not working_calendar().is_working(day)
    calendar.set_holiday(OPERATOR, day, "")
    assert working_calendar().is_working(day)


def test_bids_cannot_be_opened_to_the_room_once_someone_is_accepted(sqlite_store):
    sale = registering()
    accept(sale, applicant(sale, 1))
    shown = replace(sale.offering.conditions, bids_shown=True)
    with refused("secrecy of bids"):
        edit_terms(sale.organiser, sale.offering, sale.offering.terms, shown, "Đổi.")
