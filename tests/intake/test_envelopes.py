import pytest

from tests.support.sales import bidder, refused, registering
from webapp.actions.intake import boxes, envelopes
from webapp.demo.cast import playing
from webapp.rules.slip_states import SlipState
from webapp.rules.timetable import Step
from webapp.store.slips import Channel, live_slip


@pytest.fixture
def sale(store):
    return registering(with_agent=True)


def handed_in(sale, *numbers, agent_id):
    slips = [live_slip(bidder(sale, number, agent_id=agent_id)) for number in numbers]
    for slip in slips:
        envelopes.sign_for(sale.desk, slip, Channel.HAND, for_agent=True)
    return slips


def test_a_box_takes_its_own_desks_envelopes_and_fixes_their_record(sale):
    (direct,) = handed_in(sale, 1, agent_id=None)
    (boxed,) = handed_in(sale, 2, agent_id=sale.agent_id)
    box = boxes.seal_box(playing("agent"), sale.offering, "0001")
    assert (box.envelopes, boxed.box, direct.box) == (1, box, None)
    with refused("No envelope is waiting"):
        boxes.seal_box(playing("agent"), sale.offering, "0002")
    with refused("not in a sealed box"):
        envelopes.undo_signing(sale.desk, boxed, "Nhầm.")
    envelopes.undo_signing(sale.desk, direct, "Nhầm.")
    assert direct.state is SlipState.ISSUED


def test_receiving_a_box_checks_the_seal_and_names_the_missing(sale):
    there, lost = handed_in(sale, 1, 2, agent_id=sale.agent_id)
    box = boxes.seal_box(playing("agent"), sale.offering, "0001")
    with refused("not the seal number"):
        boxes.receive_box(sale.council, box, "0002", [], found=False)
    with refused("Not on this box's manifest: 9"):
        boxes.receive_box(sale.council, box, "0001", ["9"], found=True)
    assert boxes.receive_box(sale.council, box, "0001", [there.serial], found=True) == 1
    assert (there.state, lost.state) == (SlipState.RECEIVED, SlipState.MISSING)
    with refused("was received at"):
        boxes.receive_box(sale.council, box, "0001", [], found=False)


def test_an_agents_envelopes_are_missing_until_their_box_reaches_the_room(sale):
    slips = handed_in(sale, 1, 2, agent_id=sale.agent_id)
    sale.reach(Step.SESSION)
    sale.open()
    assert {slip.state for slip in slips} == {SlipState.MISSING}
    box = boxes.seal_box(playing("agent"), sale.offering, "0001")
    boxes.receive_box(sale.council, box, "0001", [], found=False)
    assert {slip.state for slip in slips} == {SlipState.RECEIVED}
