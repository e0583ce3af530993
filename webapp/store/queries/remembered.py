"""Sums over a whole offering are worked out once between one of its acts and the next."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from webapp.store import journal
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.transactions import in_transaction

T = TypeVar("T")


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
