import pytest

from tests.support.sales import (
    DEPOSIT,
    record_of,
    refused,
    registration_of,
    rehearse,
    three_bids,
)
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import envelopes, requests
from webapp.actions.session import keying, rulings
from webapp.actions.session.keying import Task
from webapp.demo import clerks
from webapp.demo.cast import playing
from webapp.rules.judging import Violation
from webapp.rules.record import Defect, Line, Paper
from webapp.rules.registrations import RequestKind, Status
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store.results import published_outcome
from webapp.store.slips import Channel, RulingKind, live_slip
from webapp.vietnamese.codes import new_code

WORDS = "bốn mươi mốt nghìn đồng"


def bid(price, words=None, *defects, lots=1000):
    return Paper((Line(price, lots, words),), defects)


def first_slip(sale):
    sale.open()
    return live_slip(registration_of(sale, 1))


@pytest.fixture
def slip(sqlite_store):
    return first_slip(three_bids("slips-in"))


def key(clerk, slip, paper):
    return keying.key_slip(playing(clerk), slip.offering, slip.serial, paper)


def key_twice(slip, paper):
    return [key(clerk, slip, paper) for clerk in ("clerk1", "clerk2")]


def rule(slip, kind):
    rulings.rule(playing("council"), slip, kind, "Theo quy chế.")


def outcome_of(sale, code):
    clerks.key_everything(sale.offering)
    sale.publish()
    return published_outcome(registration_of(sale, code))


def test_a_slip_is_confirmed_by_two_people_never_by_one_twice(store):
    slip = first_slip(three_bids("slips-in"))
    key("clerk1", slip, bid(4_000))
    assert key("clerk1", slip, bid(40_000))[:2] == (SlipState.KEYED_ONCE, Task.CORRECT)
    key("clerk2", slip, bid(40_000))
    assert (slip.state, slip.paper) == (SlipState.CONFIRMED, bid(40_000))
    with refused("already keyed by two"):
        key("clerk1", slip, bid(41_000))


def test_a_mismatch_comes_back_for_the_differing_fields_only(slip):
    key("clerk1", slip, bid(40_000))
    assert key("clerk2", slip, bid(49_000)).differing == ("price-0",)
    assert keying.to_recheck(slip.offering, playing("clerk1")) == [slip]
    with refused("Two other clerks"):
        key("robot1", slip, bid(40_000))
    key("clerk2", slip, bid(40_000, lots=7))
    assert (slip.state, slip.paper) == (SlipState.CONFIRMED, bid(40_000))


@pytest.mark.parametrize(
    ("kind", "price"), [(RulingKind.FIRST_ENTRY, 40_000), (RulingKind.SECOND_ENTRY, 49_000)]
)
def test_a_lasting_mismatch_goes_to_the_council_which_picks_an_entry(slip, kind, price):
    for _ in range(2):
        key("clerk1", slip, bid(40_000))
        key("clerk2", slip, bid(49_000))
    assert slip.state is SlipState.DISPUTED
    rule(slip, kind)
    assert (slip.state, slip.paper) == (SlipState.CONFIRMED, bid(price))


def test_a_bad_serial_says_what_is_wrong_with_it(slip):
    mistyped = slip.serial[:-1] + str((int(slip.serial[-1]) + 1) % 10)
    for serial, why in ((mistyped, "is mistyped"), (new_code(9), "No slip of this offering")):
        with refused(why):
            keying.find_slip(slip.offering, serial)


@pytest.mark.parametrize(
    ("keyed", "kind", "ruled"),
    [
        (bid(34_900), RulingKind.UPHOLD, bid(34_900)),
        (bid(40_000, None, Defect.UNSTAMPED), RulingKind.WAIVE, bid(40_000)),
        (bid(40_000, WORDS), RulingKind.FIGURES, bid(40_000)),
        (bid(40_000, WORDS), RulingKind.WORDS, bid(41_000)),
        (bid(40_050), RulingKind.VOID, bid(40_050, None, Defect.VOIDED_BY_COUNCIL)),
    ],
)
def test_a_slip_that_breaks_a_rule_stands_as_the_council_rules(slip, keyed, kind, ruled):
    key_twice(slip, keyed)
    assert slip.state is SlipState.FLAGGED
    rule(slip, kind)
    assert (slip.state, slip.paper) == (SlipState.CONFIRMED, ruled)


