"""Whom a sale appoints, and the roles that people then have in it."""

from collections.abc import Sequence, Set
from datetime import timedelta
from typing import Any, NamedTuple

from webapp.messages import N_, Labelled, Message
from webapp.rules.roles import Role

BODIES = (Role.COUNCIL, Role.VETTING, Role.CLERK)
# How long outsiders still reach a sale, once it has ended and its owner has been paid.
AFTER_THE_END = timedelta(days=30)


class Capacity(Labelled):
    CHAIR = "chair", N_("Chair")
    OWNER = "owner", N_("For the owner")
    ISSUER = "issuer", N_("For the company")
    ADVISER = "adviser", N_("For the adviser")
    ORGANISER = "organiser", N_("For the organiser")


class Appointment(NamedTuple):
    """One person's place in a sale."""

    member_id: int
    roles: tuple[Role, ...]  # some of `BODIES`, and `Role.OWNER` for the owner's delegate
    capacity: Capacity
    position: str = ""  # as papers print it after the name

    def chairs(self, body: Role) -> bool:
        return self.capacity is Capacity.CHAIR and body in self.roles


Appointments = Sequence[Appointment]


def read_appointment(data: Sequence[Any]) -> Appointment:
    member_id, roles, capacity, position = data
    return Appointment(member_id, tuple(map(Role, roles)), Capacity(capacity), position)


def members_of(appointments: Appointments, body: Role) -> list[Appointment]:
    """List those who are appointed to a body, with its chair first."""
    members = (each for each in appointments if body in each.roles)
    return sorted(members, key=lambda each: list(Capacity).index(each.capacity))


def roles_in_sale(
    appointments: Appointments, member_id: int | None, site_roles: Set[Role]
) -> frozenset[Role]:
    """Return somebody's roles in one sale.

    A body that has appointed members is theirs alone. The organiser's own staff must also hold
    that role on the site, so that an organiser cannot give itself what the administrator has not.
    """
    given = {role for each in appointments if each.member_id == member_id for role in each.roles}
    if Role.OUTSIDER in site_roles:
        return frozenset(given)
    taken = {role for each in appointments for role in each.roles}
    return frozenset((site_roles - (taken - given)) | (given & {Role.OWNER}))


def with_change(
    appointments: Appointments, member_id: int, new: Appointment | None
) -> tuple[Appointment, ...]:
    """Return the appointments with this member's replaced by `new`, or ended if that is None."""
    by_member: dict[int, Appointment | None] = {each.member_id: each for each in appointments}
    return tuple(filter(None, (by_member | {member_id: new}).values()))


def faults_of_change(
    before: Appointments, after: Appointments, *, is_announced: bool, two_people: bool = False
) -> dict[str, Message]:
    """Return, by field, why the appointments cannot change like this."""
    for body in BODIES:
        if sum(each.chairs(body) for each in after) > 1:
            return {"capacity": Message("%(body)s: somebody else is the chair.", body=body)}
        if is_announced and members_of(before, body) and not members_of(after, body):
            why = Message(
                "%(body)s: nobody would be left, so everybody with that role could act in this "
                "sale. Appoint the successor first.",
                body=body,
            )
            return {"roles": why}
    pairs = {Role.CLERK: Message("Keying takes two clerks. Appoint the successor first.")}
    if two_people:
        pairs[Role.COUNCIL] = Message("Publishing takes two members. Appoint the successor first.")
    for body, why in pairs.items():
        if is_announced and len(members_of(after, body)) == 1 < len(members_of(before, body)):
            return {"roles": why}
    return {}
