"""A larger quantity takes effect when its deposit is in. Until then the earlier one stands."""

from collections.abc import Iterable

from webapp.actions.mail import tell
from webapp.messages import Message
from webapp.rules import slip_states
from webapp.store.base import db
from webapp.store.registrations import Registration
from webapp.store.slips import can_change_slip, live_slip


def follow_deposits(registration_ids: Iterable[int]) -> None:
    """Switch each registration to its larger or earlier quantity, as its deposit now allows.

    Call this inside the act that changed the deposits. A switch voids the old slip, and the desk
    issues another.
    """
    for number in registration_ids:
        registration = db.session.get_one(Registration, number)
        is_covered = registration.deposit_paid >= (registration.asked_deposit or 0)
        lots = registration.asked_lots if is_covered else registration.earlier_lots
        if lots and lots != registration.lots and can_change_slip(registration):
            terms = registration.offering.terms
            registration.lots = lots
            registration.deposit_due = terms.deposit_for(lots * terms.lot_size)
            if slip := live_slip(registration):
                slip.move(slip_states.VOID)
            news = Message("Your quantity has changed with your deposit. Collect a new slip.")
            changed = Message("Your quantity has changed with your deposit.")
            tell(registration, news if registration.offering.has_slips else changed)
