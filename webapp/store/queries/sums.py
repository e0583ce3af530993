"""Sums over all investors, entries or bank lines, at a cost that does not grow with their number.

A process keeps each sum by blocks of rows. The journal says which rows have changed since it last
looked, and only their blocks are added up again. Nothing of this is stored, and an act always adds
up afresh: its own changes are not in the journal yet.
"""

import threading
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import Any, Generic, NamedTuple, TypeVar

import sqlalchemy as sa

from webapp.store import journal
from webapp.store.base import Row, db, every, total
from webapp.store.bulk import batches
from webapp.store.offerings import Offering
from webapp.store.queries.touched import rows_touched, tables_read
from webapp.store.registrations import Registration
from webapp.store.transactions import in_transaction

R = TypeVar("R", bound=Row)
Condition = sa.ColumnExpressionArgument[bool]
Key = tuple[Any, ...]
Sums = dict[Key, tuple[int, ...]]  # by key: how many rows have it, then each amount's total
Addend = tuple[Key, Sequence[int]]  # one row's key and amounts

BLOCK = 128  # ids
_AT_ONCE = 8  # blocks to a statement
_is_afresh = ContextVar("is_afresh", default=False)


class Among(NamedTuple):
    """The rows that a sum goes over. An offering in its place stands for its registrations."""

    model: type[Row]
    which: Condition


def _among(scope: Offering | Among) -> Among:
    if isinstance(scope, Among):
        return scope
    return Among(Registration, Registration.offering_id == scope.id)


@contextmanager
def afresh() -> Iterator[None]:
    """Within it, no kept sum is used."""
    token = _is_afresh.set(True)
    try:
        yield
    finally:
        _is_afresh.reset(token)


def summed(scope: Offering | Among, keys: sa.Select[*Key], *amounts: Any) -> Sums:
    """`keys` selects what to group by, from the scope's table and whatever is joined to it.

    It may read a row's own and shared ones, but never another's. `touched` says what is whose.
    """
    with _in_sql(_among(scope), keys, *amounts) as kept:
        return dict(kept.whole)


