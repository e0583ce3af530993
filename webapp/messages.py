"""Sentences for users, made where no language is known yet and translated where one is."""

from collections.abc import Mapping
from datetime import date, datetime
from enum import StrEnum
from gettext import NullTranslations
from typing import Self

from webapp.vietnamese.dates import write_date, write_moment
from webapp.vietnamese.numbers import write_number

ENGLISH = NullTranslations()


def N_(text: str) -> str:
    """Mark `text` for the catalogue without translating it yet."""
    return text


class Labelled(StrEnum):
    """An enum whose members have a label for users: `LOST = "lost", N_("Lost")`."""

    label: str

    def __new__(cls, value: str, label: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member.label = label
        return member


class Message:
    """An English sentence with `%(name)s` places, and the values for them."""

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        return spell(self)

    def __repr__(self) -> str:
        return f"Message({str(self)!r})"


class Caution(Message):
    """News of an act that has cost somebody something, so it is never shown as a success."""


class Plural(Message):
    """A message whose English differs for a count of one. The count goes into `%(count)s`."""

    def __init__(self, singular: str, plural: str, number: int, /, **values: object) -> None:
        super().__init__(plural, **{"count": number} | values)
        self.singular, self.number = singular, number


def verbatim(text: object) -> Message:
    """Wrap what is not to be translated, such as a user's text, as a message."""
    return Message("%(text)s", text=text)


def spell(value: object, language: NullTranslations = ENGLISH) -> str:
    """Write any value as users read it."""
    match value:
        case Message():
            values = {name: spell(each, language) for name, each in value.values.items()}
            if isinstance(value, Plural):
                return language.ngettext(value.singular, value.template, value.number) % values
            return language.gettext(value.template) % values
        case Labelled():
            return language.gettext(value.label)
        case bool():
            return language.gettext(N_("Yes") if value else N_("No"))
        case int():
            return write_number(value)
        case datetime():
            return write_moment(value)
        case date():
            return write_date(value)
        case list() | tuple():
            return ", ".join(spell(each, language) for each in value)
        case _:
            return "" if value is None else str(value)


class Refused(Exception):
    """What a user asked for cannot be done. `reasons` says why, by the field at fault."""

    def __init__(self, why: str | Message, /, *, field: str = "", **values: object) -> None:
        super().__init__()
        self.reasons = {field: why if isinstance(why, Message) else Message(why, **values)}

    def __str__(self) -> str:
        return " ".join(map(str, self.reasons.values()))


def refuse_if_any(reasons: Mapping[str, Message]) -> None:
    """Refuse with all of `reasons` at once, so that a form shows each beside its field."""
    if reasons:
        refusal = Refused(next(iter(reasons.values())))
        refusal.reasons = dict(reasons)
        raise refusal
