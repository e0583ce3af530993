"""Digests of the rows that the open transaction has changed, for the journal to keep."""

import hashlib
import json
import re
import secrets
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from functools import cache
from typing import Any, cast

import orjson
import sqlalchemy as sa
from sqlalchemy.orm import Session
from sqlalchemy.orm.attributes import get_history

from webapp.store.base import Moment, Packed, Row, db
from webapp.store.changes import Digest, TableChanges, write_changes

Values = Mapping[str, Any]

_SALT_BYTES = 12
_AS_STORED: dict[type, Any] = {
    Moment: sa.DateTime,
    Packed: Packed(lambda data: data, lambda data: data),
}
# Times are left to `_plain`, since orjson can drop the leading zero of a fraction of a second.
_QUICKLY = orjson.OPT_SORT_KEYS | orjson.OPT_PASSTHROUGH_DATETIME
# What Python's own escapes would get wrong: a backslash, DEL, or a letter beyond the basic plane.
_UNLIKE = re.compile(rb"[\\\x7f\xf0-\xff]")


def _plain(value: date | bytes | tuple[Any, ...]) -> object:
    if isinstance(value, tuple):
        return list(value)
    return hashlib.sha256(value).hexdigest() if isinstance(value, bytes) else value.isoformat()


_as_defined = json.JSONEncoder(
    sort_keys=True, separators=(",", ":"), default=_plain, check_circular=False
).encode


def canonical(value: object) -> bytes:
    """Write the JSON that is hashed. orjson is much quicker, and only its escapes differ."""
    try:
        quick = orjson.dumps(value, _plain, _QUICKLY)
    except TypeError:  # a number beyond 64 bits, or a key that is no plain string
        return _as_defined(value).encode()
    if quick.isascii() and b"\x7f" not in quick:
        return quick
    if _UNLIKE.search(quick):
        return _as_defined(value).encode()
    return quick.decode().encode("ascii", "backslashreplace").replace(b"\\x", b"\\u00")


def digest(columns: Iterable[tuple[str, Any]]) -> Digest:
    """Hash a row without its NULL columns, so that a new column changes no earlier digest."""
    text = canonical({name: value for name, value in columns if value is not None})
    return hashlib.sha256(text).hexdigest()[:32]


@cache
def converted_columns(table: sa.Table) -> dict[str, Moment | Packed]:
    """List the columns whose stored form differs from their Python value."""
    return {c.name: c.type for c in table.columns if isinstance(c.type, Moment | Packed)}


def stored_columns(table: sa.Table) -> list[sa.ColumnElement[Any]]:
    """List a table's columns, typed so that they are selected in the form that was hashed."""
    converted = converted_columns(table)
    return [
        sa.type_coerce(c, _AS_STORED[type(c.type)]).label(c.name) if c.name in converted else c
        for c in table.columns
    ]


def journalled_models() -> list[type[Row]]:
    models = [mapper.class_ for mapper in Row.registry.mappers if issubclass(mapper.class_, Row)]
    return sorted(models, key=lambda model: model.__tablename__)


def table_of(model: type[Row]) -> sa.Table:
    return cast(sa.Table, model.__table__)


def new_salt() -> str:
    return secrets.token_hex(_SALT_BYTES)


def new_salts(wanted: int) -> list[str]:
    return secrets.token_bytes(_SALT_BYTES * wanted).hex(" ", _SALT_BYTES).split()


def note_replaced(session: Session, table: sa.Table, stored: Values) -> None:
    _changes(session, table).replace(stored["id"], digest(stored.items()))


def note_written(session: Session, table: sa.Table, *rows: Values) -> None:
    changes = _changes(session, table)
    for stored in rows:
        changes.write(stored["id"], digest(stored.items()))


def as_stored(table: sa.Table, values: Values) -> dict[str, Any]:
    """Convert values that are being written to their stored form.

    Do not use it on loaded values, since a later version may pack those differently.
    """
    stored = dict(values)
    for name, kind in converted_columns(table).items():
        if name in stored:
            stored[name] = kind.process_bind_param(stored[name], None)
    return stored


def _changes(session: Session, table: sa.Table) -> TableChanges:
    return session.info.setdefault("changes", defaultdict(TableChanges))[table.name]


@cache
def _by_id(table: sa.Table) -> sa.Select[*tuple[Any, ...]]:
    return sa.select(*stored_columns(table)).where(table.c.id == sa.bindparam("id"))


@sa.event.listens_for(Session, "before_flush")
def _renew_salts(session: Session, *_: object) -> None:
    edited = [row for row in session.dirty if session.is_modified(row)]
    untouched = {}  # by row, the packed values that the flush leaves as they are
    for row in (*edited, *session.deleted):
        if isinstance(row, Row):
            table = table_of(type(row))
            found = session.connection().execute(_by_id(table), {"id": row.id}).one()._asdict()
            note_replaced(session, table, found)
            untouched[row] = {
                name: found[name]
                for name in converted_columns(table)
                if not get_history(row, name).has_changes()
            }
    for row in (*session.new, *edited):
        if isinstance(row, Row):
            row.salt = new_salt()
            session.info.setdefault("written", []).append((row, untouched.get(row, {})))


@sa.event.listens_for(Session, "after_flush_postexec")
def _note_digests(session: Session, *_: object) -> None:
    for row, untouched in session.info.pop("written", ()):
        table = table_of(type(row))
        values = {c.name: getattr(row, c.name) for c in table.columns if c.name not in untouched}
        note_written(session, table, untouched | as_stored(table, values))


@sa.event.listens_for(Session, "before_commit")
def _refuse_unjournalled(session: Session) -> None:
    session.flush()
    if session.info.get("changes"):
        raise RuntimeError(f"changed outside an act: {', '.join(session.info['changes'])}")


@sa.event.listens_for(Session, "after_rollback")
def _forget_changes(session: Session) -> None:
    session.info.pop("changes", None)
    session.info.pop("written", None)


def changed_ids(model: type[Row]) -> Collection[int]:
    """Return the ids of the model's rows that the open act has changed so far."""
    db.session.flush()
    return db.session.info.get("changes", {}).get(model.__tablename__, ())


def take_changes() -> str:
    db.session.flush()
    return write_changes(db.session.info.pop("changes", {}))


def erased_values(model: type[Row]) -> dict[str, str | None]:
    """Map each of a model's personal columns to the value that erasure leaves in it."""
    personal = (each for each in table_of(model).columns if each.info.get("personal"))
    return {each.name: None if each.nullable else "" for each in personal}
