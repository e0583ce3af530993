"""What an administrator mends from the fitness page."""

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store import clock, journal
from webapp.store.base import db
from webapp.store.staff import SignIn
from webapp.store.working_tables import FAILED_MAIL, Mail


def reset_time(actor: Actor, reason: str) -> None:
    """Set the site's time back to the server's clock.

    This is for a clock that leapt forward, once the clock itself has been corrected.
    """
    with perform(Act.RESET_TIME, actor, reason=reason):
        if not journal.ahead_of_clock():
            raise Refused("The site's time already agrees with the server's clock.")
        journal.follow_clock()
        for column in (Mail.due_at, SignIn.started_at, SignIn.seen_at):
            leapt = sa.update(column.class_).where(column > clock.now())
            db.session.execute(leapt.values({column: clock.now()}))


def resend_mail(actor: Actor) -> None:
    with perform(Act.CLEAR_MAIL, actor):
        failed = sa.update(Mail).where(FAILED_MAIL)
        db.session.execute(failed.values(attempts=0, due_at=clock.now(), failure=None))


def discard_mail(actor: Actor) -> None:
    with perform(Act.CLEAR_MAIL, actor):
        db.session.execute(sa.delete(Mail).where(Mail.due_at.is_(None)))
