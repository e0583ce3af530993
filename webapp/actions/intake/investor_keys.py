"""An investor has no account: a reference says who they are, and a private key proves it."""

import hmac

from webapp.actions.acts import Actor, perform
from webapp.actions.mail import tell
from webapp.actions.permits import Act
from webapp.actions.site.passwords import hash_secret
from webapp.messages import Message, Refused
from webapp.store.base import one_with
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
        tell(
            holder, Message("Your key has been replaced at the desk. The old one no longer works.")
        )
