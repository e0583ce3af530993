import pytest
from webapp.rules.advice import Due, Situation, SlipFacts, advice_for

from tests.rules.money.builders import march
from webapp.rules.money.movements import Movement
from webapp.rules.registrations import RequestKind, Status
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step

TIMETABLE = {
    Step.REGISTRATION_CLOSES: march(10),
    Step.SLIPS_BY_HAND: march(14),
    Step.SESSION: march(15),
    Step.PAYMENT_CLOSES: march(25),
}
BEFORE = Situation(march(5), Stage.ANNOUNCED, TIMETABLE, Status.ACCEPTED)
AFTER = BEFORE._replace(now=march(16), stage=Stage.PAYMENT)
DEPOSIT, PAYMENT = Due(Movement.DEPOSIT, 100, march(10)), Due(Movement.PAYMENT, 900, march(25))


@pytest.mark.parametrize(
    ("case", "words", "deadline"),
    [
        (BEFORE._replace(due=DEPOSIT, deposit_is_short=True), "Pay the deposit.", march(10)),
        (BEFORE._replace(due=DEPOSIT), "Pay the further deposit", march(10)),
        (BEFORE._replace(deposit_is_short=True), "You cannot bid.", None),
        (BEFORE._replace(open_requests=(RequestKind.LOST_SLIP,)), "Print and sign", march(14)),
        (BEFORE, "Collect your slip", march(14)),
        (BEFORE._replace(now=march(14, 1)), "The time for slips has passed", None),
        (BEFORE._replace(slip=SlipFacts(SlipState.RECEIVED, march(14))), "envelope is in", None),
        (AFTER._replace(shares_won=10, due=PAYMENT), "Pay for the shares", march(25)),
        (AFTER._replace(shares_won=10, has_paid_in_full=True), "paid for in full", None),
        (AFTER._replace(held=100, forfeit=40), "60 đồng will be refunded", None),
        (AFTER._replace(held=100, refund_came_back=True), "The bank returned", None),
        (AFTER._replace(is_tied=True, stage=Stage.TIED), "You are tied for the lot.", None),
    ],
)
def test_an_investor_is_told_the_one_thing_to_do_next(case, words, deadline):
    advice = advice_for(case)
    assert (words in str(advice.what), advice.deadline) == (True, deadline)
