"""Issuing slips. An eligible investor holds exactly one live slip; a replaced one stays void."""

from collections.abc import Sequence

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform
from webapp.actions.mail import tell_all
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules import slip_states
from webapp.rules.registrations import Status
from webapp.store.base import db, every
from webapp.store.bulk import insert_many, unused_codes
from webapp.store.offerings import Offering
from webapp.store.queries.intake.queues import AWAITS_SLIP
from webapp.store.queries.intake.search import in_scope
from webapp.store.registrations import Registration
from webapp.store.slips import SERIAL_DIGITS, Slip, live_slip

ENVELOPE_IN = Message(
    "The envelope has been signed for, so the slip and what is printed on it must stay."
)


def issue_slip(actor: Actor, registration: Registration) -> Slip:
    with perform(Act.ISSUE_SLIP, actor, registration):
        if live_slip(registration):
            raise Refused("This investor already holds a slip.")
        if registration.status is not Status.ACCEPTED or registration.disqualified:
            raise Refused("Only an accepted investor who is not disqualified gets a slip.")
        if not registration.eligible:
            short = registration.deposit_due - registration.deposit_paid
            raise Refused("The deposit is %(short)s đồng short.", short=short)
        return db.session.get_one(Slip, issue(registration.offering, [registration.id])[0])


def issue_all(actor: Actor, offering: Offering, codes: Sequence[int] | None = None) -> int:
    """Issue a slip to each of this desk's eligible investors who has none, or to those named."""
    with perform(Act.ISSUE_SLIP, actor, offering):
        waiting = sa.select(Registration.id).where(
            in_scope(offering, actor.agent_id, codes), AWAITS_SLIP
        )
        return len(issue(offering, every(waiting.order_by(Registration.code))))


def issue(
    offering: Offering, registration_ids: Sequence[int], sitting_id: int | None = None
) -> range:
    serials = unused_codes(Slip.serial, SERIAL_DIGITS, len(registration_ids))
    common = {"offering_id": offering.id, "issued_at": offering.now(), "sitting_id": sitting_id}
    pairs = zip(registration_ids, serials, strict=True)
    tell_all(offering, Message("Your bid slip is ready at the desk."), registration_ids)
    return insert_many(Slip, [common | {"registration_id": n, "serial": s} for n, s in pairs])


def void_slip(registration: Registration) -> None:
    if slip := live_slip(registration):
        slip.move(slip_states.VOID)


def replace_slip(registration: Registration) -> None:
    void_slip(registration)
    if registration.may_bid:
        issue(registration.offering, [registration.id])


def check_replaceable(registration: Registration) -> Slip:
    """Return the investor's live slip, or refuse if there is none in their hands."""
    if (slip := live_slip(registration)) is None:
        raise Refused("No slip has been issued yet.")
    if slip.is_online:
        raise Refused("A sealed bid is in. The investor must withdraw it before this can change.")
    if not slip.is_in_hand:
        raise Refused(ENVELOPE_IN)
    return slip
