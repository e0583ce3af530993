"""The agents that take registrations."""

import sqlalchemy as sa

from webapp.actions import announcing, issuing
from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store.base import first
from webapp.store.site import Agent
from webapp.vietnamese.contacts import is_email


def save_agent(actor: Actor, agent: Agent | None, **values: str) -> Agent:
    issuing.freeze_all()
    with perform(Act.EDIT_AGENT, actor, agent) as deed:
        if first(sa.select(Agent).filter_by(name=values["name"])) not in (None, agent):
            raise Refused("Another agent has this name.", field="name")
        code, email = values.get("code"), values.get("email")
        if code and first(sa.select(Agent).filter_by(code=code)) not in (None, agent):
            raise Refused("Another agent has this code.", field="code")
        if email and not is_email(email):
            raise Refused("Enter an address like ten@example.com.", field="email")
        saved = deed.creates((agent or Agent()).assign(values))
        announcing.follow_site_change()
        return saved
