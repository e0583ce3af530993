"""Envelopes: signed for at a desk, found after going missing, or kept sealed."""

from datetime import datetime

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform, time_received
from webapp.actions.backdating import note_backdating
from webapp.actions.intake.acceptance import lapse_requests
from webapp.actions.mail import tell
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules import slip_states
from webapp.rules.registrations import RequestKind
from webapp.rules.slip_states import TO_BE_OPENED, WITH_CLERKS, SlipState
from webapp.store.offerings import Offering
from webapp.store.queries.session.tallies import attendance
from webapp.store.registrations import Registration, Request
from webapp.store.slips import Channel, Slip, move_slips


def sign_for(
    actor: Actor,
    slip: Slip,
    channel: Channel,
    received_at: datetime | None = None,
    why: str = "",
    *,
    for_agent: bool = False,
) -> None:
    """Record that a slip's envelope was handed in.

    The time that counts is when the envelope was signed for, not when this is typed. It is with
    the actor's desk, unless `for_agent` says that the organiser is typing for the investor's agent.
    """
    with perform(Act.SIGN_FOR, actor, slip, why):
        if slip.state is not SlipState.ISSUED:
            raise Refused("This slip cannot be signed for: %(state)s.", state=slip.state)
        offering = slip.offering
        _check_at_the_counter(actor, slip)
        if channel is Channel.POST and not slip.may_be_posted:
            raise Refused("This slip is taken by hand only.", field="channel")
        at = time_received(actor, offering, received_at)
        if at < slip.issued_at.replace(second=0):
            raise Refused("The slip was issued at %(at)s.", field="received_at", at=slip.issued_at)
        slip.signed_for_at, slip.channel, slip.signed_by_id = at, channel, actor.staff_id
        slip.branch = actor.branch
        slip.at_organiser = True if slip.agent_id and not (actor.agent_id or for_agent) else None
        slip.move(slip_states.SIGN_FOR)
        note_backdating(Act.SIGN_FOR, actor, slip.registration, at, slip.deadline, why)
        registration = slip.registration  # the quantity on this slip is now the one that counts
        registration.earlier_lots = registration.asked_lots = registration.asked_deposit = None
        for_a_slip = Request.kind.in_([RequestKind.LOST_SLIP, RequestKind.DAMAGED_SLIP])
        lapse_requests(offering, Request.registration_id == slip.registration_id, for_a_slip)
        news = Message("Your envelope was recorded at %(at)s: %(state)s.", at=at, state=slip.state)
        tell(slip.registration, news)


def _check_at_the_counter(actor: Actor, slip: Slip) -> None:
    if not slip.is_before_opening:
        raise Refused("This slip's sitting has been opened.")
    if slip.sitting and actor.agent_id:
        raise Refused("A second envelope is handed in at the organiser's own desk.")


def undo_signing(actor: Actor, slip: Slip, reason: str) -> None:
    """Withdraw an envelope's record that names the wrong investor or the wrong time."""
    with perform(Act.UNDO_SIGNING, actor, slip, reason):
        _check_at_the_counter(actor, slip)
        if slip.state not in (SlipState.RECEIVED, SlipState.LATE) or slip.box_id:
            raise Refused("Only an envelope that is not in a sealed box can be withdrawn.")
        slip.move(slip_states.UNDO_SIGNING)
        slip.signed_for_at = slip.channel = slip.signed_by_id = None
        slip.branch = slip.at_organiser = None
        tell(slip.registration, Message("The record of your envelope was withdrawn as a mistake."))


def mark_found(actor: Actor, slip: Slip, reason: str) -> None:
    """Record a missing envelope as found. Once the session is open, the council rules instead."""
    with perform(Act.FIND_ENVELOPE, actor, slip, reason):
        if slip.state is not SlipState.MISSING:
            raise Refused("This envelope is not listed as missing.")
        slip.move(slip_states.FIND)


def set_aside_what_stays_sealed(offering: Offering) -> None:
    """Set aside, unopened, the envelopes of investors who may not bid.

    Without a quorum, also set aside every envelope that is with the clerks.
    """
    sealed = Slip.state.in_(TO_BE_OPENED) & ~Registration.may_bid
    failure = attendance(offering).failure
    if not offering.is_published:  # a review changes nothing in public until it is confirmed
        offering.failure = failure
    if failure:
        sealed |= Slip.state.in_([*WITH_CLERKS, SlipState.ONLINE])
    ids = sa.select(Slip.id).join(Registration).where(Slip.offering_id == offering.id, sealed)
    move_slips(ids, slip_states.SET_ASIDE, confirmed_at=None)
