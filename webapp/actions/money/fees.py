"""Setting the organiser's fee for a sale."""

from webapp.actions import announcing, second_person
from webapp.actions.acts import Actor, perform, require
from webapp.actions.permits import Act
from webapp.messages import Refused, refuse_if_any
from webapp.rules.money.fees import Tariff, faults_of
from webapp.store.approvals import Approval, Matter
from webapp.store.offerings import Offering
from webapp.store.transactions import transaction


def set_fee(
    actor: Actor,
    offering: Offering,
    tariff: Tariff | None,
    reason: str = "",
    *,
    approved: bool = False,
) -> Approval | None:
    """Set the fee, or with None charge none.

    Once the sale is announced a second person must approve, and that request is returned.
    """
    refuse_if_any(faults_of(tariff) if tariff else {})
    with transaction():
        require(Act.SET_FEE, actor, offering)
        if tariff == offering.tariff:
            raise Refused("Nothing has been changed.")
        if offering.announced_at and not approved:
            wanted = tariff and tariff._asdict()
            return second_person.ask(actor, Matter.FEE, offering, reason, offering, tariff=wanted)
        with perform(Act.SET_FEE, actor, offering, reason):
            offering.tariff = tariff
            announcing.follow_change(offering)
        return None
