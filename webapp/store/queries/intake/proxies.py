"""Checks for the term under which a person may act for one investor only."""

import sqlalchemy as sa

from webapp.rules.particulars import Particulars
from webapp.rules.registrations import Status
from webapp.store.base import count
from webapp.store.parties import Party
from webapp.store.registrations import Registration
from webapp.vietnamese.identifiers import id_key


def proxy_is_taken(registration: Registration, who: Particulars) -> bool:
    applies = registration.offering.conditions.sole_proxy and bool(who.proxy_id)
    return applies and _another(registration, Party.proxy_key == id_key(who.proxy_id))


def needs_consent(registration: Registration, who: Particulars) -> bool:
    own = id_key(who.id_number)
    acting = {id_key(who.proxy_id), id_key(who.representative_id)} - {""}
    in_both_roles = sa.or_(
        Party.id_key.in_(acting),
        Party.proxy_key.in_(acting | {own}),
        Party.representative_key.in_(acting | {own}),
    )
    return registration.offering.conditions.sole_proxy and _another(registration, in_both_roles)


def _another(registration: Registration, condition: sa.ColumnElement[bool]) -> bool:
    return (
        count(
            Registration,
            Registration.party_id == Party.id,
            Registration.offering_id == registration.offering_id,
            Registration.status == Status.ACCEPTED,
            Registration.id != registration.id,
            condition,
        )
        > 0
    )
