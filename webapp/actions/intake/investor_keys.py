"""An investor has no account: a reference says who they are, and a private key proves it."""

import hmac
from collections.abc import Collection

import sqlalchemy as sa
from flask import current_app

from webapp.actions.acts import Actor, perform
from webapp.actions.mail import tell
from webapp.actions.permits import Act
from webapp.actions.site.passwords import hash_secret
from webapp.documents.streams import with_code_in
from webapp.messages import Message, Refused
from webapp.store.base import db, every, one_with
from webapp.store.bulk import update_many
from webapp.store.offerings import Offering
from webapp.store.queries.intake.search import in_scope
from webapp.store.registrations import Registration
from webapp.store.vetting import Dossier
from webapp.vietnamese.identifiers import id_key

DOSSIER_DIGITS = 8  # shorter than a registration's reference, so one sign-in form serves both
KEY_DIGITS = 16

Holder = Registration | Dossier


def holder_of(reference: str) -> Holder | None:
    if len(reference) == DOSSIER_DIGITS:
        return one_with(Dossier, reference=reference)
    return one_with(Registration, reference=reference)


def hash_key(reference: str, key: str) -> str:
    """Hash an investor's key, salted with their reference.

    The salt keeps one search through a stolen database from finding every key.
    """
    return hash_secret(f"{reference}:{key}")


def opens(key: str, holder: Holder) -> bool:
    return hmac.compare_digest(hash_key(holder.reference, key), holder.key_hash or "")


def renew_key(actor: Actor, holder: Holder, id_shown: str, key: str) -> None:
    """Replace a lost key, for someone who has shown the ID that the investor declared."""
    act = Act.RENEW_KEY if isinstance(holder, Registration) else Act.RENEW_DOSSIER_KEY
    with perform(act, actor, holder):
        if id_key(id_shown) != holder.party.id_key:
            raise Refused("This is not the investor's ID number.", field="id_number")
        holder.key_hash = hash_key(holder.reference, key)
        if isinstance(holder, Registration):
            holder.has_key_sheet = None
        tell(
            holder, Message("Your key has been replaced at the desk. The old one no longer works.")
        )


def issue_key_sheets(actor: Actor, offering: Offering, codes: Collection[int]) -> dict[int, str]:
    """Give a key to each of this desk's investors with these codes who has none.

    Return, by registration id, the keys of those and of the ones who got a key sheet earlier. No
    key is replaced, so a sheet that is printed again bears the same one.
    """
    chosen = in_scope(offering, actor.agent_id), with_code_in(codes)
    with perform(Act.ISSUE_KEYS, actor, offering):
        update_many(
            Registration,
            every(sa.select(Registration.id).where(*chosen, Registration.key_hash.is_(None))),
            lambda row: {
                "key_hash": hash_key(row["reference"], _key_on_sheet(row["reference"])),
                "has_key_sheet": True,
            },
        )
    query = sa.select(Registration.id, Registration.reference, Registration.key_hash)
    rows = db.session.execute(query.where(*chosen, Registration.has_key_sheet.is_(True)))
    # A key made under an earlier secret of the site still works, but cannot be printed again.
    return {
        number: key
        for number, reference, stored in rows
        if hash_key(reference, key := _key_on_sheet(reference)) == stored
    }


def _key_on_sheet(reference: str) -> str:
    secret = current_app.config["SECRET_KEY"].encode()
    derived = hmac.digest(secret, f"key sheet:{reference}".encode(), "sha256")
    return str(int.from_bytes(derived))[-KEY_DIGITS:]
