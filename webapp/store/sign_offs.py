"""The lists that agents have signed off."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.rules.agents import Listed, ListTotals
from webapp.store.base import Personal, first, tuple_of
from webapp.store.offerings import Offering, OfferingRow
from webapp.store.site import Agent


class SignOff(OfferingRow):
    """An agent's list as it stood when it was signed. A later sign-off supersedes it."""

    __tablename__ = "sign_offs"
    __table_args__ = (sa.Index(None, "offering_id", "agent_id"),)

    agent_id: Mapped[int] = mapped_column(sa.ForeignKey("agents.id"))
    number: Mapped[int]  # 1 for the agent's first in this sale
    signer: Mapped[Personal]
    at: Mapped[datetime]
    listed: Mapped[tuple[Listed, ...]] = mapped_column(tuple_of(Listed._make))

    agent: Mapped[Agent] = relationship()

    @property
    def subject(self) -> str:
        return f"#{self.agent_id}/{self.number}"

    @property
    def totals(self) -> ListTotals:
        return ListTotals.of(self.listed, self.offering.terms.lot_size)


def latest_sign_off(offering: Offering, agent: Agent) -> SignOff | None:
    return first(SignOff.of(offering).filter_by(agent_id=agent.id).order_by(SignOff.id.desc()))
