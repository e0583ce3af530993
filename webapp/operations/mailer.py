"""Sending the outbox. Each message succeeds or fails independently of the others.

A message that is refused for good is given up. After any other failure it is tried again, at
growing intervals, for about a day and a half. When the sender's quota is used up, all of them wait.
"""

import smtplib
import ssl
from contextlib import closing, suppress
from datetime import datetime, timedelta
from email import policy
from email.header import Header
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

import sqlalchemy as sa
from flask import current_app

from webapp.actions.mail import text_to_send
from webapp.rules.position.standing import UnknownCase
from webapp.settings import current_settings
from webapp.store import clock
from webapp.store.base import db, every, first
from webapp.store.transactions import transaction
from webapp.store.working_tables import Mail
from webapp.vietnamese.contacts import is_email
from webapp.vietnamese.text import clean

MOST_ATTEMPTS = 12
_AT_ONCE = 20
_OVER_QUOTA = " 5.4.5"  # the status in a reply that is about the sender, and not the message
_QUOTA_PAUSE = timedelta(hours=1)
_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


class _Letter(NamedTuple):
    id: int
    recipient: str
    subject: str
    body: str


class _Failure(NamedTuple):
    text: str
    for_good: bool = False

    @property
    def is_of_quota(self) -> bool:
        return _OVER_QUOTA in self.text


def outbox_paused_until() -> datetime | None:
    waits = Mail.due_at > clock.now(), Mail.failure.contains(_OVER_QUOTA)
    return first(sa.select(Mail.due_at).where(*waits).order_by(Mail.due_at.desc()))


def send_due() -> int:
    """Send some of the messages that are due, and return how many went."""
    if not (letters := _claim()):
        return 0
    outcomes = _send_all(letters)
    with transaction(patience=3600):  # whatever is not written down would be sent twice
        untried = sa.update(Mail).where(Mail.id.in_({it.id for it in letters} - set(outcomes)))
        db.session.execute(untried.values(due_at=clock.now(), attempts=Mail.attempts - 1))
        for number, failure in outcomes.items():
            if failure is None:
                db.session.execute(sa.delete(Mail).filter_by(id=number))
                continue
            current_app.logger.warning("Message %s was not sent: see Fitness", number)
            values: dict[str, object] = {"failure": failure.text}
            if failure.is_of_quota:
                values |= {"due_at": clock.now() + _QUOTA_PAUSE, "attempts": Mail.attempts - 1}
            elif failure.for_good:
                values["due_at"] = None
            db.session.execute(sa.update(Mail).filter_by(id=number).values(values))
    return list(outcomes.values()).count(None)


def _claim() -> list[_Letter]:
    """Take some of the messages that are due, and put off their next attempt.

    Putting it off before sending keeps another process from sending the same messages.
    """
    now = clock.now()
    due = sa.select(Mail).where(Mail.due_at <= now).order_by(Mail.due_at, Mail.id)
    if not first(due) or outbox_paused_until():
        return []
    with transaction():
        mails = every(due.limit(_AT_ONCE))
        for mail in mails:
            wait = timedelta(minutes=2**mail.attempts)
            mail.attempts += 1
            mail.due_at = now + wait if mail.attempts < MOST_ATTEMPTS else None
    letters = [_Letter(mail.id, mail.recipient, mail.subject, _text_of(mail)) for mail in mails]
    db.session.rollback()  # no read stays open while the mail server is waited for
    return letters


def _text_of(mail: Mail) -> str:
    try:
        return text_to_send(mail)
    except UnknownCase:  # the news still goes, and holds up nobody else's
        current_app.logger.exception("Message %s is sent without a position", mail.id)
        return mail.body


def _send_all(letters: list[_Letter]) -> dict[int, _Failure | None]:
    """Send the letters, and return by id the failure of each, or None if it was sent.

    If the server hangs up on one message, the next gets a new connection. Once the quota is used
    up, the rest are not tried, and are left out.
    """
    outcomes: dict[int, _Failure | None] = {}
    waiting = letters[::-1]
    while waiting:
        try:
            server = _connect()
        except (OSError, UnicodeError) as error:
            return outcomes | {letter.id: _Failure(_describe(error)) for letter in waiting}
        with closing(server), suppress(OSError):
            while waiting and server.sock:
                letter = waiting.pop()
                outcomes[letter.id] = failure = _send(server, letter)
                if failure and failure.is_of_quota:
                    waiting.clear()
            server.quit()
    return outcomes


def _send(server: smtplib.SMTP, letter: _Letter) -> _Failure | None:
    if not is_email(letter.recipient):
        return _Failure("553 Not a usable address", for_good=True)
    try:
        sender = current_settings().sender.addr_spec
        server.send_message(_compose(letter), sender, [letter.recipient])
    except smtplib.SMTPRecipientsRefused as refusal:
        return _reply(*refusal.recipients[letter.recipient])
    except smtplib.SMTPDataError as refusal:
        return _reply(refusal.smtp_code, refusal.smtp_error)
    except Exception as error:  # whatever it is, it is this message's alone
        server.close()
        return _Failure(_describe(error))
    return None


def _reply(code: int, text: bytes | str) -> _Failure:
    said = text if isinstance(text, str) else text.decode(errors="replace")
    return _Failure(clean(f"{code} {said}")[:300], for_good=code >= 500)


def _describe(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPResponseException):
        return _reply(error.smtp_code, error.smtp_error).text
    # The text of another error might quote the password.
    return clean(str(error))[:300] if isinstance(error, OSError) else type(error).__name__


def _compose(letter: _Letter) -> EmailMessage:
    sender = current_settings().sender
    message = EmailMessage(policy.default.clone(refold_source="none"))
    message["From"], message["To"] = sender, letter.recipient
    # Given plain text, the library would decode what looks encoded, and drop spaces as it folds.
    message.set_raw("Subject", Header(clean(letter.subject), "utf-8", 76, "Subject").encode())
    message["Date"] = formatdate()
    message["Message-ID"] = make_msgid(domain=sender.domain)
    message.set_content(letter.body, cte="quoted-printable")
    return message


def _connect() -> smtplib.SMTP:
    url = urlsplit(current_settings().smtp_url)
    address = (url.hostname or "localhost", url.port or _PORTS[url.scheme])
    if url.scheme == "smtps":
        context = ssl.create_default_context()
        server: smtplib.SMTP = smtplib.SMTP_SSL(*address, _own_name(), timeout=20, context=context)
    else:
        server = smtplib.SMTP(*address, _own_name(), timeout=20)
    try:
        if url.scheme == "smtp+starttls":
            server.starttls(context=ssl.create_default_context())
        if url.username:
            server.login(unquote(url.username), unquote(url.password or ""))
    except BaseException:
        server.close()
        raise
    return server


def _own_name() -> str:
    """Return the name to greet the mail server with. Servers expect a full domain name."""
    settings = current_settings()
    host = urlsplit(settings.public_url).hostname or ""
    is_domain = "." in host and not host[-1].isdigit()
    return host.encode("idna").decode() if is_domain else settings.sender.domain
