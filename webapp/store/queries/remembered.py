"""Sums over a whole offering are worked out once between one of its acts and the next."""

import time
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar, cast

from webapp.store import journal
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.queries.size import is_large
from webapp.store.transactions import in_transaction

P = ParamSpec("P")
T = TypeVar("T")
_LONG = 0.05  # seconds


def until_next_act(ask: Callable[[Offering], T]) -> Callable[[Offering], T]:
    """`ask` must return plain values that nobody changes, and must not depend on the clock.

    An act always asks afresh: its own changes are not in the journal yet.
    """
    answers: dict[int, tuple[journal.Head, T]] = {}

    @wraps(ask)
    def answer(offering: Offering) -> T:
        if in_transaction():
            return ask(offering)
        head, known = journal.head(offering.id), answers.get(offering.id)
        if known is None or known[0] != head:
            db.session.refresh(offering)  # it may have been loaded before the latest act
            known = answers[offering.id] = head, ask(offering)
        return known[1]

    return answer


def roughly(ask: Callable[P, T]) -> Callable[P, T]:
    """For counts that are only shown. One that took long is kept for fifty times as long.

    So a list of any size costs the server little, and one of a usual size is always exact.
    """
    answers: dict[object, tuple[float, T]] = {}

    @wraps(ask)
    def answer(*args: P.args, **kwargs: P.kwargs) -> T:
        key = tuple(each.id if isinstance(each, Offering) else each for each in args)
        started = time.monotonic()
        if key in answers and started < answers[key][0]:
            return answers[key][1]
        found, took = ask(*args, **kwargs), time.monotonic() - started
        if took > _LONG and is_large(cast(Offering, args[0])):
            answers[key] = started + 50 * took, found
        return found

    return answer
