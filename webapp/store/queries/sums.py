"""Sums over all of an offering's investors, at a cost that does not grow with their number.

A process keeps each sum by blocks of registrations. The journal says which rows have changed since
it last looked, and only their blocks are added up again. Nothing of this is stored, and an act
always adds up afresh: its own changes are not in the journal yet.
"""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import Any

import sqlalchemy as sa

from webapp.store import journal
from webapp.store.base import db, every, total
from webapp.store.offerings import Offering
from webapp.store.queries.touched import registrations_touched, tables_read
from webapp.store.registrations import Registration
from webapp.store.transactions import in_transaction

Condition = sa.ColumnExpressionArgument[bool]
Key = tuple[Any, ...]
Sums = dict[Key, tuple[int, ...]]  # by key: how many rows have it, then each amount's total

BLOCK = 128  # registration ids
_AT_ONCE = 8  # blocks to a statement
_IN_BLOCKS = Registration.id.between(sa.bindparam("lowest"), sa.bindparam("highest"))
_OWN = Registration.offering_id == sa.bindparam("offering")
_ENDS = sa.select(
    *(
        sa.select(end(Registration.id)).where(_OWN).scalar_subquery()
        for end in (sa.func.min, sa.func.max)
    )
)


def summed(offering: Offering, keys: sa.Select[*Key], *amounts: Any) -> Sums:
    """`keys` selects what to group by, from registrations and whatever is joined to them.

    It may read an investor's own rows and shared ones, but never another investor's.
    """
    with _up_to_date(offering, keys, *amounts) as kept:
        return dict(kept.whole)


def counted(offering: Offering, *conditions: Condition) -> int:
    """How many of its registrations meet the conditions."""
    return sum(number for (number,) in summed(offering, _those_with(*conditions)).values())


def _those_with(*conditions: Condition) -> sa.Select[*Key]:
    return sa.select().select_from(Registration).where(*conditions)


@dataclass(frozen=True)
class Shortlist:
    """The few registrations that a query finds, by id, without reading the many between them."""

    offering: Offering
    query: sa.Select[Registration]

    def __getitem__(self, wanted: slice) -> list[Registration]:
        assert self.query.whereclause is not None
        with _up_to_date(self.offering, _those_with(self.query.whereclause)) as kept:
            counts = sorted((block, sums[()][0]) for block, sums in kept.blocks.items())
        start, passed, to_skip, blocks = wanted.start or 0, 0, 0, list[int]()
        for block, number in counts:
            if passed + number > start and passed < wanted.stop:
                to_skip = to_skip if blocks else start - passed
                blocks.append(block)
            passed += number
        if not blocks:
            return []
        # The bounds let an index be used; the list spares the blocks between them the test.
        within = self.query.where(_IN_BLOCKS, (Registration.id // BLOCK).in_(blocks))
        within = within.params(_bounds(blocks[0], blocks[-1])).order_by(None)
        return every(within.order_by(Registration.id).offset(to_skip).limit(wanted.stop - start))


class _Sum:
    def __init__(self, offering_id: int, keys: sa.Select[*Key], amounts: tuple[Any, ...]) -> None:
        self.offering_id, self.width = offering_id, len(keys.selected_columns)
        columns = (Registration.id // BLOCK, *keys.selected_columns, *amounts)
        named = (column.label(f"c{n}") for n, column in enumerate(columns))
        rows = keys.with_only_columns(*named, maintain_column_froms=True)
        each = list(rows.where(_OWN, _IN_BLOCKS).subquery().c)
        by, parts = each[: self.width + 1], each[self.width + 1 :]
        self.query = sa.select(*by, sa.func.count(), *map(total, parts)).group_by(*by)
        self.tables = tables_read(self.query)
        self.head: journal.Head | None = None
        self.blocks: dict[int, Sums] = {}
        self.whole: Sums = {}

    def catch_up(self, head: journal.Head) -> None:
        touched = registrations_touched(self.tables, self.head, head) if self.head else None
        if touched is None:
            self.head, self.blocks, self.whole = None, {}, {}
            lowest, highest = db.session.execute(_ENDS, {"offering": self.offering_id}).one()
            self._read(range(lowest // BLOCK, highest // BLOCK + 1) if lowest else ())
        else:
            self._read(sorted({number // BLOCK for number in touched}))
        self.head = head

    def _read(self, blocks: Iterable[int]) -> None:
        for _, near in groupby(blocks, lambda block: block // _AT_ONCE):
            first, *others = near
            last = max(others, default=first)
            values = _bounds(first, last) | {"offering": self.offering_id}
            rows = db.session.execute(self.query, values).all()
            for block in range(first, last + 1):
                for key, amounts in self.blocks.pop(block, {}).items():
                    _add(self.whole, key, (-amount for amount in amounts))
            for block, *row in rows:
                key, amounts = tuple(row[: self.width]), tuple(row[self.width :])
                self.blocks.setdefault(block, {})[key] = amounts
                _add(self.whole, key, amounts)


def _bounds(first: int, last: int) -> dict[str, int]:
    return {"lowest": first * BLOCK, "highest": (last + 1) * BLOCK - 1}


def _add(sums: Sums, key: Key, amounts: Iterable[int]) -> None:
    sums[key] = tuple(map(sum, zip(sums[key], amounts, strict=True)) if key in sums else amounts)
    if not sums[key][0]:
        del sums[key]


@dataclass
class _Shelf:
    kept: _Sum | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


_SQL: dict[Any, str] = {}  # of each shape of question, so that it is compiled once


@lru_cache(maxsize=256)
def _shelf(*question: object) -> _Shelf:
    return _Shelf()


@contextmanager
def _up_to_date(offering: Offering, keys: sa.Select[*Key], *amounts: Any) -> Iterator[_Sum]:
    shelf = _Shelf()
    if not in_transaction():
        question = keys.add_columns(Registration.id, *amounts)
        shape = question._generate_cache_key()
        assert shape
        shelf = _shelf(offering.id, len(amounts), shape.to_offline_string(_SQL, question, {}))
    with shelf.lock:
        kept = shelf.kept = shelf.kept or _Sum(offering.id, keys, amounts)
        head = journal.head()
        if kept.head and kept.head.number > head.number:
            db.session.rollback()  # a later reader has been here: join it, rather than start over
            head = journal.head()
        if kept.head != head:
            kept.catch_up(head)
        yield kept
