import pytest

from tests.intake.test_registrations import amend
from tests.support.sales import (
    DEPOSIT,
    accept,
    applicant,
    application,
    bidder,
    pay,
    refund,
    refused,
    registering,
)
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import acceptance, envelopes, requests
from webapp.actions.offering import notices
from webapp.rules.registrations import RequestKind, RequestState
from webapp.rules.slip_states import SlipState
from webapp.store.slips import Channel, live_slip


@pytest.fixture
def sale(sqlite_store):
    return registering()


def test_an_application_is_amended_at_once_and_a_registration_when_granted(sale):
    registration = applicant(sale, 1)
    requests.ask_to_amend(INVESTOR, registration, application(1, 2000))
    assert registration.deposit_due == 2 * DEPOSIT
    request = requests.ask_to_amend(INVESTOR, accept(sale, registration), application(1, 300))
    with refused("already waiting"):
        requests.ask_to_amend(INVESTOR, registration, application(1, 400))
    assert registration.lots == 2000
    requests.grant(sale.desk, request)
    assert registration.lots == 300


def test_only_an_amendment_of_what_is_printed_replaces_the_slip(store):
    sale = registering()
    registration = bidder(sale, 1)
    old = live_slip(registration)
    amend(sale, registration, application(1, email="a@example.com"))
    assert live_slip(registration) is old
    amend(sale, registration, application(1, 500))
    assert (old.state, live_slip(registration).state) == (SlipState.VOID, SlipState.ISSUED)


def test_a_larger_quantity_leaves_the_slip_valid_until_the_deposit_is_made_up(sale):
    registration = bidder(sale, 1)
    slip = live_slip(registration)
    amend(sale, registration, application(1, 2000))
    assert (slip.is_live, registration.eligible, registration.lots) == (True, True, 1000)


def test_an_amendment_cannot_take_an_accepted_id(sale):
    bidder(sale, 1)
    with refused("already been accepted"):
        amend(sale, bidder(sale, 2), application(1))


def test_a_lost_slip_is_replaced_until_an_envelope_is_signed_for(sale):
    registration = bidder(sale, 1)
    old = live_slip(registration)
    requests.grant(
        sale.desk, requests.ask_for_new_slip(INVESTOR, registration, RequestKind.LOST_SLIP)
    )
    with refused("cannot be signed for: Void"):
        envelopes.sign_for(sale.desk, old, Channel.HAND)
    request = requests.ask_for_new_slip(INVESTOR, registration, RequestKind.DAMAGED_SLIP)
    envelopes.sign_for(sale.desk, live_slip(registration), Channel.HAND)
    with refused("already decided: Lapsed"):  # it lapsed with the signing
        requests.grant(sale.desk, request)
    with refused("The envelope has been signed for"):
        requests.ask_to_amend(INVESTOR, registration, application(1, 500))


def test_cancelling_voids_the_slip_ends_other_requests_and_frees_the_money(sale):
    registration = bidder(sale, 1)
    other = requests.ask_to_amend(INVESTOR, registration, application(1, 500))
    cancellation = requests.ask_to_cancel(INVESTOR, registration, "Đổi ý.")
    requests.grant(sale.desk, cancellation)
    assert (cancellation.state, other.state) == (RequestState.GRANTED, RequestState.LAPSED)
    assert live_slip(registration) is None
    assert refund(sale).amount == DEPOSIT


def test_calling_off_leaves_no_request_to_hold_up_a_refund(store):
    sale = registering()
    requests.ask_to_amend(INVESTOR, bidder(sale, 1), application(1, 500))
    notices.call_off(sale.organiser, sale.offering, "Hủy.")
    assert refund(sale).amount == DEPOSIT


def test_rejecting_an_application_ends_its_requests(sale):
    registration = applicant(sale, 1)
    pay(sale, registration, DEPOSIT)
    request = requests.ask_to_amend(sale.desk, registration, application(1, bank_account="9999"))
    acceptance.reject(sale.desk, registration, "Thiếu giấy tờ.")
    assert request.state is RequestState.LAPSED
