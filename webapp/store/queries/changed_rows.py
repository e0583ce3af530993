"""Whether rows have changed since a journal entry, by what the later entries say they changed."""

import orjson
import sqlalchemy as sa

from webapp.store.base import Row, db, first
from webapp.store.bulk import batches
from webapp.store.digests import journalled_models, table_of
from webapp.store.journal import JournalEntry
from webapp.store.offerings import Offering


def has_changed(since: int, offering: Offering | None, *models: type[Row]) -> bool:
    """Say whether a row of these models, or else of any, has changed after the entry `since`.

    Rows that belong to another offering than this one do not count.
    """
    tables = {each.__tablename__: table_of(each) for each in models or journalled_models()}
    later = sa.select(JournalEntry.changes).where(JournalEntry.number > since)
    return any(
        name in tables and not _are_anothers(tables[name], list(map(int, rows)), offering)
        for changes in db.session.scalars(later).all()
        for name, rows in orjson.loads(changes).items()
    )


def _are_anothers(table: sa.Table, ids: list[int], offering: Offering | None) -> bool:
    """Say whether all these rows are another offering's. A deleted or site-wide row is not."""
    owner = table.c.id if table is table_of(Offering) else table.c.get("offering_id")
    if offering is None or owner is None:
        return False
    theirs = sa.select(sa.func.count()).select_from(table).where(owner != offering.id)
    return all(first(theirs.where(table.c.id.in_(batch))) == len(batch) for batch in batches(ids))
