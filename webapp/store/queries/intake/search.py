"""Finding investors by whatever the desk has in hand."""

import re
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from webapp.rules.registrations import bare_reference
from webapp.store.base import every
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.registrations import Registration
from webapp.store.slips import Slip
from webapp.vietnamese.codes import read_code
from webapp.vietnamese.identifiers import id_key
from webapp.vietnamese.text import fold

_PHONE = re.compile(r"(?:0(?=.{9,10}$)|\+84|\+)([1-9][0-9]{7,13})")


def in_scope(
    offering: Offering, agent_id: int | None, codes: Sequence[int] | None = None
) -> sa.ColumnElement[bool]:
    """Match the registrations that staff of `agent_id` may see. The organiser's staff see all."""
    here = Registration.offering_id == offering.id
    if codes is not None:
        here &= Registration.code.in_(codes)
    return here if agent_id is None else here & (Registration.agent_id == agent_id)


def registrations(offering: Offering, agent_id: int | None) -> sa.Select[Registration]:
    return (
        sa.select(Registration)
        .where(in_scope(offering, agent_id))
        .options(joinedload(Registration.party, innerjoin=True))
    )


def matching(offering: Offering, text: str) -> sa.ColumnElement[bool]:
    """Match the registrations that a search for `text` finds.

    The text is part of a name, accents aside, or a whole ID, code, reference, serial or phone.
    """
    key = id_key(read_code(text))
    parties = sa.select(Party.id).filter_by(offering_id=offering.id)
    ids = sa.select(Registration.id)
    found = [ids.where(Registration.party_id.in_(parties.filter_by(id_key=key)))] if key else []
    if (reference := bare_reference(key)).isdigit():
        found.append(ids.filter_by(reference=reference))
        found.append(sa.select(Slip.registration_id).filter_by(serial=key))
    else:
        named = parties.where(Party.folded_name.contains(fold(text), autoescape=True))
        found.append(ids.where(Registration.party_id.in_(named)))
    if dialled := _PHONE.fullmatch(re.sub(r"[\s.()-]", "", text)):
        digits: Any = Party.phone
        for mark in " .-()":
            digits = sa.func.replace(digits, mark, "")
        found.append(
            ids.where(Registration.party_id.in_(parties.where(digits.endswith(dialled[1]))))
        )
    if key.isdigit() and len(key) < 9:
        found.append(ids.filter_by(offering_id=offering.id, code=int(key)))
    return Registration.id.in_(sa.union_all(*(each.correlate(None) for each in found)))


def the_one(offerings: Sequence[Offering], text: str, agent_id: int | None) -> Registration | None:
    """Find the investor that `text` fits, in the first of the offerings where it fits anybody.

    Return None if it fits nobody, or more than one investor there.
    """
    for offering in offerings if text else ():
        if found := every(
            registrations(offering, agent_id).where(matching(offering, text)).limit(2)
        ):
            return found[0] if len(found) == 1 else None
    return None
