"""Opening the session, or declaring that it is not held."""

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform
from webapp.actions.intake.envelopes import set_aside_what_stays_sealed
from webapp.actions.permits import Act
from webapp.actions.session import results
from webapp.actions.session.unsealing import open_waiting_bids
from webapp.messages import Refused
from webapp.rules import slip_states
from webapp.rules.stages import Stage
from webapp.store.bulk import delete_many
from webapp.store.offerings import Offering, Witnesses
from webapp.store.online_bids import Decrypted, box_of
from webapp.store.queries.session.opening import NOT_IN_THE_ROOM, obstacles_to_opening
from webapp.store.queries.session.tallies import attendance, registration_totals, slip_tally
from webapp.store.registrations import Registration
from webapp.store.results import draft_or_published
from webapp.store.slips import Slip, move_slips
from webapp.store.transactions import transaction


def open_session(
    actor: Actor, offering: Offering, attendees: str, witnesses: Witnesses | None = None
) -> None:
    _begin(Act.OPEN, actor, offering, attendees, witnesses)


def declare_not_held(
    actor: Actor, offering: Offering, attendees: str, witnesses: Witnesses | None = None
) -> None:
    """Declare that the session is not held, for lack of a quorum. Envelopes stay sealed.

    The council still computes and publishes a result, which decides what happens to deposits.
    """
    _begin(Act.NOT_HELD, actor, offering, attendees, witnesses)


def announce_not_held(
    actor: Actor, offering: Offering, attendees: str, witnesses: Witnesses | None = None
) -> bool:
    """Declare the session not held, and publish that at once. Return whether it is published.

    It is not while an envelope awaits the council's ruling, which may yet make the quorum, nor
    where publishing takes a second member.
    """
    with transaction():
        declare_not_held(actor, offering, attendees, witnesses)
        if slip_tally(offering).with_council:
            return False
        results.compute(actor, offering)
        draft = draft_or_published(offering)
        assert draft
        results.publish(actor, offering, draft.record_sha256)
        return offering.is_published


def _begin(
    act: Act, actor: Actor, offering: Offering, attendees: str, witnesses: Witnesses | None
) -> None:
    with perform(act, actor, offering):
        _, envelopes, failure = attendance(offering)
        if found := obstacles_to_opening(offering, failure):
            raise Refused("Not yet. %(why)s", why=found[0])
        if failure and act is Act.OPEN:
            raise Refused("The session cannot be held: %(why)s.", why=failure)
        if not failure and act is Act.NOT_HELD:
            raise Refused("The quorum is met, so the session must be held.")
        if act is Act.OPEN and (box := box_of(offering)) and len(box.entered) < box.needed:
            raise Refused("The session opens with the last of %(count)s keys.", count=box.needed)
        if failure:
            delete_many(Decrypted, Decrypted.offering_id == offering.id)
        offering.reached, offering.opened_at = Stage.SESSION, offering.now()
        offering.attendees, offering.witnesses = attendees, witnesses
        offering.at_opening = registration_totals(offering) | {"envelopes": envelopes}
        absent = sa.select(Slip.id).filter_by(offering_id=offering.id).join(Registration)
        move_slips(absent.where(*NOT_IN_THE_ROOM), slip_states.MISS)
        set_aside_what_stays_sealed(offering)
        open_waiting_bids(offering)
