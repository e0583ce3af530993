"""An agent signs off its list of investors, shares and deposits."""

import hashlib

from webapp.actions.acts import Actor, agent_for, perform
from webapp.actions.fingerprints import Item, Shown, items
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules.agents import ListTotals
from webapp.store.offerings import Offering
from webapp.store.queries.intake.sign_offs import changes_since, list_of
from webapp.store.sign_offs import SignOff, latest_sign_off
from webapp.store.site import Agent


def sign_off(actor: Actor, offering: Offering, agent: Agent, signer: str) -> SignOff:
    """Keep the agent's list as it stands. The organiser's desk may record an agent's signature."""
    with perform(Act.SIGN_OFF, actor, offering) as deed:
        if agent_for(actor, offering, agent.id) != agent.id:
            raise Refused("Choose one of this offering's agents.")
        listed, earlier = list_of(offering, agent), latest_sign_off(offering, agent)
        if earlier and earlier.signer == signer and not changes_since(earlier, listed):
            raise Refused("Nothing has changed since the last sign-off.")
        signed = SignOff(offering=offering, agent=agent, signer=signer, listed=listed)
        signed.number, signed.at = earlier.number + 1 if earlier else 1, offering.now()
        return deed.creates(signed)


def list_shown(offering: Offering, agent: Agent) -> Shown:
    listed = list_of(offering, agent)
    totals = ListTotals.of(listed, offering.terms.lot_size)
    rows = hashlib.sha256(repr(listed).encode()).hexdigest()
    return items(
        Item(Message("Number of investors"), totals.investors),
        Item(Message("Shares registered"), totals.shares),
        Item(Message("Deposits"), totals.deposits),
        Item(Message("some investors' figures"), rows, is_opaque=True),
    )
