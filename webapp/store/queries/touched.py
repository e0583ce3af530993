"""Which investors, entries or bank lines the latest acts have touched, by the journal's lists."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy.sql.visitors import iterate

from webapp.store.bank import BankLine, Explanation, Statement
from webapp.store.base import Row, db
from webapp.store.changes import ABSENT, read_changes
from webapp.store.journal import Head, JournalEntry
from webapp.store.money import LedgerEntry, Refund
from webapp.store.parties import Party
from webapp.store.registrations import Registration, Request
from webapp.store.results import StoredOutcome
from webapp.store.slips import Entry, Slip

# Beyond these, it is quicker to take all as touched.
_MOST_ENTRIES, _LONGEST_CHANGES, _MOST_ROWS = 5000, 100_000, 10_000
_SINCE = sa.select(sa.func.substr(JournalEntry.changes, 1, _LONGEST_CHANGES)).where(
    JournalEntry.number > sa.bindparam("since"), JournalEntry.number <= sa.bindparam("to")
)
_HASH = sa.select(JournalEntry.hash).filter_by(number=sa.bindparam("since"))


def _owners(model: type[Row], whose: sa.Select[Any]) -> tuple[str, sa.Select[Any]]:
    return model.__tablename__, whose.where(model.id.in_(sa.bindparam("ids", expanding=True)))


# A row of these tables belongs to one registration for good. An explanation alone can move: to
# another entry of its investor, or else the entry that it leaves is reversed in the same act.
_REGISTRATIONS = dict(
    (
        _owners(Registration, sa.select(Registration.id)),
        _owners(Party, sa.select(Registration.id).join(Party)),
        _owners(Entry, sa.select(Slip.registration_id).join(Entry)),
        _owners(
            Explanation,
            sa.select(LedgerEntry.registration_id).join_from(Explanation, Explanation.entry),
        ),
        *(
            _owners(model, sa.select(model.registration_id))
            for model in (Request, Slip, LedgerEntry, StoredOutcome, Refund)
        ),
    )
)
# An investor's entries reverse and succeed each other, as do the few that are no investor's.
_ENTRIES = {
    name: sa.union_all(
        sa.select(LedgerEntry.id).where(LedgerEntry.registration_id.in_(whose.correlate(None))),
        sa.select(LedgerEntry.id).where(LedgerEntry.registration_id.is_(None)),
    )
    for name, whose in _REGISTRATIONS.items()
}
_LINES = dict(
    (
        _owners(BankLine, sa.select(BankLine.id)),
        _owners(Explanation, sa.select(Explanation.line_id)),
        _owners(LedgerEntry, sa.select(Explanation.line_id).join(Explanation.entry)),
        _owners(Statement, sa.select(Statement.line_ids)),
    )
)
_OWNERS: dict[type[Row], Mapping[str, Any]] = {
    Registration: _REGISTRATIONS,
    LedgerEntry: _ENTRIES,
    BankLine: _LINES,
}


def tables_read(query: sa.Select[*tuple[Any, ...]]) -> set[str]:
    parts = (getattr(part, "table", part) for part in iterate(query))
    tables = (getattr(part, "element", part) for part in parts)  # behind any alias
    return {table.name for table in tables if isinstance(table, sa.Table)}


def rows_changed(tables: set[str], since: Head, to: Head) -> dict[str, set[int]] | None:
    """By table, the ids of rows that were written. None if there are many, or one was deleted."""
    connection, span = db.session.connection(), {"since": since.number, "to": to.number}
    if to.number - since.number > _MOST_ENTRIES or connection.scalar(_HASH, span) != since.hash:
        return None
    changed: dict[str, set[int]] = defaultdict(set)
    for text in connection.scalars(_SINCE, span).all():
        if len(text) == _LONGEST_CHANGES:
            return None
        for table, number, _, after in read_changes(text, tables):
            if after == ABSENT:
                return None
            changed[table].add(number)
    return changed if sum(map(len, changed.values())) <= _MOST_ROWS else None


def rows_touched(model: type[Row], tables: set[str], since: Head, to: Head) -> set[int] | None:
    """Those of `model` with a row in `tables` that has changed. None if it may be any."""
    changed, owners = rows_changed(tables, since, to), _OWNERS[model]
    if changed is None or changed.keys() - owners.keys():
        return None
    touched = set[int]()
    for table, ids in changed.items():
        for found in db.session.connection().scalars(owners[table], {"ids": list(ids)}):
            touched.update(found if isinstance(found, tuple) else filter(None, [found]))
    return touched
