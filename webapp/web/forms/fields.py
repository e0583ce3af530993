"""Form fields that read what people in Vietnam type. A field is required unless `optional`."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime, time
from typing import Any, ClassVar

import wtforms

from webapp.actions.files import Attachment
from webapp.i18n import say
from webapp.messages import Labelled, Message
from webapp.rules.particulars import UNKNOWN_PHONE
from webapp.vietnamese.banks import all_banks
from webapp.vietnamese.contacts import is_known_phone
from webapp.vietnamese.dates import in_vietnam, read_date
from webapp.vietnamese.numbers import read_number, read_percent, write_percent
from webapp.vietnamese.text import (
    LONGEST_LINE,
    LONGEST_TEXT,
    clean,
    clean_lines,
    unprintable_letters,
)
from webapp.vietnamese.words import write_dong


class Invalid(Exception):
    def __init__(self, message: Message) -> None:
        self.message = message


def _as_message(text: str | Message) -> Message:
    return Message(text) if isinstance(text, str) else text


class Field(wtforms.Field):
    """The base of all fields. `label` and `hint` are marked with N_, and translated when drawn."""

    control = "input"  # how templates/components/controls.html draws it
    checked_on = "blur"  # the HTMX trigger on which the server looks at what is typed
    empty: Any = None
    missing = Message("Fill in this field.")
    attributes: ClassVar[dict[str, str]] = {}
    suggestions: ClassVar[dict[str, str]] = {}  # values with their labels, for the `list` attribute

    def __init__(
        self,
        label: str | Message,
        *,
        hint: str | Message = "",
        optional: bool = False,
        only: str = "",
        hint_only: str = "",
        **options: Any,
    ) -> None:
        """Make a field, which may depend on the form's other answers.

        The field is asked for only if `only` is among `Form.answers`, and its hint is shown only if
        `hint_only` is. An empty name sets no condition.
        """
        super().__init__(**options)
        self.caption, self.hint = _as_message(label), hint and _as_message(hint)
        self.optional, self.only, self.hint_only = optional, only, hint_only
        self.fault: Message | None = None

    def process_data(self, value: Any) -> None:
        self.data = self.empty if value is None else value

    def process_formdata(self, valuelist: list[Any]) -> None:
        try:
            self.data = self.read_all(valuelist)
        except Invalid as invalid:
            self.data, self.fault = self.empty, invalid.message

    def read_all(self, values: list[Any]) -> Any:
        text = values[0] if values and isinstance(values[0], str) else ""
        return self.read(text) if clean(text) else self.empty

    def read(self, text: str) -> Any:
        return text

    def pre_validate(self, form: Any) -> None:
        if self.only and self.only not in form.answers():
            self.data = self.empty
        elif self.fault or (self.data == self.empty and not self.optional):
            raise wtforms.ValidationError(say(self.fault or self.missing))

    def remark(self) -> Message | str:
        """Return what to show under the field when its value has been accepted."""
        return ""

    @property
    def says_optional(self) -> bool:
        return self.optional and self.control != "select"

    @property
    def html_attributes(self) -> dict[str, Any]:
        notes = [f"{self.id}-hint"] * bool(self.hint) + [f"{self.id}-note"]
        return {
            "id": self.id,
            "name": self.name,
            "aria-describedby": " ".join(notes),
            "aria-invalid": "true" if self.errors else None,
            "aria-required": None if self.optional or self.control == "files" else "true",
            **self.attributes,
            **(self.render_kw or {}),
        }

    @property
    def typed(self) -> str:
        """What the user typed, right or wrong; or else the stored value."""
        return str(self.raw_data[0]) if self.raw_data else say(self.data)


class ShortText(Field):
    empty = ""
    longest = LONGEST_LINE

    def read(self, text: str) -> str:
        return self._within_length(clean(text))

    def remark(self) -> Message | str:
        if not (letters := unprintable_letters(self.data or "")):
            return ""
        return Message(
            "Papers cannot print “%(letters)s”, and will show a box for each letter.",
            letters=letters,
        )

    def _within_length(self, text: str) -> str:
        if len(text) > self.longest:
            raise Invalid(Message("Use at most %(count)s characters.", count=self.longest))
        return text


class LongText(ShortText):
    control = "textarea"
    longest = LONGEST_TEXT

    def read(self, text: str) -> str:
        return self._within_length(clean_lines(text))


class Digits(ShortText):
    attributes: ClassVar = {"inputmode": "numeric", "autocomplete": "off"}


class Phone(ShortText):
    attributes: ClassVar = {"inputmode": "tel"}

    def remark(self) -> Message | str:
        return UNKNOWN_PHONE if self.data and not is_known_phone(self.data) else ""


class BankName(ShortText):
    """A bank's name. It takes any text, and suggests the listed banks."""

    attributes: ClassVar = {"list": "banks", "autocomplete": "off"}
    suggestions: ClassVar = {bank.name: bank.full_name for bank in all_banks()}


