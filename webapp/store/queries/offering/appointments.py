"""The people behind a sale's appointments."""

from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from webapp.rules.appointments import (
    AFTER_THE_END,
    Appointment,
    Capacity,
    members_of,
    roles_in_sale,
)
from webapp.rules.roles import Role
from webapp.store.base import db, every
from webapp.store.offerings import Offering, Witnesses
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.ledger import transfers_to_owner
from webapp.store.site import the_site
from webapp.store.staff import Staff


class Appointee(NamedTuple):
    appointment: Appointment
    member: Staff

    @property
    def firm(self) -> str:
        return self.member.firm or the_site().organiser

    @property
    def line(self) -> str:
        """The name, a comma and the position, as the minutes list a person."""
        post = f"{self.appointment.position} {self.firm}".strip()
        return f"{self.member.name}, {post}"


def appointees(offering: Offering, body: Role | None = None) -> list[Appointee]:
    """List everybody whom the sale appoints, or one body's members with the chair first."""
    chosen = members_of(offering.appointments, body) if body else offering.appointments
    return [Appointee(each, db.session.get_one(Staff, each.member_id)) for each in chosen]


def attendance_of(offering: Offering, body: Role) -> str:
    """List a body's members one a line, as its minutes start from."""
    return "\n".join(
        each.line + ", Chủ tịch Hội đồng" * each.appointment.chairs(body)
        for each in appointees(offering, body)
    )


def witnesses_of(offering: Offering) -> Witnesses:
    """Name the first person appointed for the organiser, for the owner and for the company."""
    everybody = appointees(offering)
    found = {
        each.appointment.capacity: each.line
        for each in reversed(everybody)
        if each.appointment.roles != (Role.CLERK,)
    }
    delegates = (each.line for each in everybody if Role.OWNER in each.appointment.roles)
    return Witnesses(
        for_organiser=found.get(Capacity.ORGANISER, ""),
        for_owner=found.get(Capacity.OWNER) or next(delegates, ""),
        for_company=found.get(Capacity.ISSUER, ""),
    )


def roles_of(member: Staff, offering: Offering) -> frozenset[Role]:
    return roles_in_sale(offering.appointments, member.id, set(member.roles))


def outsiders_leave_at(offering: Offering) -> datetime | None:
    """Return when outsiders lose a sale, which is known once it has ended and its owner is paid."""
    if offering.ended_at is None or offering.review_since or books_of(offering).owed_to_owner:
        return None
    paid_at = (each.at for each in transfers_to_owner(offering))
    return max([offering.ended_at, *paid_at]) + AFTER_THE_END


def admits_outsiders(offering: Offering) -> bool:
    return (leave_at := outsiders_leave_at(offering)) is None or offering.now() < leave_at


def is_still_appointed(outsider: Staff) -> bool:
    """Tell whether an outsider has a place in any sale that has not ended for them."""
    asking = sa.select(Offering).where(Offering.appointed.is_not(None))
    return any(roles_of(outsider, each) and admits_outsiders(each) for each in every(asking))
