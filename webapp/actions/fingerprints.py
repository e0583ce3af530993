"""What you saw is what you confirm: a form carries a fingerprint of what it showed.

The act works the same things out again inside its transaction, and is refused if any differs.
"""

import hashlib
import json
from collections.abc import Mapping
from typing import NamedTuple

from webapp.i18n import say
from webapp.messages import Message, Refused, spell

CHANGED_MEANWHILE = Message("Something has changed in the meantime. Look again, then repeat this.")
_QUOTED = 120  # characters of a value, when the difference is shown


class Item(NamedTuple):
    """One thing that a form shows. An opaque one, such as a hash, is never quoted."""

    label: Message
    value: object
    is_opaque: bool = False


Shown = Mapping[str, Item]  # by a name that is the same in every language


class Changed(Refused):
    """What an act rests on is no longer what its user saw."""

    def __init__(self, why: Message = CHANGED_MEANWHILE) -> None:
        super().__init__(why)


def items(*shown: Item) -> Shown:
    return {str(place): each for place, each in enumerate(shown)}


def digest_of(value: object) -> str:
    return hashlib.sha256(spell(value).encode(errors="replace")).hexdigest()[:16]


def _quoted(item: Item) -> str:
    text = "" if item.is_opaque else say(item.value)
    return text if len(text) <= _QUOTED else f"{text[:_QUOTED]}…"


def fingerprint(shown: Shown) -> str:
    """Write each item's digest, with its wording so that a difference can be shown later."""
    return json.dumps(
        {name: [digest_of(each.value), _quoted(each)] for name, each in shown.items()}
    )


def _as_text(posted: str) -> str:
    return posted[: _QUOTED + 1].encode(errors="replace").decode()


def read_fingerprint(posted: str) -> dict[str, tuple[str, str]]:
    try:
        return {name: (str(a), _as_text(b)) for name, (a, b) in json.loads(posted).items()}
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise Changed from None


def check_fingerprint(posted: str, shown: Shown) -> None:
    """Raise Changed, naming each difference. A post without a fingerprint is not checked."""
    if not posted:
        return
    seen, differences = read_fingerprint(posted), []
    for name, item in shown.items():
        digest, was = seen.get(name, (digest_of(None), ""))
        if digest != digest_of(item.value):
            differences.append(_difference(item, was))
    if differences:
        raise Changed(
            Message(
                "Something has changed in the meantime: %(differences)s. Nothing has been done. "
                "Look again, then repeat this.",
                differences=differences,
            )
        )


def _difference(item: Item, was: str) -> Message:
    if was == (now := _quoted(item)):
        return item.label
    return Message(
        "%(what)s (was “%(was)s”, now “%(now)s”)", what=item.label, was=was or "–", now=now or "–"
    )
