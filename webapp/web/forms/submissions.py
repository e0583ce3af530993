"""A post has its effect once: a double click or a resend gets the first answer again."""

import secrets
from collections.abc import Callable

import sqlalchemy as sa
from htmx_flask import request

from webapp.store import clock
from webapp.store.base import db
from webapp.store.transactions import transaction
from webapp.store.working_tables import Submission
from webapp.web.guards.identity import signature

_ANSWER_GIVEN = sa.select(Submission.answer).filter_by(key=sa.bindparam("key"))
_REMEMBER = sa.insert(Submission)


def new_submission() -> str:
    return secrets.token_urlsafe(16)


def submission_key() -> str:
    """Return a key that is the same for a double click or a resent post, until it is edited."""
    sent = [(name, value) for name, value in request.form.items(multi=True) if name != "csrf_token"]
    files = [file.filename for _, file in request.files.items(multi=True)]
    if not request.form.get("submission"):
        sent.append(("submission", request.environ.setdefault("submission", new_submission())))
    return signature("submission", repr((request.path, sorted(sent), files)))


def once(run: Callable[[], str]) -> str:
    """Run this submission in one transaction, or repeat the answer that it has already had."""
    key = signature("stored", submission_key())
    with transaction():
        connection = db.session.connection()
        if (answer := connection.scalar(_ANSWER_GIVEN, {"key": key})) is None:
            answer = run()
            connection.execute(_REMEMBER, {"key": key, "answer": answer, "at": clock.now()})
        return answer
