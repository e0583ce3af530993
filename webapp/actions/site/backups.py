"""Letting a backup leave the site."""

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store.queries.site.history import offerings_in_session


def release_backup(actor: Actor, name: str) -> None:
    """A backup holds every price, so none leaves the site while a session is open."""
    with perform(Act.FETCH_BACKUP, actor, reason=name):
        if offerings_in_session():
            raise Refused("While a session is open, backups are made but cannot be downloaded.")
