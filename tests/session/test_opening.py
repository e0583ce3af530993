import pytest

from tests.support.sales import (
    DEPOSIT,
    applicant,
    bidder,
    load_statement,
    pay,
    record_of,
    refused,
    registering,
    rehearse,
    three_bids,
)
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import envelopes, requests
from webapp.actions.money import corrections
from webapp.actions.session import opening
from webapp.rules.recount import Failure
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import Quorum
from webapp.rules.timetable import Step
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.results import published_outcome, published_result
from webapp.store.slips import Channel, live_slip


@pytest.mark.parametrize(
    ("loose_end", "why"),
    [
        (
            lambda sale, one: requests.ask_to_cancel(INVESTOR, one, "Đổi ý."),
            "Requests for the desk to decide: 1",
        ),
        (
            lambda sale, one: pay(sale, applicant(sale, 3), 1),
            "Paid applications for the desk to decide: 1",
        ),
        (
            lambda sale, one: load_statement(
                sale, (sale.offering.now(), DEPOSIT, one.party.id_number)
            ),
            "to match by hand: 1",
        ),
    ],
)
def test_the_session_waits_for_whatever_could_change_who_is_eligible(sqlite_store, loose_end, why):
    sale = registering()
    loose_end(sale, bidder(sale, 1))
    sale.reach(Step.SESSION)
    with refused(why):
        sale.open()


def test_a_session_with_a_quorum_is_held_and_not_early(sqlite_store):
    sale = registering()
    for number in (1, 2):
        envelopes.sign_for(sale.desk, live_slip(bidder(sale, number)), Channel.HAND)
    sale.reach(Step.BOXES)
    with refused("The session starts at"):
        sale.open()
    sale.reach(Step.SESSION)
    with refused("must be held"):
        opening.declare_not_held(sale.council, sale.offering, "")


@pytest.mark.parametrize(
    ("investors", "handed_in", "failure", "forfeits"),
    [
        (1, 1, Failure.TOO_FEW_INVESTORS, [0]),
        (2, 0, Failure.NO_SLIPS, [DEPOSIT, DEPOSIT]),
        (2, 1, Failure.TOO_FEW_SLIPS, [0, DEPOSIT]),
    ],
)
def test_a_session_not_held_keeps_envelopes_sealed_and_fixes_the_deposits(
    sqlite_store, investors, handed_in, failure, forfeits
):
    sale = rehearse(record_of(quorum=Quorum.SLIPS))
    sale.reach(Step.REGISTRATION_OPENS)
    everyone = [bidder(sale, number) for number in range(1, investors + 1)]
    for each in everyone[:handed_in]:
        envelopes.sign_for(sale.desk, live_slip(each), Channel.HAND)
    sale.reach(Step.SESSION)
    with refused("cannot be held"):
        opening.open_session(sale.council, sale.offering, "")
    opening.declare_not_held(sale.council, sale.offering, "")
    sale.publish()
    assert all(live_slip(each).state is SlipState.SET_ASIDE for each in everyone[:handed_in])
    assert published_result(sale.offering).figures.failure is failure
    assert [published_outcome(each).forfeit for each in everyone] == forfeits


def test_the_envelope_of_someone_no_longer_eligible_stays_sealed(sqlite_store):
    sale = three_bids()
    sale.reach(Step.REGISTRATION_OPENS)
    short = bidder(sale, 9)
    envelopes.sign_for(sale.desk, live_slip(short), Channel.HAND)
    corrections.reverse(sale.cashier, *InvestorStatus(short).entries, "Nhầm.")
    sale.bring_slips_in()
    sale.open()
    assert live_slip(short).state is SlipState.SET_ASIDE
