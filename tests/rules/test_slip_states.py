import re
from pathlib import Path

import pytest

import webapp
from webapp.rules import slip_states
from webapp.rules.slip_states import SlipState, Transition

TRANSITIONS = [each for each in vars(slip_states).values() if isinstance(each, Transition)]
AS_SIGNED_FOR = {SlipState.ISSUED, SlipState.LATE, SlipState.RECEIVED}


def successors(state, without=None):
    possible = [each for each in TRANSITIONS if state in each.sources and each is not without]
    return {new for each in possible for new in ([each.target] if each.target else AS_SIGNED_FOR)}


def test_every_state_can_be_reached_from_issue():
    reached = {SlipState.ISSUED}
    for _ in SlipState:
        reached |= {new for state in reached for new in successors(state)}
    assert reached == set(SlipState)


def test_a_void_slip_comes_back_only_with_its_registration():
    assert successors(SlipState.VOID, without=slip_states.REVIVE) == {SlipState.VOID}


@pytest.mark.parametrize("state", [SlipState.ISSUED, SlipState.LATE, SlipState.VOID])
def test_a_slip_that_did_not_come_in_time_is_never_confirmed_as_it_stands(state):
    with pytest.raises(ValueError, match=f"a slip that is {state} cannot become confirmed"):
        slip_states.CONFIRM.applied_to(state)


def test_signing_gives_the_state_that_its_time_decides():
    assert slip_states.SIGN_FOR.applied_to(SlipState.ISSUED, SlipState.LATE) is SlipState.LATE


def test_no_act_assigns_a_state_itself():
    assignment = re.compile(r"\.state\b[\w., ]* = SlipState|set_many\(\s*Slip,.*state=")
    acts = Path(webapp.__file__).with_name("actions").rglob("*.py")
    assert [file.name for file in acts if assignment.search(file.read_text("utf-8"))] == []
