"""A long list that takes little memory, and passes between processes in no time."""

import pickle
from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

T = TypeVar("T")

_AT_ONCE = 1000


class Spool(Generic[T]):
    """A list that pickles its items a thousand at a time, so none may change once added."""

    def __init__(self, items: Iterable[T] = ()) -> None:
        self._packed: list[bytes] = []
        self._last: list[T] = []
        for item in items:
            self.append(item)

    def append(self, item: T) -> None:
        self._last.append(item)
        if len(self._last) == _AT_ONCE:
            self._packed.append(pickle.dumps(self._last))
            self._last = []

    def __len__(self) -> int:
        return len(self._packed) * _AT_ONCE + len(self._last)

    def __iter__(self) -> Iterator[T]:
        for packed in self._packed:
            yield from pickle.loads(packed)
        yield from self._last
