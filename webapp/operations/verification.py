"""Checking the chain, the tables against the chain, and each published result against a recount."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from webapp.messages import Message, Plural, Refused
from webapp.operations.recounting import (
    agrees,
    first_broken_chain,
    first_wrong_total,
    published_versions,
)
from webapp.store.base import db
from webapp.store.changes import Digest, read_changes
from webapp.store.digests import digest, journalled_models, stored_columns, table_of
from webapp.store.journal import Head, JournalEntry, chain_hash
from webapp.store.results import SHORT_HASH

Vouched = dict[str, dict[int, Digest]]  # by table and id, as the last act on each row left it

_UNREADABLE = ValueError, LookupError, TypeError
# A few at a time, since one entry can be tens of megabytes.
_ENTRIES = sa.select(JournalEntry.__table__).execution_options(max_row_buffer=8)


class Differs(Refused):
    """Raised at the first place where the journal and the data disagree."""


def read_head(text: str) -> Head:
    """Read a head as the minutes print it, `NUMBER:HASH`. The hash may be the short one."""
    number, _, digits = "".join(text.lower().split()).partition(":")
    if not (number.isascii() and number.isdigit() and SHORT_HASH <= len(digits) <= 64):
        raise ValueError(
            f"a head is the entry's number, a colon, and at least {SHORT_HASH} digits of its hash"
        )
    return Head(int(number), digits)


def verify(printed: Head | None = None) -> Message:
    """Say what was checked, or raise Differs."""
    vouched: Vouched = {model.__tablename__: {} for model in journalled_models()}
    head = _replay(vouched, printed)
    tables = map(table_of, journalled_models())
    rows = sum(_check_table(table, vouched.pop(table.name)) for table in tables)
    recounted = _check_totals_and_results()
    agreed = Message(
        "The journal and the data agree: %(entries)s, %(rows)s, %(results)s recounted. "
        "Head: %(head)s",
        entries=Plural("%(count)s entry", "%(count)s entries", head.number),
        rows=Plural("%(count)s row", "%(count)s rows", rows),
        results=Plural("%(count)s result", "%(count)s results", recounted),
        head=str(head),
    )
    if printed is None:
        return agreed
    return Message(
        "Entry %(number)s is the printed one. %(rest)s", number=str(printed.number), rest=agreed
    )


def _check_totals_and_results() -> int:
    """Check running totals against the ledger, and recount each result. Return how many."""
    if number := first_wrong_total():
        where = Message(
            "Table registrations, row %(id)s: not what the ledger adds up to.", id=str(number)
        )
        raise Differs(where)
    published = published_versions()
    for version in published:
        if not agrees(version):
            offering = str(version.offering_id)
            raise Differs(Message("Offering %(id)s: a recount gives another result.", id=offering))
    if number := first_broken_chain():
        where = Message(
            "Offering %(id)s: a version of the result does not name the one that it supersedes.",
            id=str(number),
        )
        raise Differs(where)
    return len(published)


def _stream(query: sa.Select[*tuple[Any, ...]], table: str) -> Iterator[sa.Row[*tuple[Any, ...]]]:
    """Yield a query's rows, whose first column is the key. An unreadable one raises Differs."""
    last = 0
    try:
        # Left open after a difference, the cursor would pin its connection to an old snapshot.
        with db.session.connection().execute(query.execution_options(stream_results=True)) as rows:
            for row in rows:
                last = row[0]
                yield row
    except _UNREADABLE:
        where = Message(
            "Table %(table)s: the row after %(id)s is unreadable.", table=table, id=str(last)
        )
        raise Differs(where) from None


def _replay(vouched: Vouched, printed: Head | None) -> Head:
    head = Head()
    for row in _stream(_ENTRIES.order_by(JournalEntry.number), "journal"):
        entry, number = row._asdict(), head.number + 1
        if entry["number"] != number:
            raise Differs(Message("Journal entry %(number)s is missing.", number=str(number)))
        head = Head(number, chain_hash(head.hash, entry))
        if entry["hash"] != head.hash:
            raise Differs(_altered(number))
        if printed and printed.number == number and not head.hash.startswith(printed.hash):
            break
        _apply_changes(entry["changes"], number, vouched)
    else:
        if not printed or 0 < printed.number <= head.number:
            return head
    assert printed
    where = Message("Journal entry %(number)s is not the printed one.", number=str(printed.number))
    raise Differs(where)


def _apply_changes(changes: str, number: int, vouched: Vouched) -> None:
    """Apply one entry's digests, checking that it found each row as the last act left it."""
    try:
        changed = list(read_changes(changes, vouched))
    except (*_UNREADABLE, AttributeError):
        raise Differs(_altered(number)) from None
    for table, key, before, after in changed:
        if vouched[table].pop(key, None) != before:
            where = Message(
                "Table %(table)s, row %(id)s: altered before journal entry %(number)s.",
                table=table,
                id=str(key),
                number=str(number),
            )
            raise Differs(where)
        if after:
            vouched[table][key] = after


def _altered(number: int) -> Message:
    return Message("Journal entry %(number)s has been altered.", number=str(number))


def _check_table(table: sa.Table, expected: dict[int, Digest]) -> int:
    columns = sorted(stored_columns(table), key=lambda column: column.name != "id")
    names, seen = [str(column.name) for column in columns], 0
    for row in _stream(sa.select(*columns).order_by(table.c.id), table.name):
        seen += 1
        if digest(zip(names, row, strict=False)) == (wanted := expected.pop(row[0], None)):
            continue
        place = _place(table, row[0])
        if wanted is None:
            raise Differs(Message("Table %(table)s, row %(id)s: no act added it.", **place))
        raise Differs(
            Message(
                "Table %(table)s, row %(id)s: not as journal entry %(number)s left it.", **place
            )
        )
    for key in sorted(expected):
        place = _place(table, key)
        raise Differs(
            Message("Table %(table)s, row %(id)s: in journal entry %(number)s, but gone.", **place)
        )
    return seen


def _place(table: sa.Table, key: int) -> dict[str, str]:
    """Name a row, with the last entry that changed it. That is found only now, to save memory."""
    has_it = (
        entry.number
        for entry in _stream(_ENTRIES.order_by(JournalEntry.number.desc()), "journal")
        if key in (change[1] for change in read_changes(entry.changes, [table.name]))
    )
    return {"table": table.name, "id": str(key), "number": str(next(has_it, 0))}
