"""Telling investors of a change. The message joins the act's transaction, in the outbox.

An email never carries a key, a price or a sum: only what changed, and where to look.
"""

from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa
from flask_babel import force_locale

from webapp.i18n import LANGUAGES, say
from webapp.messages import Message
from webapp.settings import current_settings
from webapp.store import clock
from webapp.store.base import db
from webapp.store.bulk import batches
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.registrations import Registration
from webapp.store.site import the_site
from webapp.store.vetting import Dossier
from webapp.store.working_tables import Mail
from webapp.vietnamese.text import clean


def tell(holder: Registration | Dossier, news: Message) -> None:
    if current_settings().smtp_url and (party := holder.party).email:
        _queue(holder.offering, news, [(party.email, party.language, holder.reference)])


def tell_all(offering: Offering, news: Message, ids: Iterable[int] | None = None) -> None:
    """Email the news to the registrations with these ids, or else to all that stand."""
    if not current_settings().smtp_url:
        return
    query = (
        sa.select(Party.email, Party.language, Registration.reference)
        .join_from(Registration, Party)
        .where(Registration.offering_id == offering.id, Party.email != "")
    )
    chosen: list[sa.SQLColumnExpression[bool]] = [Registration.is_standing]
    if ids is not None:
        chosen = [Registration.id.in_(batch) for batch in batches(list(ids))]
    _queue(offering, news, [r for each in chosen for r in db.session.execute(query.where(each))])


def _queue(offering: Offering, news: Message, readers: list[Any]) -> None:
    wording = {language: _compose(offering, news, language) for language in LANGUAGES}
    common = {"offering_id": offering.id, "due_at": clock.now()}
    for batch in batches(readers):
        rows = []
        for email, language, reference in batch:
            subject, opening, closing = wording[language]
            body = f"{opening} {reference}\n{closing}"
            rows.append(common | {"recipient": email, "subject": subject, "body": body})
        db.session.execute(sa.insert(Mail), rows)


def _compose(offering: Offering, news: Message, language: str) -> tuple[str, str, str]:
    """Return the email's subject, and its text before and after the reader's reference."""
    subject = Message("The sale of shares of %(company)s", company=offering.company)
    if offering.rehearsal:
        subject = Message("[Rehearsal] %(subject)s", subject=subject)
    site_url = current_settings().public_url
    link = f"{site_url}/status" if site_url else ""
    where = Message("See the details and the next step on your status page, with your key.")
    with force_locale(language):
        return (
            clean(say(subject, offering.vocabulary)),  # a header is one line
            f"{say(news, offering.vocabulary)}\n\n{say(Message('Reference'))}:",
            f"{say(where)}\n{link}\n\n{the_site().organiser}\n",
        )
