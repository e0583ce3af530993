"""Recording that an offer's money has been released from escrow."""

from webapp.actions.acts import Actor, perform
from webapp.actions.mail import tell_agents, tell_all
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.store.base import every
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration


def release(actor: Actor, offering: Offering, paper: str) -> None:
    """Let refunds and the transfer to the issuer go. `paper` names what allows it."""
    with perform(Act.RELEASE, actor, offering, paper):
        if not offering.is_in_escrow:
            raise Refused("No money of this sale is waiting in escrow.")
        offering.escrow_released_at = offering.now()
        news = Message("The money has been released from escrow, and refunds can be paid.")
        owed = Registration.of(offering).where(Registration.held > 0)
        tell_all(offering, news, every(owed.with_only_columns(Registration.id)))
        tell_agents(offering, news)


def undo_release(actor: Actor, offering: Offering, reason: str) -> None:
    with perform(Act.UNDO_RELEASE, actor, offering, reason):
        if offering.escrow_released_at is None:
            raise Refused("This has been undone already.")
        offering.escrow_released_at = None
