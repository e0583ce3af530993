"""Helpers with which a long loop reports its progress and lets other requests be served."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

import gevent
from gevent import monkey

T = TypeVar("T")
# The callback that is given the share of the current work that is done, from 0 to 1.
on_progress: ContextVar[Callable[[float], None]] = ContextVar(
    "on_progress", default=lambda share: None
)


def tracked(items: Iterable[T], total: int) -> Iterator[T]:
    """Iterate, reporting each hundredth of `total`."""
    report, step = on_progress.get(), max(total // 100, 1)
    for done, item in enumerate(items):
        if done % step == 0:
            report(min(done / max(total, 1), 1))
        yield item


def give_way() -> None:
    """Let a server handle any waiting requests. With nothing waiting, this takes no time."""
    if is_cooperative():
        gevent.idle(gevent.get_hub().loop.MAXPRI)


def off_the_loop(work: Callable[[], T]) -> T:
    """Do a library's long call, such as hashing or packing, while a server handles requests."""
    return gevent.get_hub().threadpool.apply(work) if is_cooperative() else work()


def is_cooperative() -> bool:
    return bool(monkey.is_module_patched("socket"))
