"""Particulars that an import stores ahead of its one act, and that go if that never comes."""

import secrets
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from webapp.actions.acts import OPERATOR, Actor, perform
from webapp.actions.fingerprints import Changed
from webapp.actions.permits import Act
from webapp.store import clock
from webapp.store.base import db, every
from webapp.store.bulk import delete_many, insert_many
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.transactions import transaction
from webapp.store.working_tables import Staged


class Staging:
    def __init__(self, actor: Actor, offering: Offering) -> None:
        self.actor, self.offering, self.run, self.batches = actor, offering, secrets.token_hex(8), 0

    def add(self, parties: list[dict[str, Any]]) -> range:
        with perform(Act.STAGE_IMPORT, self.actor, self.offering):
            ids = insert_many(Party, parties)
            batch = Staged(first_id=ids[0], last_id=ids[-1], run=self.run, at=clock.now())
            db.session.add(batch)
        self.batches += 1
        return ids

    def keep(self) -> None:
        """Call this inside the act that makes use of the particulars."""
        if len(every(sa.select(Staged.first_id).filter_by(run=self.run))) != self.batches:
            raise Changed
        db.session.execute(sa.delete(Staged).filter_by(run=self.run))

    def drop(self) -> None:
        _drop(Staged.run == self.run)


def drop_abandoned(before: datetime) -> None:
    """Delete what was stored up to this time by imports that were killed."""
    _drop(Staged.at <= before)


def _drop(which: sa.ColumnElement[bool]) -> None:
    for first_id in every(sa.select(Staged.first_id).where(which)):
        with transaction():
            if batch := db.session.scalar(
                sa.select(Staged).where(which).filter_by(first_id=first_id)
            ):
                with perform(Act.DROP_STAGED, OPERATOR):
                    delete_many(Party, Party.id.between(batch.first_id, batch.last_id))
                    db.session.delete(batch)
