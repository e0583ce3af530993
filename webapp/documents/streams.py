"""Long queries, read a few hundred rows at a time while progress is reported."""

from collections.abc import Collection, Iterator
from typing import Any, TypeVar

import sqlalchemy as sa

from webapp.progress import tracked
from webapp.store.base import db
from webapp.store.registrations import Registration

T = TypeVar("T")
Query = sa.Select[*tuple[Any, ...]]


def size_of(query: Query) -> int:
    counted = sa.select(sa.func.count()).select_from(query.order_by(None).subquery())
    return db.session.scalar(counted) or 0


def rows_of(query: Query, total: int | None = None) -> Iterator[Any]:
    """Stream a query's rows and report progress. `total` is their number, if already counted."""
    total = size_of(query) if total is None else total
    with db.session.execute(query.execution_options(yield_per=500)) as rows:
        yield from tracked(rows, total)


def each_of(query: sa.Select[T], total: int | None = None) -> Iterator[T]:
    return (row[0] for row in rows_of(query, total))


def of_agent(agent_id: int | None) -> sa.ColumnElement[bool]:
    """Build a filter for one agent's registrations, or for everybody's if `agent_id` is None."""
    return Registration.agent_id == agent_id if agent_id else sa.true()


def with_code_in(codes: Collection[int]) -> sa.ColumnElement[bool]:
    if isinstance(codes, range):
        return Registration.code.between(codes.start, codes.stop - 1)
    return Registration.code.in_(codes)
