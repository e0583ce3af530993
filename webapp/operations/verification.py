"""Checking the chain, the tables against the chain, and each published result against a recount."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from webapp.messages import Message, Refused
from webapp.operations.recounting import agrees
from webapp.store import approvals, backdating, bank  # noqa: F401 (every journalled table must be known)
from webapp.store.base import db, every, total
from webapp.store.changes import ABSENT, Digests, read_changes
from webapp.store.digests import digest, journalled_models, stored_columns, table_of
from webapp.store.journal import Head, JournalEntry, chain_hash
from webapp.store.money import Account, LedgerEntry, Movement
from webapp.store.registrations import Registration
from webapp.store.results import StoredResult
from webapp.store.reviews import Ending, Restatement, Review
from webapp.store.sittings import Sitting

Vouched = dict[str, Digests]  # by table, as the last act on each row left it
# A few at a time, since one entry can be tens of megabytes.
_ENTRIES = sa.select(JournalEntry.__table__).execution_options(max_row_buffer=8)


class Differs(Refused):
    """The first place where the journal and the data part."""


def read_head(text: str) -> Head:
    """A head as the minutes print it, `NUMBER:HASH`; at least 16 digits of the hash will do."""
    number, _, digits = "".join(text.lower().split()).partition(":")
    if not (number.isascii() and number.isdigit() and 16 <= len(digits) <= 64):
        raise ValueError(
            "a head is the entry's number, a colon, and at least 16 digits of its hash"
        )
    return Head(int(number), digits)


def verify(printed: Head | None = None) -> Message:
    """Say what was checked, or raise Differs."""
    head, vouched = _replay(printed)
    rows = sum(_check_table(table_of(model), vouched) for model in journalled_models())
    _check_running_totals()
    published: list[StoredResult | Review | Sitting] = [
        *every(sa.select(StoredResult).where(StoredResult.published_at.is_not(None))),
        *every(sa.select(Review).where(Review.ending != Ending.UNCHANGED)),
        *every(sa.select(Sitting).where(Sitting.opened_at.is_not(None))),
    ]
    for version in published:
        if not agrees(version):
            where = Message(
                "Offering %(id)s: a recount gives another result.", id=str(version.offering_id)
            )
            raise Differs(where)
    agreed = Message(
        "The journal and the data agree: %(entries)s entries, %(rows)s rows, %(results)s results "
        "recounted. Head: %(head)s",
        entries=head.number,
        rows=rows,
        results=len(published),
        head=str(head),
    )
    if printed is None:
        return agreed
    return Message(
        "Entry %(number)s is the printed one. %(rest)s", number=str(printed.number), rest=agreed
    )


def _stream(query: sa.Select[*tuple[Any, ...]], table: str) -> Iterator[sa.Row[*tuple[Any, ...]]]:
    """The first column must be the key. A value that cannot even be read is a difference too."""
    last = 0
    try:
        # Left open after a difference, the cursor would pin its connection to an old snapshot.
        with db.session.connection().execute(query.execution_options(stream_results=True)) as rows:
            for row in rows:
                last = row[0]
                yield row
    except (ValueError, LookupError, TypeError):
        where = Message(
            "Table %(table)s: the row after %(id)s is unreadable.", table=table, id=str(last)
        )
        raise Differs(where) from None


def _replay(printed: Head | None) -> tuple[Head, Vouched]:
    head = Head()
    vouched: Vouched = defaultdict(Digests)
    for row in _stream(_ENTRIES.order_by(JournalEntry.number), "journal"):
        entry, number = row._asdict(), head.number + 1
        if entry["number"] != number:
            raise Differs(Message("Journal entry %(number)s is missing.", number=str(number)))
        head = Head(number, chain_hash(head.hash, entry))
        if entry["hash"] != head.hash:
            raise Differs(Message("Journal entry %(number)s has been altered.", number=str(number)))
        if printed and printed.number == number and not head.hash.startswith(printed.hash):
            break
        _take_over(entry["changes"], number, vouched)
    else:
        if not printed or 0 < printed.number <= head.number:
            return head, vouched
    assert printed
    where = Message("Journal entry %(number)s is not the printed one.", number=str(printed.number))
    raise Differs(where)


def _take_over(changes: str, number: int, vouched: Vouched) -> None:
    """Each act must have found its rows as the one before left them."""
    for table, key, before, after in read_changes(changes):
        if vouched[table].swap(key, after) != before:
            where = Message(
                "Table %(table)s, row %(id)s: altered before journal entry %(number)s.",
                table=table,
                id=str(key),
                number=str(number),
            )
            raise Differs(where)


def _check_table(table: sa.Table, vouched: Vouched) -> int:
    columns = sorted(stored_columns(table), key=lambda column: column.name != "id")
    names = [str(column.name) for column in columns]
    expected, seen = vouched.pop(table.name, Digests()), 0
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
    """With the last entry that has the row, which is looked for only now to save memory."""
    has_it = (
        entry.number
        for entry in _stream(_ENTRIES.order_by(JournalEntry.number.desc()), "journal")
        if (table.name, key) in (change[:2] for change in read_changes(entry.changes))
    )
    return {"table": table.name, "id": str(key), "number": str(next(has_it, 0))}


def _check_running_totals() -> None:
    def summed(amount: Any, *conditions: sa.ColumnElement[bool]) -> sa.ScalarSelect[int]:
        own = LedgerEntry.registration_id == Registration.id
        return sa.select(total(amount)).where(own, *conditions).scalar_subquery()

    def restated(column: Any) -> sa.ScalarSelect[int]:
        own = Restatement.registration_id == Registration.id
        return sa.select(total(column)).where(own).scalar_subquery()

    coming_in = LedgerEntry.movement.in_([each for each in Movement if each.target is Account.HELD])
    amount, in_time = LedgerEntry.amount, LedgerEntry.in_time.is_(True)
    wrong = sa.or_(
        Registration.held != summed(sa.case((coming_in, amount), else_=-amount)),
        Registration.deposit_paid - restated(Restatement.deposit_paid)
        != summed(amount, in_time, LedgerEntry.movement == Movement.DEPOSIT),
        Registration.paid - restated(Restatement.paid)
        != summed(amount, in_time, LedgerEntry.movement == Movement.PAYMENT),
        sa.func.coalesce(Registration.corrected, 0) - restated(Restatement.corrected)
        != summed(amount, LedgerEntry.corrects.is_(True)),
        sa.func.coalesce(Registration.owed, 0)
        != summed(
            sa.case((coming_in, amount), else_=-amount),
            LedgerEntry.movement.in_([Movement.SHORTFALL, Movement.RECOVERY]),
        ),
    )
    if number := db.session.scalar(sa.select(Registration.id).where(wrong).limit(1)):
        where = Message(
            "Table registrations, row %(id)s: not what the ledger adds up to.", id=str(number)
        )
        raise Differs(where)