class Secret(ShortText):
    attributes: ClassVar = {"type": "password"}
    typed = ""

    def remark(self) -> str:
        return ""


class Hidden(ShortText):
    control = "hidden"
    longest = LONGEST_TEXT


class Whole(Field):
    checked_on = "input delay:200ms, blur"
    attributes: ClassVar = {"inputmode": "numeric", "autocomplete": "off", "class": "number"}

    def read(self, text: str) -> int:
        try:
            return read_number(text)
        except ValueError:
            raise Invalid(Message("Enter a whole number, like 1.500 or 1500.")) from None


class Money(Whole):
    """A sum in đồng, which is shown in words beside the figures."""

    def remark(self) -> str:
        return write_dong(self.data) if self.data else ""


class Balance(Money):
    """An account's balance, which is negative if the account is overdrawn."""

    attributes: ClassVar = {"autocomplete": "off", "class": "number"}

    def read(self, text: str) -> int:
        bare = clean(text).removeprefix("-")
        return super().read(bare) * (1 if bare == clean(text) else -1)

    def remark(self) -> str:
        return write_dong(self.data) if self.data and self.data > 0 else ""


class Percent(Field):
    """A percentage, whose value is in millionths."""

    attributes: ClassVar = {"inputmode": "decimal", "autocomplete": "off", "class": "number"}

    def read(self, text: str) -> int:
        try:
            return read_percent(text)
        except ValueError:
            raise Invalid(Message("Enter a percentage from 0 to 100, like 0,3.")) from None

    @property
    def typed(self) -> str:
        return super().typed if self.raw_data or self.data is None else write_percent(self.data)


class Day(Field):
    attributes: ClassVar = {"placeholder": "dd/mm/yyyy", "class": "short"}

    def read(self, text: str) -> date:
        try:
            return read_date(text)[0]
        except ValueError:
            raise Invalid(Message("Enter a date, day first, like 02/12/2020.")) from None


class Moment(Field):
    """A date and time, read as Vietnam's time whatever the browser's zone."""

    attributes: ClassVar = {"placeholder": "dd/mm/yyyy hh:mm", "class": "short"}

    def read(self, text: str) -> datetime:
        try:
            day, clock = read_date(text)
        except ValueError:
            clock = None
        if clock is None:
            raise Invalid(Message("Enter a date and a time, like 02/12/2020 14:30."))
        return in_vietnam(day, clock)


class TimeOfDay(Field):
    attributes: ClassVar = {"placeholder": "hh:mm", "class": "short"}

    def read(self, text: str) -> time | None:
        try:
            return read_date(f"2000-01-01 {text}")[1]
        except ValueError:
            raise Invalid(Message("Enter a time of day, like 14:30.")) from None


class Tick(Field):
    control = "tick"
    empty = False
    missing = Message("Tick this box to go on.")

    def read(self, text: str) -> bool:
        return True


class Choice(Field):
    """One of `choices`, which map each value to its label. An enum labels its own members."""

    control = "radios"
    missing = Message("Choose one.")

    def __init__(
        self, label: str | Message, choices: Iterable[Labelled] = (), **options: Any
    ) -> None:
        super().__init__(label, **options)
        self.choices: dict[Any, object] = {member: member for member in choices}

    @staticmethod
    def token(value: object) -> str:
        return "" if value is None else str(value)

    def offer(self, choices: Mapping[Any, object]) -> None:
        """Set choices that are known only once the form is made, and read the answer again."""
        self.choices, self.fault = dict(choices), None
        if self.raw_data is not None:
            self.process_formdata(self.raw_data)

    def read(self, text: str) -> Any:
        for value in self.choices:
            if self.token(value) == text:
                return value
        raise Invalid(Message("Choose one of those offered."))

    def is_chosen(self, value: object) -> bool:
        return value == self.data


class Select(Choice):
    control = "select"
    preselects = True  # if False, it starts on a prompt, which counts as no answer


class Choices(Choice):
    control = "ticks"
    empty = ()
    missing = Message("Choose at least one.")

    def read_all(self, values: list[Any]) -> tuple[Any, ...]:
        return tuple(map(self.read, dict.fromkeys(values)))

    def is_chosen(self, value: object) -> bool:
        return value in self.data


class Files(Field):
    control = "files"
    empty = ()
    missing = Message("Choose a file.")

    def __init__(self, label: str, *, megabytes: int, **options: Any) -> None:
        super().__init__(label, **options)
        self.megabytes = megabytes

    def read_all(self, values: list[Any]) -> tuple[Attachment, ...]:
        chosen = [value for value in values if getattr(value, "filename", None)]
        return tuple(Attachment(value.filename, value.read()) for value in chosen)
