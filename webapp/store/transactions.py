"""The one way to write: a short transaction, alone among all writers."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from webapp.store.base import db

# Writers of this process queue here, where waiting lets other requests run. Waiting inside
# SQLite would freeze the server.
_writer = threading.Lock()


@contextmanager
def transaction() -> Iterator[None]:
    """Commit on leaving, roll back on any error. Inside another transaction, join it.

    Rows loaded before are read afresh, so whatever is checked inside is still true at commit.
    """
    session = db.session()
    if in_transaction():
        yield
        return
    session.rollback()
    effects: list[Callable[[], object]] = []
    with _writer:
        session.info["after_commit"] = effects
        try:
            session.connection(execution_options={"writer": True})
            yield
            session.commit()
        except BaseException:
            session.rollback()
            raise
        finally:
            session.info.clear()
    for effect in effects:
        effect()


def in_transaction() -> bool:
    return "after_commit" in db.session.info


def after_commit(effect: Callable[[], object]) -> None:
    db.session.info["after_commit"].append(effect)


def writer_is_busy() -> bool:
    return _writer.locked()
