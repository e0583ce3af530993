"""Publishing by two members of the council, where a sale's terms ask for that."""

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store.base import db
from webapp.store.offerings import Endorsement, Offering
from webapp.store.staff import Staff


def endorser(offering: Offering, what: str | None = None) -> Staff | None:
    """Return the member whose confirmation awaits a second, if they are still on the council.

    With `what`, only a confirmation of exactly that counts.
    """
    said = offering.endorsement
    if said is None or what not in (None, said.what):
        return None
    member = db.session.get_one(Staff, said.member_id)
    return member if member.active and Actor.of(member).may(Act.ENDORSE, offering) else None


def awaits_second(actor: Actor, offering: Offering, what: str) -> bool:
    """Tell whether publishing `what` must wait for another member.

    If it must, the actor's confirmation is stored as the first. Call this in the transaction that
    would publish, before that act.
    """
    if not offering.conditions.two_people:
        return False
    if first := endorser(offering, what):
        if first.id == actor.staff_id:
            raise Refused("You have confirmed this already. Another member must publish it.")
        return False
    assert actor.staff_id
    with perform(Act.ENDORSE, actor, offering):
        offering.endorsement = Endorsement(actor.staff_id, what)
    return True
