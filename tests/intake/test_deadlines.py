"""The whole of a deadline's last second is on time, in whatever zone the server runs."""

import time

import pytest

from tests.support.sales import (
    DEPOSIT,
    KEY,
    PDF,
    SECOND,
    applicant,
    application,
    bidder,
    load_statement,
    make_real,
    pay,
    record_of,
    refused,
    registering,
    registration_of,
    rehearse,
    three_bids,
)
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import envelopes, registrations, requests, vetting
from webapp.demo import cast
from webapp.rules.registrations import RequestKind
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store.queries.money.bills import payment_memo
from webapp.store.slips import Channel, live_slip


@pytest.fixture(params=["UTC", "America/New_York"], autouse=True)
def _zone(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", request.param)
        time.tzset()
        yield
    time.tzset()


@pytest.fixture
def go_to(stopped_clock):
    def go(sale, step, seconds):
        """Stand the offering's clock some seconds from a step."""
        stopped_clock.at += sale.offering.timetable[step] + seconds * SECOND - sale.offering.now()

    return go


def test_registration_is_open_from_its_first_second_to_its_last(store, go_to):
    sale = make_real(rehearse(record_of()))
    go_to(sale, Step.REGISTRATION_OPENS, -1)
    with refused("Registration opens at"):
        applicant(sale, 1)
    for step, seconds in (
        (Step.REGISTRATION_OPENS, 0),
        (Step.REGISTRATION_CLOSES, -1),
        (Step.REGISTRATION_CLOSES, 0),
    ):
        go_to(sale, step, seconds)
        assert applicant(sale, 1).received_at == sale.offering.timetable[step] + seconds * SECOND
    go_to(sale, Step.REGISTRATION_CLOSES, 1)
    with refused("Registration closed at"):
        applicant(sale, 1)


def test_amendments_cancellations_and_deposits_close_with_registration(sqlite_store, go_to):
    sale = registering()
    early, late = applicant(sale, 1), applicant(sale, 2)
    go_to(sale, Step.REGISTRATION_CLOSES, -1)
    pay(sale, early, DEPOSIT)
    requests.ask_to_amend(INVESTOR, early, application(1, 500))
    requests.ask_to_cancel(INVESTOR, early, "Đổi ý.")
    go_to(sale, Step.REGISTRATION_CLOSES, 1)
    pay(sale, late, DEPOSIT)
    assert (early.deposit_paid, late.deposit_paid, late.held) == (DEPOSIT, 0, DEPOSIT)
    with refused("Registration closed"):
        requests.ask_to_amend(INVESTOR, late, application(2, 500))
    with refused("Registration closed"):
        requests.ask_to_cancel(INVESTOR, late, "Đổi ý.")


def test_only_staff_can_enter_paper_with_the_time_it_came(sqlite_store, go_to):
    sale = registering()
    closes = sale.offering.timetable[Step.REGISTRATION_CLOSES]
    go_to(sale, Step.REGISTRATION_CLOSES, 60)

    def enter(actor, at):
        return registrations.apply(actor, sale.offering, application(1), KEY, received_at=at)

    assert enter(sale.desk, closes - SECOND).received_at == closes - SECOND
    for actor, at in ((sale.desk, closes + SECOND), (INVESTOR, closes - SECOND)):
        with refused("Registration closed"):
            enter(actor, at)
    with refused("still to come"):
        enter(sale.desk, closes + 61 * SECOND)


def test_post_and_hand_each_have_their_own_deadline(sqlite_store, go_to):
    sale = rehearse(record_of(*[(12_800, 100)] * 4, method=Method.NEGOTIATED))
    sale.register()
    slips = (live_slip(registration_of(sale, code)) for code in range(1, 5))
    for channel, step in ((Channel.POST, Step.SLIPS_BY_POST), (Channel.HAND, Step.SLIPS_BY_HAND)):
        for seconds, state in ((-1, SlipState.RECEIVED), (1, SlipState.LATE)):
            go_to(sale, step, seconds)
            envelopes.sign_for(sale.desk, slip := next(slips), channel)
            assert slip.state is state


def test_a_new_slip_is_asked_for_while_it_can_still_be_handed_in(sqlite_store, go_to):
    sale = registering()
    early, late = bidder(sale, 1), bidder(sale, 2)
    go_to(sale, Step.SLIPS_BY_HAND, -1)
    requests.ask_for_new_slip(INVESTOR, early, RequestKind.LOST_SLIP)
    go_to(sale, Step.SLIPS_BY_HAND, 1)
    with refused("The deadline passed"):
        requests.ask_for_new_slip(INVESTOR, late, RequestKind.LOST_SLIP)


def test_dossiers_and_supplements_close_on_the_second(sqlite_store, go_to):
    sale = rehearse(record_of(method=Method.LOT))
    offering = sale.offering
    go_to(sale, Step.DOSSIERS_CLOSE, -1)
    dossier = vetting.submit(INVESTOR, offering, cast.investor(1), [], KEY)
    go_to(sale, Step.DOSSIERS_CLOSE, 1)
    with refused("The deadline passed"):
        vetting.submit(INVESTOR, offering, cast.investor(2), [], KEY)
    due = offering.timetable[Step.SUPPLEMENTS_CLOSE]
    vetting.ask_for_supplement(cast.playing("vetting"), dossier, "Điều lệ.", due)
    go_to(sale, Step.SUPPLEMENTS_CLOSE, -1)
    vetting.supplement(INVESTOR, dossier, [PDF])
    go_to(sale, Step.SUPPLEMENTS_CLOSE, 1)
    with refused("The deadline passed"):
        vetting.supplement(INVESTOR, dossier, [PDF])


def test_the_banks_time_decides_whether_a_payment_counts(store, go_to):
    sale = three_bids("published")
    winner, closes = registration_of(sale, 1), sale.offering.timetable[Step.PAYMENT_CLOSES]
    go_to(sale, Step.PAYMENT_CLOSES, 3600)
    memo = payment_memo(winner)
    load_statement(sale, (closes - SECOND, 100, memo), (closes + SECOND, 20, memo))
    assert (winner.paid, winner.held) == (100, DEPOSIT + 120)
