from tests.support.sales import accept, applicant, apply_with_code, refused
from webapp.actions.intake import invitees
from webapp.rules.registrations import Status
from webapp.store.base import every
from webapp.store.queries.intake.invitees import listed
from webapp.store.vetting import Invitee


def test_an_earlier_participant_gives_both_their_code_and_their_id(negotiated):
    assert apply_with_code(negotiated, 1, "0001", 100).status is Status.APPLIED
    for number, code in ((1, "2"), (9, "1")):
        with refused("No participant in the earlier auction"):
            apply_with_code(negotiated, number, code, 100)


def test_an_accepted_participant_stays_listed(negotiated):
    accept(negotiated, applicant(negotiated, 1, by=negotiated.desk))
    one, two, _ = every(Invitee.of(negotiated.offering).order_by(Invitee.id))
    invitees.uninvite(negotiated.organiser, two)
    with refused("has been accepted"):
        invitees.uninvite(negotiated.organiser, one)
    assert set(listed(negotiated.offering)) == {"1", "3"}
