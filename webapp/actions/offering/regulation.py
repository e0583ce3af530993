"""The organiser's own words in a sale's regulation, and a regulation that it brings itself."""

import secrets

from webapp.actions import issuing
from webapp.actions.acts import Actor
from webapp.actions.files import Attachment, attach
from webapp.actions.offering.notices import editing
from webapp.documents.offering.regulation.composing import Regulation
from webapp.messages import Refused
from webapp.rules.clauses import filled
from webapp.rules.profile import Profile
from webapp.store.base import db
from webapp.store.bulk import delete_many
from webapp.store.issued_papers import PaperKind
from webapp.store.offerings import File, Offering, Purpose
from webapp.store.wordings import Wording, wordings_of


def edit_profile(actor: Actor, offering: Offering, profile: Profile, notice: str = "") -> None:
    with editing(actor, offering, notice):
        offering.given_profile = profile


def reword(
    actor: Actor,
    offering: Offering,
    key: str | None,
    title: str,
    text: str,
    *,
    after: str = "",
    for_later_sales: bool = False,
    notice: str = "",
) -> None:
    """Give an article the organiser's words, which counts as checking them against the site's.

    With no key a new article is added, after the site's article with the key `after`.
    """
    with editing(actor, offering, notice):
        regulation = Regulation(offering)
        if unknown := regulation.unknown_fields(text):
            raise Refused("There is no such field: %(names)s.", field="text", names=unknown)
        if (article := regulation.article(key or "")) is None and key:
            raise Refused("This sale's regulation has no such article.")
        if not filled(text.splitlines(), regulation.values):
            raise Refused(
                "Every line has an empty field, so nothing would be printed.", field="text"
            )
        if article and (outdated := regulation.outdated_figures(article.slot, text)):
            raise Refused(
                "Your wording still has %(figures)s from the earlier terms. Use the field instead.",
                field="text",
                figures=outdated,
            )
        own = (article and article.slot.own) or Wording(
            offering=offering, key=key or f"own-{secrets.token_hex(4)}", after=""
        )
        own.title, own.text, own.after = title, text, after or own.after
        own.basis = regulation.basis_of(article.slot) if article else {"lines": [], "values": {}}
        db.session.add(own)
        if for_later_sales:
            _drop(None, own.key)
            db.session.add(own.copied_to(None))
        db.session.flush()


def drop_wording(
    actor: Actor, offering: Offering, key: str, *, for_later_sales: bool = False, notice: str = ""
) -> None:
    """Go back to the site's wording of an article, or take out one that was added."""
    with editing(actor, offering, notice):
        _drop(offering, key)
        if for_later_sales:
            _drop(None, key)


def _drop(offering: Offering | None, key: str) -> None:
    if own := wordings_of(offering).get(key):
        db.session.delete(own)
        db.session.flush()


def start_wordings(offering: Offering, earlier: Offering | None = None) -> None:
    """Give a new sale the house text, and over it the wording of the sale that it comes from."""
    inherited = wordings_of(None) | (wordings_of(earlier) if earlier else {})
    db.session.add_all(each.copied_to(offering) for each in inherited.values())


def attach_own(actor: Actor, offering: Offering, upload: Attachment, notice: str = "") -> None:
    """Put the organiser's own regulation in force. An announced sale keeps its earlier ones."""
    if not upload.content.startswith(b"%PDF-"):
        raise Refused("The regulation must be a PDF file.", field="files")
    with editing(actor, offering, notice):
        if not offering.announced_at:
            _delete_own(offering)
        attach(offering, Purpose.REGULATION, upload)
        issuing.supersede(
            offering, PaperKind.REGULATION, PaperKind.CONSOLIDATED, PaperKind.AMENDMENT
        )


def drop_own(actor: Actor, offering: Offering) -> None:
    if offering.announced_at:
        raise Refused("Investors rely on this regulation. It can only be replaced by another file.")
    with editing(actor, offering, ""):
        _delete_own(offering)


def _delete_own(offering: Offering) -> None:
    delete_many(File, File.offering_id == offering.id, File.purpose == Purpose.REGULATION)
