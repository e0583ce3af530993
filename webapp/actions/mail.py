"""Telling investors and agents of a change. The message joins the act's transaction, in the outbox.

An email says what changed. An investor's position is added when it is sent, so that it is never
stale. No email carries a key.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import sqlalchemy as sa
from flask_babel import force_locale

from webapp.documents.intake.messages import position_in_full
from webapp.i18n import DEFAULT_LANGUAGE, LANGUAGES, say
from webapp.messages import Message
from webapp.settings import current_settings
from webapp.store import clock
from webapp.store.base import db
from webapp.store.bulk import batches
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.registrations import Registration
from webapp.store.site import Agent, the_site
from webapp.store.vetting import Dossier
from webapp.store.working_tables import Mail
from webapp.vietnamese.text import clean

_MONEY_CHANGED = Message("The money that is recorded for you has changed.")
_STATUS_PAGE = Message("See the details and the next step on your status page, with your key.")
_NO_KEY = Message("For the key to your status page, ask the desk where you registered.")


class _Reader(NamedTuple):
    email: str
    language: str
    reference: str
    registration_id: int | None


def tell(holder: Registration | Dossier, news: Message) -> None:
    if current_settings().smtp_url and (party := holder.party).email:
        number = holder.id if isinstance(holder, Registration) else None
        _queue(
            holder.offering, news, [_Reader(party.email, party.language, holder.reference, number)]
        )


def tell_all(offering: Offering, news: Message, ids: Iterable[int] | None = None) -> None:
    """Email the news to the registrations with these ids, or else to all that stand."""
    if not current_settings().smtp_url:
        return
    query = (
        sa.select(Party.email, Party.language, Registration.reference, Registration.id)
        .join_from(Registration, Party)
        .where(Registration.offering_id == offering.id, Party.email != "")
    )
    chosen: list[sa.SQLColumnExpression[bool]] = [Registration.is_standing]
    if ids is not None:
        chosen = [Registration.id.in_(batch) for batch in batches(list(ids))]
    found = (row for each in chosen for row in db.session.execute(query.where(each)))
    _queue(offering, news, list(map(_Reader._make, found)))


def note_money_moved(offering: Offering, ids: Iterable[int]) -> None:
    """Have these investors told when the act ends, unless it tells them something itself."""
    if current_settings().smtp_url:
        db.session.info.setdefault("to_tell", defaultdict(set))[offering].update(ids)


def tell_of_money_moved() -> None:
    for offering, ids in db.session.info.pop("to_tell", {}).items():
        tell_all(offering, _MONEY_CHANGED, ids - db.session.info.get("told", set()))


def tell_agents(offering: Offering, news: Message, agents: Iterable[Agent] | None = None) -> None:
    """Email the news to these agents, or else to all of the offering's."""
    if not current_settings().smtp_url:
        return
    with force_locale(DEFAULT_LANGUAGE):
        where = Message("Your home page lists what you must do next.")
        body = f"{say(news, offering.vocabulary)}\n\n{_closing(where, '/staff/')}"
        common = {"offering_id": offering.id, "subject": _subject(offering), "body": body}
    for agent in offering.agents if agents is None else agents:
        if agent.email:
            db.session.add(Mail(recipient=agent.email, due_at=clock.now(), **common))


def _queue(offering: Offering, news: Message, readers: list[_Reader]) -> None:
    wording = {}
    for language in LANGUAGES:
        with force_locale(language):
            opening = f"{say(news, offering.vocabulary)}\n\n{say(Message('Reference'))}:"
            wording[language] = _subject(offering), opening, _closing(_STATUS_PAGE, "/status")
    common = {"offering_id": offering.id, "due_at": clock.now()}
    for batch in batches(readers):
        rows = []
        for email, language, reference, number in batch:
            subject, opening, closing = wording[language]
            body = f"{opening} {reference}\n{'' if number else closing}"
            own = {"recipient": email, "subject": subject, "body": body, "registration_id": number}
            rows.append(common | own)
        db.session.execute(sa.insert(Mail), rows)
    db.session.info.setdefault("told", set()).update(each.registration_id for each in readers)


def text_to_send(mail: Mail) -> str:
    """Return a message's whole text, with its investor's position as it is now."""
    if mail.registration_id is None:
        return mail.body
    registration = db.session.get_one(Registration, mail.registration_id)
    with force_locale(registration.party.language):
        position = position_in_full(InvestorStatus(registration))
        where = _STATUS_PAGE if registration.key_hash else _NO_KEY
        return f"{mail.body}\n{position}\n\n{_closing(where, '/status')}"


def _subject(offering: Offering) -> str:
    subject = Message("The sale of shares of %(company)s", company=offering.company)
    if offering.rehearsal:
        subject = Message("[Rehearsal] %(subject)s", subject=subject)
    return clean(say(subject, offering.vocabulary))  # a header is one line


def _closing(where: Message, path: str) -> str:
    site_url = current_settings().public_url
    return f"{say(where)}\n{site_url and site_url + path}\n\n{the_site().organiser}\n"
