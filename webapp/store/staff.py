"""Staff, their roles and their sign-ins."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, column_property, mapped_column, relationship

from webapp.rules.roles import Role
from webapp.store.base import Base, Row, Text, tuple_of
from webapp.store.site import Agent, Site


class Staff(Row):
    __tablename__ = "staff"

    username: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    roles: Mapped[tuple[Role, ...]] = mapped_column(tuple_of(Role))
    agent_id: Mapped[int | None] = mapped_column(sa.ForeignKey("agents.id"))
    branch: Mapped[str | None]  # the name of one of that agent's branches
    firm: Mapped[str | None]  # set for an outsider
    # An outsider's one-time link, until they have chosen a password with it.
    invitation_hash: Mapped[str | None]
    invited_until: Mapped[datetime | None]
    active: Mapped[bool] = mapped_column(default=True)
    password_hash: Mapped[str]
    totp_secret: Mapped[Text]
    totp_last_step: Mapped[int] = mapped_column(default=0)  # a code is good only once
    recovery_hashes: Mapped[tuple[str, ...]] = mapped_column(tuple_of(str), default=())

    agent: Mapped[Agent | None] = relationship()

    @property
    def subject(self) -> str:
        return f"#{self.id}"

    @property
    def is_outsider(self) -> bool:
        return Role.OUTSIDER in self.roles


class SignIn(Base):
    """One signed-in browser. Deleting the row signs it out."""

    __tablename__ = "sign_ins"

    token_hash: Mapped[str] = mapped_column(primary_key=True)
    staff_id: Mapped[int] = mapped_column(sa.ForeignKey("staff.id"), index=True)
    started_at: Mapped[datetime]
    seen_at: Mapped[datetime]

    staff: Mapped[Staff] = relationship(lazy="joined", innerjoin=True)
    # Read with the sign-in, so that guarding a request takes one query.
    totp_required: Mapped[bool] = column_property(sa.select(Site.totp_required).scalar_subquery())
