"""Acts that rest on reading a whole offering, which is too slow to do under the writer's lock."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from webapp.actions.acts import Actor, perform, require
from webapp.actions.permits import Act
from webapp.store import journal
from webapp.store.offerings import Offering
from webapp.store.queries.changed_rows import has_changed
from webapp.store.queries.size import sized_call

T = TypeVar("T")


@contextmanager
def perform_after_reading(
    read: Callable[[Offering], T], act: Act, actor: Actor, offering: Offering, reason: str = ""
) -> Iterator[T]:
    """Read first, then do the act with what was read.

    If any row that the reading may have used has changed in between, it is done again under the
    lock. So the act always rests on the present data, whichever act changed it.
    """
    require(act, actor, offering)
    since = journal.head().number
    found = sized_call(offering, read, offering)
    with perform(act, actor, offering, reason):
        yield sized_call(offering, read, offering) if has_changed(since, offering) else found
