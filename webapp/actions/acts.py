"""The frame around every act: the permit, the transaction and the journal entry."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TypeVar

from blinker import Signal

from webapp.actions.invariants import check_refunds_are_covered
from webapp.actions.mail import tell_of_money_moved
from webapp.actions.permits import ORGANISER_ONLY, Act, why_not_now
from webapp.messages import Refused
from webapp.rules.appointments import roles_in_sale
from webapp.rules.roles import Role
from webapp.store import journal
from webapp.store.base import Row, db
from webapp.store.offerings import Offering
from webapp.store.queries.offering.appointments import admits_outsiders
from webapp.store.staff import Staff
from webapp.store.transactions import after_commit, transaction

R = TypeVar("R", bound=Row)

acted = Signal("Sent with the Act, once it is committed.")


@dataclass(frozen=True, slots=True)
class Actor:
    """Whoever acts, with their roles on the site or, after `within`, in one sale."""

    roles: frozenset[Role]
    staff_id: int | None = None
    agent_id: int | None = None  # set for an agent's staff, who reach only its own rows
    branch: str | None = None
    site_roles: frozenset[Role] | None = None  # set where `roles` are those in one sale

    @classmethod
    def of(cls, staff: Staff) -> "Actor":
        return cls(frozenset(staff.roles), staff.id, staff.agent_id, staff.branch)

    @property
    def is_outsider(self) -> bool:
        return Role.OUTSIDER in (self.site_roles or self.roles)

    def within(self, offering: Offering | None) -> "Actor":
        """Return this actor with the roles that they have in an offering, or else on the site."""
        held = self.site_roles or self.roles
        if offering is None or not (offering.appointed or self.is_outsider):
            return replace(self, roles=held, site_roles=None) if self.site_roles else self
        has_left = self.is_outsider and not admits_outsiders(offering)
        appointments = () if has_left else offering.appointments
        return replace(
            self, roles=roles_in_sale(appointments, self.staff_id, held), site_roles=held
        )

    def holds_role_for(self, act: Act) -> bool:
        barred = act in ORGANISER_ONLY and (self.agent_id is not None or self.is_outsider)
        return not barred and not self.roles.isdisjoint(act.roles)

    def reaches(self, row: object) -> bool:
        offering = offering_of(row)
        if self.agent_id is None:
            return bool(self.within(offering).roles)
        if offering and not (offering.announced_at and self.agent_id in offering.agent_ids):
            return False
        return getattr(row, "agent_id", self.agent_id) == self.agent_id

    def may(self, act: Act, offering: Offering | None = None) -> bool:
        if offering is None:
            return self.holds_role_for(act)
        return self.within(offering).holds_role_for(act) and not why_not_now(act, offering)


INVESTOR = Actor(frozenset({Role.INVESTOR}))
OPERATOR = Actor(frozenset({Role.ADMINISTRATOR}))  # whoever runs commands on the server


def offering_of(row: object) -> Offering | None:
    return row if isinstance(row, Offering) else getattr(row, "offering", None)


def require(act: Act, actor: Actor, row: Row | None = None) -> None:
    offering = offering_of(row)
    if not actor.within(offering).holds_role_for(act) or not actor.reaches(row):
        raise Refused("Your role does not allow this: %(act)s.", act=act)
    if offering and offering.erased_at and act is not Act.FREEZE:
        raise Refused("This offering's personal data has been erased. Nothing more can change.")
    if offering and (why := why_not_now(act, offering)):
        raise Refused(why)


@dataclass
class Deed:
    """An act in progress. The journal names `row` as its subject."""

    row: Row | None

    def creates(self, row: R) -> R:
        db.session.add(row)
        db.session.flush()
        self.row = row
        return row


@contextmanager
def perform(act: Act, actor: Actor, on: Row | None = None, reason: str = "") -> Iterator[Deed]:
    """Do one act: all of it, with its journal entry, or none of it.

    To do several as one, put them side by side in a `transaction()`.
    """
    with transaction():
        require(act, actor, on)
        deed = Deed(on)
        subject = on.subject if on else ""
        yield deed
        row = deed.row
        if row and row is not on:
            subject = row.subject
        if offering := offering_of(row):
            check_refunds_are_covered(offering)
        tell_of_money_moved()
        offering_id = row.id if isinstance(row, Offering) else getattr(row, "offering_id", None)
        journal.append(act, actor.staff_id, offering_id, subject, reason)
        after_commit(lambda: acted.send(act))


def time_received(
    actor: Actor, offering: Offering, stated: datetime | None, field: str = "received_at"
) -> datetime:
    """Return when something was received: the earlier time that staff state, or else now."""
    now = offering.now()
    if stated is None or actor.staff_id is None:
        return now
    if stated > now:
        raise Refused("This time is still to come. It is now %(now)s.", field=field, now=now)
    return stated


def desk_for(
    actor: Actor, offering: Offering, chosen: int | None, field: str = "agent_id"
) -> int | None:
    """Return the id of the agent at which to register an investor, or None for the organiser.

    Refuse the organiser's own desk if the offering registers through agents only.
    """
    if (agent_id := agent_for(actor, offering, chosen)) is None and not offering.has_own_desk:
        raise Refused("Investors register through agents only, so choose one.", field=field)
    return agent_id


def agent_for(actor: Actor, offering: Offering, chosen: int | None) -> int | None:
    """Return the id of the agent that the actor acts for, or None for the organiser.

    An agent's staff always act for their own agent. Others choose among the offering's agents.
    """
    agent_id = actor.agent_id or chosen
    if agent_id is not None and agent_id not in offering.agent_ids:
        raise Refused("Choose one of this offering's agents.", field="agent_id")
    return agent_id
