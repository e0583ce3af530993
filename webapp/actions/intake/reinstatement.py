"""Taking back an acceptance, a rejection, a cancellation or a merge."""

from webapp.actions.acts import Actor, perform, require
from webapp.actions.intake.acceptance import check_acceptable, lapse_requests
from webapp.actions.intake.duplicates import move_money
from webapp.actions.intake.registrations import Application
from webapp.actions.intake.slips import check_replaceable, void_slip
from webapp.actions.mail import tell
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules import slip_states
from webapp.rules.money.movements import STOPPED
from webapp.rules.registrations import Status
from webapp.store.base import count, db
from webapp.store.money import LedgerEntry, Refund
from webapp.store.registrations import Registration, Request
from webapp.store.slips import Slip, live_slip


def undo_acceptance(actor: Actor, registration: Registration, reason: str) -> None:
    """Make an accepted registration an undecided application again.

    Its code is not given to anybody else, and comes back if it is accepted again.
    """
    with perform(Act.UNDO_ACCEPTANCE, actor, registration, reason):
        if registration.status is not Status.ACCEPTED or registration.disqualified:
            raise Refused("Only an acceptance that stands can be taken back.")
        if live_slip(registration):
            check_replaceable(registration)
        void_slip(registration)
        lapse_requests(registration.offering, Request.registration_id == registration.id)
        registration.status, registration.accepted_id = Status.APPLIED, None
        registration.papers_seen, registration.is_unaccepted = (), True
        tell(registration, Message("Your application awaits the desk's decision again."))


def reinstate(actor: Actor, registration: Registration, reason: str) -> None:
    with perform(Act.REINSTATE, actor, registration, reason):
        if registration.ended_by_council:
            raise Refused("Only the council can readmit an investor whom it has excluded.")
        if registration.merged_into_id:
            require(
                Act.REINSTATE, actor, db.session.get_one(Registration, registration.merged_into_id)
            )
        revive(registration, reason)


def revive(registration: Registration, reason: str) -> None:
    """Restore an ended registration as it was before, with its code, its money and its slip.

    A slip that was reported lost stays void, and the desk issues a new one.
    """
    if registration.is_standing:
        raise Refused("This has been undone already.")
    if count(Refund, Refund.registration_id == registration.id, Refund.state.not_in(STOPPED)):
        raise Refused("Some of this money has been refunded, or is in a refund batch.")
    moved = [db.session.get_one(LedgerEntry, each) for each in registration.moved_ids or ()]
    move_money([each for each in moved if each.stands], registration, reason)
    if registration.was_accepted:
        check_acceptable(registration, Application.of(registration), registration.proxy_consent)
        registration.accepted_id = registration.party.id_key
    if registration.voided_slip_id:
        slip = db.session.get_one(Slip, registration.voided_slip_id)
        if not slip.is_reported_lost:
            slip.move(slip_states.REVIVE)
    registration.status = Status.ACCEPTED if registration.was_accepted else Status.APPLIED
    registration.reason, registration.merged_into_id, registration.moved_ids = "", None, None
    registration.voided_slip_id = registration.ended_by_council = None
    tell(registration, Message("Your registration stands again."))
