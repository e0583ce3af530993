"""Journalled writes of thousands of rows, without an object for each."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import count, islice
from typing import Any, TypeVar

import sqlalchemy as sa
from sqlalchemy.orm import InstrumentedAttribute
from sqlalchemy.schema import ColumnDefault

from webapp.progress import give_way
from webapp.store.base import Row, db
from webapp.store.digests import (
    Values,
    as_stored,
    new_salt,
    new_salts,
    note_replaced,
    note_written,
    stored_columns,
    table_of,
)
from webapp.store.engine import catch_up_sequence, load_rows, refresh_statistics
from webapp.vietnamese.codes import new_code

T = TypeVar("T")


def batches(items: Iterable[T], size: int = 500) -> Iterator[list[T]]:
    """Yield `items` in lists of `size`, letting other requests be served between them."""
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch
        if len(batch) == size:
            give_way()


def next_ids(model: type[Row], wanted: int) -> range:
    """Return the ids that `insert_many` will give next, within the same act."""
    start = (db.session.scalar(sa.select(sa.func.max(model.id))) or 0) + 1
    return range(start, start + wanted)


def insert_many(model: type[Row], rows: Iterable[Values]) -> range:
    """Insert the rows, note them for the journal, and return their ids in order."""
    session, table = db.session(), table_of(model)
    ids = next_ids(model, 0)
    defaults = {
        c.name: c.default.arg for c in table.columns if isinstance(c.default, ColumnDefault)
    }
    for batch in batches(rows):
        stored = [
            as_stored(table, {**defaults, **row, "id": number, "salt": salt})
            for number, row, salt in zip(count(ids.stop), batch, new_salts(len(batch)))
        ]
        load_rows(session.connection(), table.name, _for_the_driver(table, stored))
        note_written(session, table, *stored)
        ids = range(ids.start, ids.stop + len(batch))
    catch_up_sequence(session.connection(), table)
    refresh_statistics(session.connection(), table, ids.stop, share=2)
    session.expire_all()
    return ids


def _for_the_driver(table: sa.Table, stored: Sequence[Values]) -> dict[str, list[Any]]:
    """Convert rows into one list of driver values for each column.

    This is several times as quick as SQLAlchemy's own conversion, which goes row by row.
    """
    columns, dialect, named = {}, db.engine.dialect, set[str]().union(*stored)
    for column in stored_columns(table):
        values = [row.get(column.name) for row in stored] if column.name in named else []
        if values.count(None) < len(values):
            process = column.type.dialect_impl(dialect).bind_processor(dialect)
            columns[column.name] = list(map(process, values)) if process else values
    return columns


def update_many(model: type[Row], ids: Sequence[int], change: Callable[[Values], Values]) -> None:
    """Update the rows with these ids, and note the changes for the journal.

    `change` is given each row as stored, and must return new values for the same columns each time.
    """
    session, table = db.session(), table_of(model)
    names = table.columns.keys()
    session.flush()
    for batch in batches(ids):
        updates = []
        for row in session.execute(sa.select(*stored_columns(table)).where(table.c.id.in_(batch))):
            before = dict(zip(names, row, strict=True))
            changed = {**change(before), "salt": new_salt()}
            note_replaced(session, table, before)
            note_written(session, table, before | as_stored(table, changed))
            updates.append(changed | {"id_sought": before["id"]})
        session.execute(table.update().where(table.c.id == sa.bindparam("id_sought")), updates)
    refresh_statistics(session.connection(), table, len(ids), share=0.01)
    session.expire_all()


def set_many(model: type[Row], ids: sa.Select[int], **values: Any) -> int:
    """Give the same values to every row that `ids` selects, and return how many there were."""
    found = db.session.scalars(ids).all()
    update_many(model, found, lambda row: values)
    return len(found)


def delete_many(model: type[Row], *conditions: sa.ColumnElement[bool]) -> None:
    session, table = db.session(), table_of(model)
    session.flush()
    # The rows are read first, since SQLite has RETURNING only from version 3.35.
    for row in session.execute(sa.select(*stored_columns(table)).where(*conditions)):
        note_replaced(session, table, row._asdict())
    session.execute(sa.delete(model).where(*conditions))


def unused_codes(column: InstrumentedAttribute[str], digits: int, wanted: int) -> list[str]:
    """Draw `wanted` random check-digit codes that `column` does not hold yet."""
    codes: set[str] = set()
    while (short := wanted - len(codes)) > 0:
        drawn = {new_code(digits) for _ in range(min(short, 500))}
        codes |= drawn - set(db.session.scalars(_among(column), {"codes": list(drawn)}))
    return list(codes)


@cache
def _among(column: InstrumentedAttribute[str]) -> sa.Select[str]:
    return sa.select(column).where(column.in_(sa.bindparam("codes", expanding=True)))
