"""Reading the outbox as its recipients would, with no mail server."""

from dataclasses import replace

import pytest
import sqlalchemy as sa

from webapp.actions import mail
from webapp.settings import current_settings
from webapp.store.base import db, every
from webapp.store.transactions import transaction
from webapp.store.working_tables import Mail


@pytest.fixture
def outbox(site, monkeypatch):
    """`outbox(address)` gives the texts that would be sent there now, and takes them out."""
    with_mail = replace(current_settings(), smtp_url="smtp://127.0.0.1")
    monkeypatch.setattr(mail, "current_settings", lambda: with_mail)

    def take(address):
        with transaction():
            theirs = every(sa.select(Mail).filter_by(recipient=address).order_by(Mail.id))
            texts = list(map(mail.text_to_send, theirs))
            db.session.execute(sa.delete(Mail).filter_by(recipient=address))
        return texts

    return take
