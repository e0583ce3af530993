"""Finding several applications by the same person."""

import sqlalchemy as sa

from webapp.store.base import every
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.registrations import Registration


def applications_by(offering: Offering, *id_keys: str | None) -> list[Registration]:
    """List the applications that have any of these IDs as their present or former ID.

    Only applications that stand or hold money are listed.
    """
    if not (keys := [key for key in id_keys if key]):
        return []
    ids = sa.select(Registration.id)
    parties = sa.select(Party.id).filter_by(offering_id=offering.id).where(Party.id_key.in_(keys))
    found = (
        ids.where(Registration.party_id.in_(parties)),
        ids.where(Registration.offering_id == offering.id, Registration.former_id.in_(keys)),
    )
    theirs = Registration.id.in_(sa.union_all(*(each.correlate(None) for each in found)))
    matters = Registration.is_standing | (Registration.held > 0)
    return every(sa.select(Registration).where(theirs, matters).order_by(Registration.id))


def duplicates_of(registration: Registration) -> list[Registration]:
    ids = registration.party.id_key, registration.former_id
    return [
        each for each in applications_by(registration.offering, *ids) if each is not registration
    ]
