"""Long work, kept from stalling the server.

The server is one cooperative process, so heavy reading, checking and drawing run in a
subprocess (`webapp.worker`) that never writes to the database.
"""

import errno
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import cycle, islice
from typing import Any, ParamSpec, TypeAlias, TypeVar

from flask import current_app
from flask_babel import get_locale
from sqlalchemy import inspect
from sqlalchemy.orm import DeclarativeBase

from webapp.messages import Message, Refused, refuse_if_any
from webapp.progress import on_progress, tracked
from webapp.settings import current_settings

P = ParamSpec("P")
T = TypeVar("T")
_Worker: TypeAlias = "subprocess.Popen[bytes]"

STOPPED = Message("The work stopped unexpectedly. Try again, or tell the administrator.")
DISK_FULL = Message(
    "The server's disk is full. Ask the administrator to make room, then try again."
)
# A serving process keeps a list under this name in `app.extensions`. After each call it then
# holds a worker that has already spent its second on starting: the same one, if the call was brief.
READY_WORKERS = "ready workers"
BRIEF = 3  # seconds. Longer work leaves memory behind, which must be given back
_MOST_WORKERS = 2  # for one piece of work, since each takes over 100 MB


def is_disk_full(error: Exception) -> bool:
    cause = getattr(error, "orig", error)  # the database driver's own
    return (
        getattr(cause, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        or getattr(cause, "sqlite_errorname", None) == "SQLITE_FULL"
        or getattr(cause, "sqlstate", None) == "53100"
    )


def why_stopped(error: Exception) -> Message:
    """Say what an unforeseen error means to the person who waits for the work."""
    return DISK_FULL if is_disk_full(error) else STOPPED


def run_in_subprocess(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Call a module-level function in a subprocess. Stored rows may go to it and come back."""
    with _a_worker() as worker:
        _ask(worker, partial(function, *args, **kwargs))
        return _answer(worker, on_progress.get())


def run_on_all_cores(calls: Sequence[Callable[[], T]]) -> Iterator[T]:
    """Deal the calls out among subprocesses, and yield their results in order."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    waiting = iter(calls)
    with ExitStack() as held:
        workers = [held.enter_context(_a_worker()) for _ in calls[: min(cores, _MOST_WORKERS)]]
        for worker in workers:
            _ask(worker, next(waiting))
        for worker in tracked(islice(cycle(workers), len(calls)), len(calls)):
            result = _answer(worker, lambda share: None)
            if call := next(waiting, None):
                _ask(worker, call)
            yield result


def have_a_worker_ready() -> None:
    """In a serving process, start a worker unless one waits, so that the next call need not."""
    ready = current_app.extensions.get(READY_WORKERS)
    if ready is not None and not (ready and ready[-1].poll() is None):
        ready[:] = [_start_worker()]


@contextmanager
def _a_worker() -> Iterator[_Worker]:
    ready = current_app.extensions.get(READY_WORKERS)
    worker = ready.pop() if ready and ready[-1].poll() is None else _start_worker()
    began, is_reusable = time.monotonic(), False
    try:
        yield worker
        is_reusable = time.monotonic() - began < BRIEF
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        raise Refused(STOPPED) from None
    finally:
        if is_reusable and ready == []:
            ready.append(worker)
        else:
            with suppress(BrokenPipeError), worker:
                worker.kill()  # it only reads, so nothing is left half done
        have_a_worker_ready()


def _ask(worker: _Worker, call: Callable[[], object]) -> None:
    assert worker.stdin
    RowsByKey(worker.stdin).dump((str(get_locale() or ""), call))
    worker.stdin.flush()


def _answer(worker: _Worker, report: Callable[[float], None]) -> Any:
    assert worker.stdout
    while (reply := pickle.load(worker.stdout))[0] == "progress":
        report(reply[1])
    if reply[0] == "refused":
        refuse_if_any(reply[1])
    return reply[1]


def _start_worker() -> _Worker:
    command = [sys.executable, "-P", "-m", "webapp.worker"]
    worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    if sys.platform != "win32":  # keying and the room screen come first, also while it starts
        os.setpriority(os.PRIO_PROCESS, worker.pid, 19)
    assert worker.stdin
    pickle.dump(current_settings(), worker.stdin)
    worker.stdin.flush()
    return worker


class RowsByKey(pickle.Pickler):
    """Each process has its own database session, so a stored row travels as its key."""

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, DeclarativeBase):
            return _row, (type(obj), inspect(obj).identity)
        return NotImplemented


def _row(model: type, key: object) -> Any:
    return current_app.extensions["sqlalchemy"].session.get_one(model, key)
