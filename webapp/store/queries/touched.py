"""Which investors the latest acts have touched, by the rows that the journal lists for them."""

from collections import defaultdict
from typing import Any

import sqlalchemy as sa
from sqlalchemy.sql.visitors import iterate

from webapp.store.bank import Explanation
from webapp.store.base import Row, db
from webapp.store.changes import ABSENT, read_changes
from webapp.store.journal import Head, JournalEntry
from webapp.store.money import LedgerEntry, Refund
from webapp.store.parties import Party
from webapp.store.registrations import Registration, Request
from webapp.store.results import StoredOutcome
from webapp.store.slips import Entry, Slip

# Beyond these, it is quicker to take everybody as touched.
_MOST_ENTRIES, _LONGEST_CHANGES, _MOST_ROWS = 5000, 100_000, 10_000
_SINCE = sa.select(sa.func.substr(JournalEntry.changes, 1, _LONGEST_CHANGES)).where(
    JournalEntry.number > sa.bindparam("since"), JournalEntry.number <= sa.bindparam("to")
)
_HASH = sa.select(JournalEntry.hash).filter_by(number=sa.bindparam("since"))


def _owners(model: type[Row], whose: sa.Select[Any]) -> tuple[str, sa.Select[int]]:
    return model.__tablename__, whose.where(model.id.in_(sa.bindparam("ids", expanding=True)))


# A row of these tables belongs to one registration for good. An explanation alone can move, and
# then the ledger entry that it leaves is reversed in the same act.
_OWNERS = dict(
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


def tables_read(query: sa.Select[*tuple[Any, ...]]) -> set[str]:
    parts = (getattr(part, "table", part) for part in iterate(query))
    tables = (getattr(part, "element", part) for part in parts)  # behind any alias
    return {table.name for table in tables if isinstance(table, sa.Table)}


def registrations_touched(tables: set[str], since: Head, to: Head) -> set[int] | None:
    """Those with a row in `tables` that has changed. None if it may be anybody."""
    connection, span = db.session.connection(), {"since": since.number, "to": to.number}
    if to.number - since.number > _MOST_ENTRIES or connection.scalar(_HASH, span) != since.hash:
        return None
    changed: dict[str, set[int]] = defaultdict(set)
    for text in connection.scalars(_SINCE, span).all():
        if len(text) == _LONGEST_CHANGES:
            return None
        for table, number, _, after in read_changes(text, tables):
            if table not in _OWNERS or after == ABSENT:
                return None
            changed[table].add(number)
    if sum(map(len, changed.values())) > _MOST_ROWS:
        return None
    found = (connection.scalars(_OWNERS[name], {"ids": list(ids)}) for name, ids in changed.items())
    return {number for numbers in found for number in numbers if number}