def worked_out(
    scope: Offering | Among,
    rows: sa.Select[*Key],
    work: Callable[..., Iterable[Addend]],
    *given: Hashable,
    reading: Iterable[type[Row]] = (),
) -> Sums:
    """As `summed`, for what SQL cannot say: `work(some_rows, *given)` gives each row's addend.

    `rows` selects the scope's id first. `reading` names any tables that `work` reads for itself.
    """
    among = _among(scope)

    def by_block(found: Sequence[Any]) -> Iterator[Any]:
        addends = defaultdict(list)
        for batch in batches(zip(found, work(found, *given), strict=True), BLOCK):
            for row, (key, amounts) in batch:
                addends[row[0] // BLOCK, key].append(amounts)
        for (block, key), alike in addends.items():
            yield block, key, (len(alike), *map(sum, zip(*alike, strict=True)))

    def make() -> _Sum:
        return _Sum(among, rows.where(among.which, _in_blocks(among)), by_block, reading)

    with _up_to_date(make, rows.where(among.which), work, *given) as kept:
        return dict(kept.whole)


def counted(scope: Offering | Among, *conditions: Condition) -> int:
    """How many of its rows meet the conditions."""
    among = _among(scope)
    return sum(number for (number,) in summed(among, _those_with(among, *conditions)).values())


def _those_with(among: Among, *conditions: Condition) -> sa.Select[*Key]:
    return sa.select().select_from(among.model).where(*conditions)


@dataclass(frozen=True)
class Shortlist(Generic[R]):
    """The few rows that a query finds, by id, without reading the many between them."""

    scope: Offering | Among
    query: sa.Select[R]

    def __getitem__(self, wanted: slice) -> list[R]:
        assert self.query.whereclause is not None
        among = _among(self.scope)
        with _in_sql(among, _those_with(among, self.query.whereclause)) as kept:
            counts = {block: sums[()][0] for block, sums in kept.blocks.items()}
        blocks, part = blocks_holding(wanted, counts)
        if not blocks:
            return []
        # The bounds let an index be used; the list spares the blocks between them the test.
        within = self.query.where(_in_blocks(among), (among.model.id // BLOCK).in_(blocks))
        within = within.params(_bounds(blocks[0], blocks[-1])).order_by(None)
        return every(within.order_by(among.model.id).slice(part.start, part.stop))


def blocks_holding(wanted: slice, counts: Mapping[int, int]) -> tuple[list[int], slice]:
    """Of a list with so many items in each block: the blocks to read, and the part to take."""
    start, passed, before, blocks = wanted.start or 0, 0, 0, []
    for block in sorted(counts):
        if passed >= wanted.stop:
            break
        passed += counts[block]
        if passed > start:
            blocks.append(block)
        else:
            before = passed
    return blocks, slice(start - before, wanted.stop - before)


def _in_sql(among: Among, keys: sa.Select[*Key], *amounts: Any) -> AbstractContextManager["_Sum"]:
    width = len(keys.selected_columns) + 1  # with the block

    def by_block(found: Sequence[Any]) -> Iterator[Any]:
        return ((row[0], row[1:width], row[width:]) for row in found)

    def make() -> _Sum:
        columns = (among.model.id // BLOCK, *keys.selected_columns, *amounts)
        named = (column.label(f"c{n}") for n, column in enumerate(columns))
        rows = keys.with_only_columns(*named, maintain_column_froms=True)
        each = list(rows.where(among.which, _in_blocks(among)).subquery().c)
        query = sa.select(*each[:width], sa.func.count(), *map(total, each[width:]))
        return _Sum(among, query.group_by(*each[:width]), by_block)

    return _up_to_date(make, keys.add_columns(among.model.id, *amounts).where(among.which), width)


class _Sum:
    def __init__(
        self,
        among: Among,
        query: sa.Select[*Key],
        by_block: Callable[[Sequence[Any]], Iterable[tuple[int, Key, tuple[int, ...]]]],
        reading: Iterable[type[Row]] = (),
    ) -> None:
        self.among, self.query, self.by_block = among, query, by_block
        self.tables = tables_read(query) | {model.__tablename__ for model in reading}
        self.head: journal.Head | None = None
        self.blocks: dict[int, Sums] = {}
        self.whole: Sums = {}

    def catch_up(self, head: journal.Head) -> None:
        model, which = self.among
        touched = rows_touched(model, self.tables, self.head, head) if self.head else None
        if touched is None:
            self.head, self.blocks, self.whole = None, {}, {}
            ends = (sa.select(end(model.id)).where(which) for end in (sa.func.min, sa.func.max))
            lowest, highest = db.session.execute(
                sa.select(*(end.scalar_subquery() for end in ends))
            ).one()
            self._read(range(lowest // BLOCK, highest // BLOCK + 1) if lowest else ())
        else:
            self._read(sorted({number // BLOCK for number in touched}))
        self.head = head

    def _read(self, blocks: Iterable[int]) -> None:
        for _, near in groupby(blocks, lambda block: block // _AT_ONCE):
            first, *others = near
            last = max(others, default=first)
            rows = db.session.execute(self.query, _bounds(first, last)).all()
            for block in range(first, last + 1):
                for key, amounts in self.blocks.pop(block, {}).items():
                    _add(self.whole, key, (-amount for amount in amounts))
            for block, key, amounts in self.by_block(rows) if rows else ():
                self.blocks.setdefault(block, {})[key] = amounts
                _add(self.whole, key, amounts)


def _in_blocks(among: Among) -> Condition:
    return among.model.id.between(sa.bindparam("lowest"), sa.bindparam("highest"))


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


@lru_cache(maxsize=512)
def _shelf(*question: object) -> _Shelf:
    return _Shelf()


@contextmanager
def _up_to_date(
    make: Callable[[], _Sum], question: sa.Select[*Key], *details: Hashable
) -> Iterator[_Sum]:
    """The question and its details tell this sum from every other."""
    shelf = _Shelf()
    if not (in_transaction() or _is_afresh.get()):
        shape = question._generate_cache_key()
        assert shape
        shelf = _shelf(shape.to_offline_string(_SQL, question, {}), *details)
    with shelf.lock:
        kept = shelf.kept = shelf.kept or make()
        head = journal.head()
        if kept.head and kept.head.number > head.number:
            db.session.rollback()  # a later reader has been here: join it, rather than start over
            head = journal.head()
        if kept.head != head:
            kept.catch_up(head)
        yield kept