def test_waiving_a_defect_does_not_excuse_a_bad_price(slip):
    key_twice(slip, bid(34_900, None, Defect.UNSIGNED))
    rule(slip, RulingKind.WAIVE)
    assert slip.state is SlipState.FLAGGED


def test_the_council_cannot_choose_words_that_nobody_can_read(slip):
    key_twice(slip, bid(40_000, "bốn m..."))
    with refused("does not fit"):
        rule(slip, RulingKind.WORDS)


def test_a_reopened_slip_needs_two_fresh_entries(slip):
    key_twice(slip, bid(40_000))
    rule(slip, RulingKind.REOPEN)
    states = [keyed.state for keyed in key_twice(slip, bid(41_000))]
    assert (states, slip.paper) == ([SlipState.KEYED_ONCE, SlipState.CONFIRMED], bid(41_000))


def test_words_that_prevail_still_go_before_the_council(sqlite_store):
    record = record_of((13_000, 1000), (13_000, 1000), method=Method.NEGOTIATED)
    slip = first_slip(rehearse(record, "slips-in"))
    key_twice(slip, bid(13_000, WORDS))
    assert slip.state is SlipState.FLAGGED


def test_an_envelope_with_a_replaced_slip_forfeits_the_deposit(sqlite_store):
    sale = three_bids()
    sale.register()
    investor = registration_of(sale, 1)
    old = live_slip(investor)
    requests.grant(sale.desk, requests.ask_for_new_slip(INVESTOR, investor, RequestKind.LOST_SLIP))
    envelopes.sign_for(sale.desk, live_slip(investor), Channel.HAND)
    sale.reach(Step.SESSION)
    sale.open()
    with refused("This serial is void"):
        key("clerk1", old, bid(40_000))
    keying.refer_void_slip(playing("clerk1"), sale.offering, old.serial)
    rule(live_slip(investor), RulingKind.VOID_SERIAL)
    outcome = outcome_of(sale, 1)
    assert Violation.DEFECTIVE in outcome.violations
    assert outcome.forfeit == DEPOSIT


@pytest.mark.parametrize(
    ("kind", "status", "shares", "refund"),
    [
        (RulingKind.UNDELIVERED, Status.CANCELLED, 0, DEPOSIT),
        (RulingKind.FOUND, Status.ACCEPTED, 1000, 0),
    ],
)
def test_a_missing_envelope_never_costs_the_investor(sqlite_store, kind, status, shares, refund):
    sale = rehearse(record_of(*[(40_000, 1000)] * 3), with_agent=True)
    sale.register()
    for code in (1, 2, 3):
        slip = live_slip(registration_of(sale, code))
        envelopes.sign_for(sale.desk, slip, Channel.HAND, for_agent=True)
    sale.reach(Step.SESSION)
    sale.open()
    investor = registration_of(sale, 3)  # the agent's, which sent no box
    with refused("Awaiting a ruling: 1"):
        outcome_of(sale, 3)
    rule(live_slip(investor), kind)
    outcome = outcome_of(sale, 3)
    assert (investor.status, outcome.shares, outcome.refund) == (status, shares, refund)


def test_a_slip_that_was_keyed_cannot_be_ruled_undelivered(sqlite_store):
    sale = three_bids("keyed")
    slip = live_slip(registration_of(sale, 1))
    rulings.rule(sale.council, slip, RulingKind.REOPEN, "Xem lại.")
    with refused("does not fit"):
        rulings.rule(sale.council, slip, RulingKind.UNDELIVERED, "Không thấy.")
