"""A tie, from the first result to the draw, with mistakes and reviews on the way."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest
from hypothesis import HealthCheck, given, settings

from tests.rules.strategies import quick, tied_records
from tests.support.pages import Visitor
from tests.support.papers import text_of
from tests.support.reviews import review, supersede
from tests.support.sales import close, pay, record_of, refund, refused, registration_of, rehearse
from tests.support.ties import DEPOSIT, bid_again, price, tied_sale
from webapp.actions.intake import envelopes
from webapp.actions.session import disqualification, keying, proceedings, rulings, ties
from webapp.demo import clerks
from webapp.demo.cast import playing
from webapp.documents.intake.slips import one_slip
from webapp.documents.session.letters import result_letter
from webapp.documents.session.minutes import minutes
from webapp.rules.record import Line, Paper
from webapp.rules.record_json import read_record, result_json
from webapp.rules.recount import recount
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import Stage
from webapp.rules.terms import Method, Quorum, SaleKind
from webapp.rules.timetable import Step
from webapp.store.base import first
from webapp.store.queries.intake.invitees import listed
from webapp.store.queries.money.balances import books_of, refundable_to
from webapp.store.queries.money.positions import sums_for
from webapp.store.queries.offering.follow_on import follow_on_of
from webapp.store.queries.session.ties import pending_tie
from webapp.store.results import published_outcome, published_result
from webapp.store.slips import Channel, RulingKind, Slip, live_slip
from webapp.vietnamese.numbers import write_number

TWICE = (2, None), (5, 7), (5, 9), (5, 9)


def winners(sale):
    return [c for c in sale.registered if published_outcome(registration_of(sale, c)).shares]


def refundable(sale):
    return [refundable_to(registration_of(sale, code)) for code in sale.registered]


def first_slip(sale, code):
    return first(
        Slip.of(sale.offering).filter_by(registration_id=sale.registered[code]).order_by(Slip.id)
    )


def rekey_first(sale, code, steps):
    slip = first_slip(sale, code)
    rulings.rule(sale.council, slip, RulingKind.REOPEN, "Nhập lại.")
    for name in ("clerk1", "clerk2"):
        keying.key_slip(playing(name), sale.offering, slip.serial, Paper((Line(price(steps), 1),)))


def call(sale, days=1):
    at = sale.offering.now() + timedelta(days=days)
    ties.call_rebid(sale.council, sale.offering, at, at)


@settings(quick, max_examples=12, suppress_health_check=list(HealthCheck))
@given(record=tied_records())
def test_a_random_record_played_through_the_site_recounts_to_the_same_result(sqlite_store, record):
    wanted = result_json(recount(record))
    sale = rehearse(record, "settled" if record.payments_closed else "published")
    result = published_result(sale.offering)
    published = recount(read_record((result.final_record or result.record).content))
    assert json.dumps(result_json(published)) == json.dumps(wanted)


def test_only_the_money_of_those_still_tied_waits_and_the_winner_has_the_whole_time_to_pay(store):
    sale = tied_sale(*TWICE)
    assert refundable(sale) == [DEPOSIT, 0, 0, 0]
    refund(sale)
    with refused("is not possible at the stage"):
        close(sale)
    bid_again(sale)
    assert (sale.offering.stage, refundable(sale)) == (Stage.DRAW, [0, DEPOSIT, 0, 0])
    with refused("Choose one"):
        sale.draw(2)
    sale.draw(4)
    assert (winners(sale), refundable(sale)) == ([4], [0, DEPOSIT, DEPOSIT, 0])
    assert sale.offering.timetable[Step.PAYMENT_CLOSES] - sale.offering.now() > timedelta(days=6)
    pay(sale, registration_of(sale, 4), price(9) - DEPOSIT)
    close(sale)
    assert books_of(sale.offering).balance.shares == price(9)


def test_second_envelopes_come_by_hand_and_stay_sealed_until_their_opening(sqlite_store):
    sale = tied_sale(*TWICE, with_agent=True)
    with refused("has not been called"):
        sale.key_second_slips()
    call(sale)
    slip = live_slip(registration_of(sale, 3))
    text = text_of(one_slip(slip))
    assert "LẦN HAI" in text and write_number(price(5)) in text and "bưu điện" not in text
    with refused("by hand only"):
        envelopes.sign_for(sale.desk, slip, Channel.POST)
    with refused("organiser's own desk"):
        envelopes.sign_for(playing("agent"), slip, Channel.HAND)
    with refused("sitting has been opened"):
        envelopes.undo_signing(sale.desk, first_slip(sale, 1), "Nhầm.")
    ties.replace_slip(sale.desk, slip, "Bị rách.")
    new = live_slip(registration_of(sale, 3))
    assert (slip.state, new.sitting) == (SlipState.VOID, slip.sitting)
    envelopes.sign_for(sale.desk, new, Channel.HAND)
    with refused("The session starts at"):
        sale.key_second_slips()
    with refused("can only be put off"):
        call(sale, days=0.5)
    review(sale)
    with refused("another sitting"):
        keying.key_slip(playing("clerk1"), sale.offering, new.serial, Paper())


def test_in_the_second_opening_the_first_slips_are_closed_and_a_low_bid_goes_to_the_council(
    sqlite_store,
):
    sale = tied_sale((5, 4), (5, None), (1, None))
    sale.bring_second_slips_in()
    ties.open_rebid(sale.council, sale.offering, "Hội đồng")
    with refused("another sitting"):
        rulings.rule(sale.council, first_slip(sale, 3), RulingKind.VOID, "Hủy.")
    with refused("still to be keyed: 1"):
        sale.publish_second_bids()
    clerks.key_everything(sale.offering)
    assert live_slip(registration_of(sale, 1)).state is SlipState.FLAGGED
    clerks.rule_as_invented(sale.council, sale.offering)
    sale.publish_second_bids()
    assert (sale.offering.failure, refundable(sale)) == ("rebid_failed", [0, 0, DEPOSIT])
    text = text_of(minutes(published_result(sale.offering)))
    assert "Số phiếu đã mở: 3, trong đó hợp lệ: 3" in text and "không nộp: 1" in text


def test_no_page_paper_or_export_shows_a_second_bid_before_it_is_published(site, staff):
    sale = tied_sale(*TWICE)
    sale.bring_second_slips_in()
    sale.key_second_slips()
    quoting = f"Phiếu ghi {price(9)}"
    proceedings.record_objection(sale.council, sale.offering, "Một nhà đầu tư", quoting, quoting)
    rulings.rule(sale.council, live_slip(registration_of(sale, 3)), RulingKind.REOPEN, quoting)
    clerks.key_everything(sale.offering)
    investor = Visitor(site)
    own = investor.get("/status").submit(
        reference=registration_of(sale, 3).reference, key=sale.key_of(sale.investors[2])
    )
    secrets = [form(price(steps)) for steps in (7, 9) for form in (str, write_number)]
    starts = [own.path, "/offerings/1", f"/room/{sale.offering.screen_key}"]
    readers = [(staff(name), ["/staff/"]) for name in ("organiser", "desk", "auditor")]
    for reader, waiting in [(investor, starts), *readers]:
        seen = set()
        while waiting:
            page = reader.get(waiting.pop()).finished()
            assert page.status < 500 and not [s for s in secrets if s in page.readable], page.url
            links = {
                u
                for u in page.links() - seen
                if u[0] == "/" and "?" not in u and "language" not in u
            }
            seen |= links
            waiting += links
        assert len(seen) > 8
    assert write_number(price(9)) in staff("council").get("/staff/offerings/1/tie/review").text


def test_each_sitting_has_its_minutes_and_the_public_record_is_the_latest(site, staff, visitor):
    def pending():
        return recount(
            read_record(visitor.get("/offerings/1/record.json").response.data)
        ).contest.pending

    sale = tied_sale(*TWICE)
    assert pending() == "rebid"
    bid_again(sale)
    assert pending() == "draw"
    sale.draw(3)
    assert pending() is None
    urls = [f"/staff/sittings/{n}/earlier/minutes.pdf" for n in (1, 2)] + [
        "/staff/offerings/1/minutes.pdf"
    ]
    texts = [" ".join(staff("council").get(url).finished().readable.split()) for url in urls]
    assert [write_number(price(9)) in text for text in texts] == [False, True, True]
    assert ["Người bốc trúng" in text for text in texts] == [False, False, True]
    assert all(write_number(price(5)) in text for text in texts)


def test_a_review_that_adds_somebody_to_the_tie_has_it_held_anew(sqlite_store):
    sale = tied_sale((2, 20), (5, 7), (5, 9), (5, 9))
    refund(sale)
    bid_again(sale).draw(4)
    review(sale)
    rekey_first(sale, 1, 5)
    supersede(sale)
    assert (sale.offering.stage, pending_tie(sale.offering).codes) == (Stage.TIED, (1, 2, 3, 4))
    bid_again(sale)
    assert winners(sale) == [1]
    assert sums_for(registration_of(sale, 1)).unpaid == price(20)  # the deposit had been refunded
    pay(sale, registration_of(sale, 1), price(20))
    close(sale)
    assert books_of(sale.offering).balance.shares == price(20)
    assert "đã bị hủy sau rà soát" in text_of(minutes(published_result(sale.offering)))


@pytest.mark.parametrize(("out", "stage", "won"), [(3, Stage.DRAW, []), (2, Stage.PAYMENT, [3])])
def test_a_review_repeats_the_draw_only_if_it_removes_the_one_drawn(sqlite_store, out, stage, won):
    sale = bid_again(tied_sale((5, 9), (5, 9), (5, 9)))
    sale.draw(3)
    review(sale)
    disqualification.disqualify(sale.council, registration_of(sale, out), "Vi phạm.")
    supersede(sale)
    assert (sale.offering.stage, winners(sale)) == (stage, won)
    if not won:
        sale.draw(1)
        assert winners(sale) == [1]


def test_a_review_before_the_second_opening_voids_the_slip_of_one_no_longer_tied(sqlite_store):
    sale = tied_sale(*TWICE)
    call(sale)
    review(sale)
    rekey_first(sale, 2, 3)
    supersede(sale)
    assert [bool(live_slip(registration_of(sale, n)).sitting) for n in (2, 3, 4)] == [
        False,
        True,
        True,
    ]
    assert refundable(sale) == [DEPOSIT, DEPOSIT, 0, 0]


@pytest.mark.parametrize(
    ("method", "kind", "changed"),
    [
        (Method.PUBLIC, "Competitive offering by lot", {"method": Method.LOT}),
        (Method.LOT, "Sale by agreement", {"method": Method.NEGOTIATED, "quorum": Quorum.ONE}),
    ],
)
def test_an_unsold_lot_goes_on_to_the_next_step_on_the_same_terms(
    site, staff, method, kind, changed
):
    record = record_of((price(1), 1), method=SaleKind.WHOLE_LOT)
    sale = rehearse(replace(record, terms=replace(record.terms, method=method)), "settled")
    page = staff("organiser").get("/staff/offerings/1/closing")
    assert f"Method {kind}" in page.click("Create the follow-on sale").submit().text
    follow_on = follow_on_of(sale.offering)
    assert follow_on.terms == replace(sale.offering.terms, **changed)
    assert len(listed(follow_on)) == (method is Method.LOT)


def test_a_forfeit_letter_gives_the_second_reserve_and_a_drawn_one_says_who_was(sqlite_store):
    sale = bid_again(tied_sale((5, 4), (5, 9), (5, 9)))
    sale.draw(3)
    letters = [
        text_of(result_letter(published_outcome(registration_of(sale, n)))) for n in (1, 2, 3)
    ]
    assert write_number(price(5)) in letters[0] and write_number(price(4)) in letters[0]
    assert ["không bốc trúng" in each for each in letters] == [False, True, False]


def test_a_late_second_bidding_is_called_knowingly_and_joins_the_timetable(site, staff, visitor):
    late = f"{tied_sale(*TWICE).offering.now() + timedelta(days=40):%d/%m/%Y} 09:00"
    page = staff("council").get("/staff/offerings/1/tie/call").submit(slips_by=late, starts_at=late)
    assert "later than the period allows" in page.errors()["despite"]
    assert not page.submit(despite=True).errors()
    public = visitor.get("/offerings/1").text
    assert f"{late} Time of the second opening" in public and "Payment closes" not in public
