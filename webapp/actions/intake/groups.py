"""Linking the registrations of related persons, whose shares count together."""

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform, require
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store.base import first
from webapp.store.bulk import set_many
from webapp.store.registrations import Registration


def relate(actor: Actor, registration: Registration, other: Registration | None) -> None:
    """Join two registrations' groups into one, or with None take this one out of its group."""
    with perform(Act.RELATE, actor, registration, other.reference if other else ""):
        if other is None:
            registration.group_id = None
            return
        require(Act.RELATE, actor, other)
        if other is registration or other.offering is not registration.offering:
            raise Refused("Choose another registration of this sale.", field="other")
        here = sa.select(Registration.id).filter_by(offering_id=registration.offering_id)
        highest = first(here.with_only_columns(sa.func.max(Registration.group_id))) or 0
        groups = [each.group_id for each in (registration, other) if each.group_id]
        members = Registration.id.in_([registration.id, other.id]) | Registration.group_id.in_(
            groups
        )
        set_many(Registration, here.where(members), group_id=min(groups, default=highest + 1))
