"""The rate limits' counters for a site that has a Redis."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

from limits.storage import MemoryStorage, storage_from_string

T = TypeVar("T")

SCHEME = "mirrored+"
_REST = 5  # seconds for which a Redis that has failed is left alone


class MirroredCounters(MemoryStorage):
    """Counts both in this process and in Redis, and believes the higher count.

    A Redis that is full, read-only or evicting keys still answers, so waiting for it to go down
    before counting here would leave the limits off.
    """

    STORAGE_SCHEME = [SCHEME + each for each in ("redis", "rediss", "unix")]  # noqa: RUF012

    def __init__(self, uri: str, **options: Any) -> None:
        super().__init__(uri)
        address = uri.removeprefix(SCHEME).replace("unix://", "redis+unix://", 1)
        self._shared: Any = storage_from_string(address, socket_timeout=1, socket_connect_timeout=1)
        self._resting_until = 0.0

    def incr(self, key: str, expiry: float, amount: int = 1) -> int:
        own = super().incr(key, expiry, amount)
        return max(own, self._ask(lambda: self._shared.incr(key, expiry, amount), 0))

    def get(self, key: str) -> int:
        return max(super().get(key), self._ask(lambda: self._shared.get(key), 0))

    def _ask(self, question: Callable[[], T], otherwise: T) -> T:
        if time.monotonic() >= self._resting_until:
            try:
                return question()
            except self._shared.base_exceptions:
                self._resting_until = time.monotonic() + _REST
        return otherwise
