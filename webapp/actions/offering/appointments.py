"""Appointing a sale's council, vetting council, clerks and owner's delegate."""

from dataclasses import replace

from webapp.actions import announcing, second_person
from webapp.actions.acts import Actor, perform, require
from webapp.actions.offering.key_holders import holder_for
from webapp.actions.offering.notices import editing
from webapp.actions.permits import Act
from webapp.documents.wording import vietnamese
from webapp.messages import Message, Refused, refuse_if_any
from webapp.rules.appointments import BODIES, Appointment, faults_of_change, with_change
from webapp.rules.roles import Role
from webapp.store.approvals import Approval, Matter
from webapp.store.issued_papers import PaperKind
from webapp.store.offerings import Offering
from webapp.store.staff import Staff
from webapp.store.transactions import transaction


def appoint(
    actor: Actor,
    offering: Offering,
    member: Staff,
    appointment: Appointment | None,
    reason: str = "",
    *,
    approved: bool = False,
) -> Approval | None:
    """Give a member this appointment in place of any other, or end theirs if it is None.

    Once the sale is announced a second person must approve, and that request is returned.
    """
    with transaction():
        require(Act.APPOINT, actor, offering)
        if appointment:
            _check_fit(member, appointment)
        before, is_announced = offering.appointments, offering.announced_at is not None
        if (after := with_change(before, member.id, appointment)) == before:
            raise Refused("Nothing has been changed.")
        is_council = appointment and Role.COUNCIL in appointment.roles
        if not is_council and holder_for(Actor.of(member), offering) and not offering.opened_at:
            raise Refused("This member holds a key. Choose other key holders first.")
        two = offering.conditions.two_people
        refuse_if_any(faults_of_change(before, after, is_announced=is_announced, two_people=two))
        if is_announced and not approved:
            return second_person.ask(
                actor, Matter.APPOINTMENT, member, reason, offering, appointment=appointment
            )
        place = vietnamese(appointment.roles if appointment else Message("End the appointment"))
        with perform(Act.APPOINT, actor, offering, f"{member.username}: {place}. {reason}".strip()):
            offering.appointed = after
            if is_announced:
                announcing.issue_one(offering, PaperKind.APPOINTMENT)
        return None


def _check_fit(member: Staff, appointment: Appointment) -> None:
    if member.agent_id or not member.active:
        raise Refused("An agent's staff, or a disabled account, cannot be appointed.")
    lacking = [role for role in BODIES if role in appointment.roles and role not in member.roles]
    if lacking and not member.is_outsider:
        raise Refused(
            "The administrator must first give %(name)s these roles: %(roles)s.",
            field="roles",
            name=member.name,
            roles=lacking,
        )
    if appointment.roles == (Role.OWNER,) and appointment.chairs(Role.OWNER):
        raise Refused("Only a member of a council can chair it.", field="capacity")


def ask_for_two_people(actor: Actor, offering: Offering, notice: str = "", *, wanted: bool) -> None:
    """Set whether publishing, and paying the owner, each take two people."""
    with editing(actor, offering, notice):
        if offering.announced_at and offering.conditions.two_people and not wanted:
            raise Refused("Once the sale is announced, this term cannot be turned off.")
        offering.conditions = replace(offering.conditions, two_people=wanted)
