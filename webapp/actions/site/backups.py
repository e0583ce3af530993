"""Letting a backup leave the site."""

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store.queries.site.history import offerings_in_session


def permit_download(actor: Actor, name: str) -> None:
    """Journal a backup's download, or refuse while a session is open: it holds every price."""
    with perform(Act.FETCH_BACKUP, actor, reason=name):
        if offerings_in_session():
            raise Refused("While a session is open, backups are made but cannot be downloaded.")
