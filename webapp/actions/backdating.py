"""Recording entries made after a deadline with a time before it, for the council to see."""

from datetime import datetime

from webapp.actions.acts import Actor
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store.backdating import Backdating
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration

_NEED_A_REASON = (Act.SIGN_FOR, Act.TAKE_DEPOSIT)


def note_backdating(
    act: Act,
    actor: Actor,
    whose: Registration | Offering,
    at: datetime,
    deadline: datetime,
    why: str = "",
) -> None:
    """Record an entry as backdated if `at` meets a deadline that has already passed.

    Call this inside the act. `whose` is the registration, or the offering for a whole list.
    """
    offering, registration = (
        (whose, None) if isinstance(whose, Offering) else (whose.offering, whose)
    )
    if not at <= deadline < offering.now():
        return
    if not why and registration and act in _NEED_A_REASON:
        raise Refused(
            "The deadline passed at %(deadline)s. Say why this is entered only now: the council "
            "will see it.",
            field="why",
            deadline=deadline,
        )
    entry = Backdating(offering=offering, registration=registration, act=act, stated=at, reason=why)
    db.session.add(entry.assign({"entered_at": offering.now(), "entered_by_id": actor.staff_id}))
