"""Checking the chain, the tables against the chain, and each published result against a recount."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import copy_context
from functools import partial
from typing import Any, TypeVar

import sqlalchemy as sa

from webapp.messages import Message, Plural, Refused
from webapp.operations.recounting import Version, agrees, first_wrong_total, published_versions
from webapp.store import bank, money, results
from webapp.store.base import db, first
from webapp.store.changes import ABSENT, Digests, read_changes
from webapp.store.digests import digest, journalled_models, stored_columns, table_of
from webapp.store.journal import Head, JournalEntry, chain_hash
from webapp.store.registrations import Registration
from webapp.subprocesses import run_in_subprocess

T = TypeVar("T")
Vouched = dict[str, Digests]  # by table, as the last act on each row left it

MANY_INVESTORS = 10_000
_UNREADABLE = ValueError, LookupError, TypeError
_MONEY = {bank.__name__, money.__name__, results.__name__}
# A few at a time, since one entry can be tens of megabytes.
_ENTRIES = sa.select(JournalEntry.__table__).execution_options(max_row_buffer=8)


class Differs(Refused):
    """Raised at the first place where the journal and the data disagree."""


def read_head(text: str) -> Head:
    """Read a head as the minutes print it, `NUMBER:HASH`. 16 digits of the hash are enough."""
    number, _, digits = "".join(text.lower().split()).partition(":")
    if not (number.isascii() and number.isdigit() and 16 <= len(digits) <= 64):
        raise ValueError(
            "a head is the entry's number, a colon, and at least 16 digits of its hash"
        )
    return Head(int(number), digits)


def verify(printed: Head | None = None) -> Message:
    """Say what was checked, or raise Differs."""
    with _meanwhile(_check_money_and_results) as other_half:
        head, rows = _check_tables(_tables(of_money=False), printed)
        more_rows, recounted = other_half()
    agreed = Message(
        "The journal and the data agree: %(entries)s, %(rows)s, %(results)s recounted. "
        "Head: %(head)s",
        entries=Plural("%(count)s entry", "%(count)s entries", head.number),
        rows=Plural("%(count)s row", "%(count)s rows", rows + more_rows),
        results=Plural("%(count)s result", "%(count)s results", recounted),
        head=str(head),
    )
    if printed is None:
        return agreed
    return Message(
        "Entry %(number)s is the printed one. %(rest)s", number=str(printed.number), rest=agreed
    )


@contextmanager
def _meanwhile(check: Callable[[], T]) -> Iterator[Callable[[], T]]:
    """On a large site a second core does the check. One that it fails is done again here."""
    if first(sa.select(Registration.id).offset(MANY_INVESTORS)) is None:
        yield check
        return

    def outcome() -> T:
        with suppress(Refused):
            return started.result()
        return check()

    with ThreadPoolExecutor(1) as thread:
        started = thread.submit(copy_context().run, partial(run_in_subprocess, check))
        yield outcome


def _tables(*, of_money: bool) -> list[sa.Table]:
    """The two halves take about as long, and each is whole without the other."""
    models = journalled_models()
    return [table_of(each) for each in models if (each.__module__ in _MONEY) == of_money]


def _check_money_and_results() -> tuple[int, int]:
    """Return how many rows and results there were."""
    _, rows = _check_tables(_tables(of_money=True))
    if number := first_wrong_total():
        where = Message(
            "Table registrations, row %(id)s: not what the ledger adds up to.", id=str(number)
        )
        raise Differs(where)
    published = published_versions()
    for version in published:
        _recount(version)
    return rows, len(published)


def _recount(version: Version) -> None:
    with suppress(*_UNREADABLE):  # the other half says which row
        if agrees(version):
            return
    offering = str(version.offering_id)
    raise Differs(Message("Offering %(id)s: a recount gives another result.", id=offering))


def _check_tables(tables: list[sa.Table], printed: Head | None = None) -> tuple[Head, int]:
    vouched = {str(table.name): Digests() for table in tables}
    head = _replay(vouched, printed)
    return head, sum(_check_table(table, vouched.pop(table.name)) for table in tables)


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
            raise Differs(Message("Journal entry %(number)s has been altered.", number=str(number)))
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
    for table, key, before, after in read_changes(changes, vouched):
        if vouched[table].swap(key, after) != before:
            where = Message(
                "Table %(table)s, row %(id)s: altered before journal entry %(number)s.",
                table=table,
                id=str(key),
                number=str(number),
            )
            raise Differs(where)


def _check_table(table: sa.Table, expected: Digests) -> int:
    columns = sorted(stored_columns(table), key=lambda column: column.name != "id")
    names, seen = [str(column.name) for column in columns], 0
    for row in _stream(sa.select(*columns).order_by(table.c.id), table.name):
        seen += 1
        if digest(zip(names, row, strict=False)) == (wanted := expected.swap(row[0], ABSENT)):
            continue
        place = _place(table, row[0])
        if wanted == ABSENT:
            raise Differs(Message("Table %(table)s, row %(id)s: no act added it.", **place))
        raise Differs(
            Message(
                "Table %(table)s, row %(id)s: not as journal entry %(number)s left it.", **place
            )
        )
    for key, _ in expected:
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
