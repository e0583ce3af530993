"""An investor's position, with no database."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.rules.money.builders import march
from webapp.rules.allocation import Allotment
from webapp.rules.money.movements import Movement
from webapp.rules.position.facts import Award, Funds, InvestorFacts, SaleFacts, SlipFacts
from webapp.rules.position.standing import Standing, UnknownCase
from webapp.rules.position.sums import advanced_to, as_recorded, sums_of
from webapp.rules.position.whole import position_of
from webapp.rules.presets import PRESETS
from webapp.rules.record import Investor
from webapp.rules.registrations import RequestKind, Status
from webapp.rules.settlement import Settled, settle
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import Stage
from webapp.rules.terms import SaleKind
from webapp.rules.timetable import Step

TERMS, DEPOSIT, COST = PRESETS[SaleKind.PUBLIC].terms, 3_500_000, 40_000_000
TIMETABLE = {
    Step.REGISTRATION_CLOSES: march(10),
    Step.SLIPS_BY_HAND: march(14),
    Step.SESSION: march(15),
    Step.PAYMENT_CLOSES: march(25),
}
OPEN = SaleFacts(TERMS, TIMETABLE, Stage.ANNOUNCED, march(5))
SLIPS = OPEN._replace(stage=Stage.SLIPS_IN, now=march(12))
PAYING = OPEN._replace(stage=Stage.PAYMENT, now=march(16))
OVERDUE = PAYING._replace(now=march(26))
WON = Award(True, 1000, COST, 0, (Allotment(40_000, 1000, 1000, 1000, 1000, False),))
LOST, VOIDED = Award(True), Award(True, forfeit=DEPOSIT)
FUNDS = Funds(Status.ACCEPTED, 1000, DEPOSIT, DEPOSIT, held=DEPOSIT)


def who(**facts):
    own = {name: facts.pop(name) for name in list(facts) if name in Funds._fields}
    return InvestorFacts(FUNDS._replace(**own), **facts)


def slip(state):
    return SlipFacts(state, march(14))


UNPAID = {"deposit_paid": 0, "held": 0}
ONLINE_OVER = SLIPS._replace(timetable=TIMETABLE | {Step.BIDS_ONLINE: march(11)})
AMENDING = (RequestKind.AMEND,)
CASES = [
    (OPEN, who(**UNPAID), "DEPOSIT_DUE", "Pay the deposit.", march(10)),
    (OPEN, who(asked_lots=3000), "SLIP_DUE", "Pay the further deposit", march(10)),
    (SLIPS, who(asked_lots=3000), "SLIP_DUE", "has not taken effect", march(14)),
    (SLIPS, who(**UNPAID), "DEPOSIT_MISSED", "You cannot bid.", None),
    (OPEN, who(status=Status.APPLIED), "PAPERS_DUE", "Bring the signed", march(10)),
    (OPEN, who(open_requests=(RequestKind.LOST_SLIP,)), "SLIP_DUE", "Print and sign", march(14)),
    (SLIPS, who(open_requests=AMENDING), "SLIP_DUE", "The desk decides", march(14)),
    (OPEN, who(open_requests=AMENDING, **UNPAID), "DEPOSIT_DUE", "Pay the deposit.", march(10)),
    (OPEN, who(open_requests=AMENDING, **UNPAID), "DEPOSIT_DUE", "Print and sign", march(10)),
    (OPEN, who(), "SLIP_DUE", "Collect your slip", march(14)),
    (ONLINE_OVER, who(has_lapsed_bid=True), "SLIP_DUE", "lapsed. Collect your slip", march(14)),
    (OPEN, who(has_void_slip=True), "SLIP_DUE", "earlier slip is void", march(14)),
    (SLIPS._replace(now=march(14, 1)), who(), "SLIP_MISSED", "time for slips has passed", None),
    (OPEN, who(slip=slip(SlipState.RECEIVED)), "ENVELOPE_IN", "envelope is in", None),
    (OPEN, who(slip=slip(SlipState.ONLINE)._replace(is_online=True)), "BID_IN", "bid", None),
    (OPEN._replace(terms=PRESETS[SaleKind.SUBSCRIPTION].terms), who(), "ORDER_IN", "is in", None),
    (SLIPS, who(slip=slip(SlipState.LATE)), "ENVELOPE_LATE", "after the deadline", None),
    (SLIPS, who(slip=slip(SlipState.MISSING)), "ENVELOPE_MISSING", "not reached", None),
    (SLIPS, who(disqualified=True), "DISQUALIFIED", "will be forfeited", None),
    (OPEN, who(status=Status.REJECTED, **UNPAID), "REJECTED", "was not accepted", None),
    (OPEN, who(status=Status.CANCELLED), "CANCELLED", "3.500.000 đồng will be refunded", None),
    (OPEN, who(status=Status.CANCELLED, is_merged=True, **UNPAID), "MERGED", "merged", None),
    (OPEN._replace(stage=Stage.CALLED_OFF), who(), "CALLED_OFF", "will be refunded", None),
    (PAYING, who(deposit_paid=0), "LEFT_OUT", "3.500.000 đồng will be refunded", None),
    (PAYING, who(award=WON), "PAYMENT_DUE", "Pay for the shares", march(25)),
    (PAYING, who(award=WON, pay_by=march(20)), "PAYMENT_DUE", "Pay for the shares", march(20)),
    (PAYING, who(award=WON, paid=COST, held=COST + DEPOSIT), "BOUGHT", "3.500.000 đồng will", None),
    (PAYING, who(award=WON, declined=True), "DECLINED", "3.500.000 đồng of deposit is", None),
    (OVERDUE, who(award=WON), "PAYMENT_MISSED", "You keep 0 of the 1.000", None),
    (PAYING, who(award=LOST), "LOST", "3.500.000 đồng will be refunded", None),
    (PAYING, who(award=LOST, refund_came_back=True), "LOST", "The bank returned", None),
    (PAYING, who(award=VOIDED), "FORFEITED", "nothing more", None),
    (PAYING, who(award=VOIDED, held=0, refunded=DEPOSIT), "FORFEITED", "Pay what you owe", None),
    (PAYING._replace(stage=Stage.TIED), who(award=Award(True, is_tied=True)), "TIED", "tied", None),
]


@pytest.mark.parametrize(("sale", "investor", "standing", "words", "deadline"), CASES)
def test_an_investor_is_told_how_they_stand_and_what_to_do(
    sale, investor, standing, words, deadline
):
    position = position_of(sale, investor)
    assert (position.standing.name, position.advice.deadline) == (standing, deadline)
    assert words in " ".join(map(str, [*position.news, position.advice.what]))


def test_every_standing_has_a_case():
    assert {case[2] for case in CASES} == {each.name for each in Standing}


@pytest.mark.parametrize(
    ("sale", "investor"),
    [
        (OPEN, who(award=WON)),
        (OPEN, who(slip=slip(SlipState.VOID))),
        (OVERDUE._replace(stage=Stage.CLOSED), who(award=WON)),
    ],
)
def test_a_case_that_cannot_be_is_an_error_and_never_nothing_to_do(sale, investor):
    with pytest.raises(UnknownCase):
        position_of(sale, investor)


def test_no_tick_follows_a_forfeit():
    closed, final = OVERDUE._replace(stage=Stage.CLOSED), Settled(0, 0, DEPOSIT, 0)
    for sale, investor in (
        (OVERDUE, who(award=WON)),
        (closed, who(award=WON, final=final, held=0)),
        (closed, who(award=VOIDED, final=final, held=0)),
    ):
        assert position_of(sale, investor).steps[-1][1] is None


def test_no_slip_is_ticked_that_was_never_handed_in():
    assert "Hand in the slip" not in [
        str(each) for each, _ in position_of(PAYING, who(award=LOST)).steps
    ]


MILLIONS = st.integers(0, 45).map(lambda millions: millions * 10**6)


@given(MILLIONS, MILLIONS, MILLIONS, st.integers(-3, 3), st.sampled_from([0, DEPOSIT]))
def test_a_winner_who_pays_the_bill_keeps_all_and_gets_the_refund_that_was_promised(
    paid, late, gone, corrected, in_batch
):
    funds = FUNDS._replace(award=WON, paid=paid, corrected=corrected * 10**6, in_batch=in_batch)
    left = funds.counted + late - gone
    funds = funds._replace(held=max(left, 0) + in_batch, owed=max(-left, 0))
    told = sums_of(PAYING, funds)
    assert not told.is_billed(Movement.SHORTFALL)

    funds = funds._replace(paid=paid + told.to_pay, held=funds.held + told.to_pay)
    assert sums_of(OVERDUE, funds).due is None
    deposit, payment = as_recorded(funds._replace(advanced=advanced_to(funds)))
    account = settle(TERMS, Investor(1, 1000, deposit, paid=payment), WON.allotments, 0)
    assert (account.shares, account.forfeit) == (1000, 0)
    assert funds.held - funds.owed - account.amount == told.to_refund
