"""The one way to write: a short transaction, alone among all writers."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from webapp.store.base import db
from webapp.store.engine import PATIENCE, Busy

# A writer waits this many times its patience for one of this process's own, such as an import.
_OWN_WORK = 6


class _Queue:
    """Where this process's writers wait for each other."""

    lock = threading.Lock()
    writing = False  # whether the first in the queue has the database's lock
    moved_at = 0.0


@contextmanager
def transaction(patience: float = PATIENCE) -> Iterator[None]:
    """Commit on leaving, roll back on any error. Inside another transaction, join it.

    Rows loaded before are read afresh, so whatever is checked inside is still true at commit.
    Raises Busy once the queue has stood still for `patience` seconds behind an outside writer.
    """
    session = db.session()
    if in_transaction():
        yield
        return
    session.rollback()
    effects: list[Callable[[], object]] = []
    with _turn(patience) as left:
        session.info["after_commit"] = effects
        try:
            session.connection(execution_options={"writer_waits": left})
            _Queue.writing = True
            yield
            session.commit()
        except BaseException:
            session.rollback()
            raise
        finally:
            session.info.clear()
    for effect in effects:
        effect()


@contextmanager
def _turn(patience: float) -> Iterator[float]:
    """Wait for this writer's turn in the process, and yield the seconds of patience left."""
    arrived = time.monotonic()
    if not _Queue.lock.acquire(timeout=patience * _OWN_WORK):
        raise Busy
    try:
        yield max(arrived, _Queue.moved_at) + patience - time.monotonic()
    finally:
        if _Queue.writing:
            _Queue.writing, _Queue.moved_at = False, time.monotonic()
        _Queue.lock.release()


def read_one_moment() -> None:
    """Make the reads that follow agree with each other, whatever is committed meanwhile.

    They always do on SQLite and inside an act. The effect lasts until the next rollback.
    """
    if db.engine.name == "postgresql" and not in_transaction():
        db.session.rollback()
        db.session.connection(execution_options={"isolation_level": "REPEATABLE READ"})


def in_transaction() -> bool:
    return "after_commit" in db.session.info


def after_commit(effect: Callable[[], object]) -> None:
    db.session.info["after_commit"].append(effect)


def is_writing() -> bool:
    """Tell whether this process is the database's writer now."""
    return _Queue.writing
