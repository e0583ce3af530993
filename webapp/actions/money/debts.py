"""Closing a debt that will not be paid, so that its sale can end."""

from webapp.actions import second_person
from webapp.actions.acts import Actor, perform, require
from webapp.actions.fingerprints import Changed
from webapp.actions.mail import tell
from webapp.actions.money import ledger
from webapp.actions.money.ledger import Posting
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules.money.movements import Movement
from webapp.store.approvals import Approval, Matter
from webapp.store.registrations import Registration
from webapp.store.transactions import transaction


def ask_to_waive(actor: Actor, debtor: Registration, how: Movement, reason: str) -> Approval:
    """Ask a second person to approve writing off a debt, or handing it to the owner."""
    with transaction():
        require(Act.WAIVE, actor, debtor)
        if not debtor.owed:
            raise Refused("Nobody owes anything here.")
        wanted = {"how": how.name, "amount": debtor.owed}
        return second_person.ask(actor, Matter.WAIVER, debtor, reason, debtor.offering, **wanted)


def waive(actor: Actor, debtor: Registration, how: Movement, amount: int, reason: str) -> None:
    """Close a debt as a second person has approved, if it is still the one that they saw."""
    with perform(Act.WAIVE, actor, debtor, reason):
        if debtor.owed != amount:
            said = Message(
                "The debt is now %(sum)s đồng. Turn this request down.", sum=debtor.owed or 0
            )
            raise Changed(said)
        ledger.post(debtor.offering, Posting(how, amount, debtor.offering.now(), debtor.id))
        tell(debtor, Message("A decision has been taken on what you owe."))
