"""The list of the people who may register."""

from typing import NamedTuple

import sqlalchemy as sa

from webapp.messages import Message, Refused
from webapp.rules.particulars import Particulars
from webapp.rules.terms import Admission
from webapp.store.base import db, every, first, mapping
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.registrations import Registration
from webapp.store.vetting import Invitee
from webapp.vietnamese.identifiers import id_key


class Participant(NamedTuple):
    code: str
    who: Particulars


def code_key(code: str) -> str:
    """Normalise an investor code, so that `0012` and `12` are the same."""
    return id_key(code).lstrip("0") or "0"


def admission_fault(offering: Offering, id_number: str, code: str | None) -> Message | None:
    """Return why this ID may not register, or None if it may.

    The public must give the code too, so that nobody learns who is listed by trying IDs.
    """
    if offering.conditions.admission is Admission.ANYONE:
        return None
    query = Invitee.of(offering).where(Invitee.party_id.in_(parties_with(offering, id_number)))
    if first(query if code is None else query.filter_by(code=code_key(code))):
        return None
    return not_admitted(offering, with_code=code is not None)


def not_admitted(offering: Offering, *, with_code: bool) -> Message:
    if not with_code:
        return Message("This ID is not on the list: %(who)s.", who=offering.conditions.admission)
    if offering.is_vetted:
        return Message("No approved dossier has this reference and this ID number.")
    return Message("No participant in the earlier auction has this code and this ID number.")


def parties_with(offering: Offering, id_number: str) -> sa.Select[int]:
    return sa.select(Party.id).filter_by(offering_id=offering.id, id_key=id_key(id_number))


def listed_names(offering: Offering, id_number: str) -> list[str]:
    """Give the names under which an ID is on the list."""
    names = parties_with(offering, id_number).with_only_columns(Party.name)
    return every(names.join(Invitee, Invitee.party_id == Party.id))


def listed(offering: Offering) -> dict[str, str]:
    """Map each invitee's code to their normalised ID number."""
    query = sa.select(Invitee.code, Party.id_key).join(Party)
    return mapping(query.where(Invitee.offering_id == offering.id))


def participants_of(earlier: Offering) -> list[Participant]:
    """List the investors who were eligible, and not disqualified, in an earlier offering here."""
    if not earlier.is_published or earlier.erased_at:
        raise Refused("Choose an offering with a published result.", field="earlier")
    rows = db.session.execute(
        sa.select(Registration.code, Party.name, Party.id_number, Party.address, Party.email)
        .join(Party)
        .where(Registration.offering_id == earlier.id, Registration.may_bid)
        .order_by(Registration.code)
    )
    return [
        Participant(str(code), Particulars(name, number, address=address, email=email))
        for code, name, number, address, email in rows
    ]
