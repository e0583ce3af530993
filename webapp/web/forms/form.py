"""How a form is checked and acted on, and comes back when it is refused."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, ClassVar, Self, TypeVar

from flask import abort, flash, make_response, redirect, render_template
from flask.typing import ResponseReturnValue
from flask_wtf import FlaskForm
from htmx_flask import request
from werkzeug.wrappers import Response

from webapp.actions.fingerprints import (
    Changed,
    Item,
    Shown,
    check_fingerprint,
    digest_of,
    fingerprint,
    read_fingerprint,
)
from webapp.i18n import say
from webapp.messages import N_, Caution, Labelled, Message, Refused
from webapp.web.forms.editions import is_older_post
from webapp.web.forms.fields import Choice, Field, Files
from webapp.web.forms.submissions import new_submission, once

T = TypeVar("T")
_NOTE = "-note"


def _item(field: Field, value: object) -> Item:
    is_an_id = isinstance(field, Choice) and not isinstance(value, Labelled)
    return Item(field.caption, value, is_opaque=is_an_id)


class Form(FlaskForm):
    class Meta:
        csrf = False  # checked for the whole site, before any view

    button = N_("Save")
    # Maps a field's name to the heading of the section that starts at it.
    sections: ClassVar[Mapping[str, str]] = {}
    last: ClassVar[Sequence[str]] = ()  # inherited fields that come after a subclass's own
    # Fields that an earlier release's form lacked. An older post without them keeps their values.
    added: ClassVar[Sequence[str]] = ()
    holds_password = False  # such a form is neither checked as it is typed nor remembered

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.lacking = {name for name in self.added if is_older_post() and not self[name].raw_data}
        for name in self.lacking:
            self[name].raw_data, self[name].optional = None, True
            self[name].process_data(self[name].object_data)
        self.token = request.form.get("submission") or new_submission()
        self.shown = shown_in_post()  # the fingerprint that the form's page carries
        self._present: Callable[[], Shown] = dict

    def shows(self, present: Callable[[], Shown]) -> Self:
        """Have the act refused if what `present` gives is no longer what the page showed."""
        self._present = present
        return self

    def edits(self, stored: Callable[[], Mapping[str, object]]) -> Self:
        """Have the act refused if a field's stored value has changed since the page was drawn.

        `stored` gives the present values by field name. Names that are no field are ignored.
        """

        def present() -> Shown:
            values = stored()
            return {
                each.name: _item(each, values[each.name]) for each in self if each.name in values
            }

        return self.shows(present)

    def edits_row(self, row: T, **derived: Callable[[T], object]) -> Self:
        """Do as `edits` does, for the fields that are named after attributes of `row`.

        `derived` gives the stored value of any other field.
        """

        def stored() -> dict[str, object]:
            own = {each.name: getattr(row, each.name) for each in self if hasattr(row, each.name)}
            return own | {name: read(row) for name, read in derived.items()}

        return self.edits(stored)

    def _take_over_changes(self) -> None:
        """After a refusal for a change, renew the fingerprint and the fields left untouched."""
        with suppress(Changed):
            seen = read_fingerprint(self.shown)
            for name, item in self._present().items():
                # A field that the answers hid has no data, but was posted as it stood.
                posted = (self[name].data, self[name].typed) if name in self else ()
                if seen.get(name, ("",))[0] in map(digest_of, posted):
                    self[name].raw_data = None
                    self[name].process_data(item.value)
        self.shown = ""

    def __iter__(self) -> Iterator[Any]:
        places = {name: place for place, name in enumerate(self.last, 1)}
        return iter(sorted(super().__iter__(), key=lambda field: places.get(field.name, 0)))

    def answers(self) -> set[str]:
        """Return the answers given so far that decide which fields are asked for."""
        return set()

    def faults(self) -> Mapping[str, Message]:
        """Check the values against the rules, so that all faults show at once, and early."""
        return {}

    def note(self, field: Field) -> Message | str:
        """Return what to show under a field that has no error."""
        return field.remark()

    @property
    def has_files(self) -> bool:
        return any(isinstance(field, Files) for field in self)

    def values(self, *leaving: str) -> dict[str, Any]:
        return {field.name: field.data for field in self if field.name not in leaving}

    def given(self, name: str, otherwise: Any = None) -> Any:
        """Return a field's value, or `otherwise` if this form has left the field out."""
        return self[name].data if name in self else otherwise

    def accepts(self) -> bool:
        """Tell whether the form was posted with valid values.

        A request to check a single field is answered from here, and the view goes no further.
        """
        if not self.is_submitted():
            return False
        self.validate()
        self.refuse(
            {n: why for n, why in self.faults().items() if n in self and not self[n].errors}
        )
        if name := checked_field():
            field = self[name] if name in self else abort(404)
            abort(make_response(render_template("frame/field_note.html", form=self, field=field)))
        return not self.errors

    def refuse(self, reasons: Mapping[str, Message]) -> None:
        for name, reason in reasons.items():
            (self[name].errors if name in self else self.form_errors).append(say(reason))

    def submit(
        self,
        act: Callable[[], T],
        then: str | Callable[[T], str],
        done: Message | Callable[[T], Message] | None = None,
        *,
        first: Callable[[], object] = tuple,
    ) -> Response | None:
        """Do `act` if the post is valid, and redirect to `then`.

        `first` is slow preparation, which is done before the act's transaction. Return None if the
        form must be shown instead, with any errors.
        """
        if not self.accepts():
            return None

        def run() -> str:
            if self.shown:
                check_fingerprint(self.shown, self._present())
            outcome = act()
            if done:
                news = done(outcome) if callable(done) else done
                flash(say(news), "caution" if isinstance(news, Caution) else "message")
            return then(outcome) if callable(then) else then

        try:
            first()
            return redirect(run() if self.holds_password else once(run), 303)
        except Refused as refusal:
            self.refuse(refusal.reasons)
            if isinstance(refusal, Changed):
                self._take_over_changes()
            return None

    def show(
        self, title: Message, *, template: str = "frame/form_page.html", **context: Any
    ) -> ResponseReturnValue:
        """Render the form's page.

        `context` may give `back`, a link to leave by, and `intro`, a Message.
        """
        if not self.shown and (present := self._present()):
            self.shown = fingerprint(present)
        return render_template(
            template, form=self, title=title, **context
        ), 422 if self.errors else 200


def form_of(fields: Mapping[str, Field], button: str = Form.button) -> Form:
    """Build a form from fields that depend on an uploaded file."""
    return type("FileForm", (Form,), {"button": button, **fields})()


def press(
    act: Callable[[], T],
    then: str,
    done: Message | Callable[[T], Message] | None = None,
    back: str = "",
) -> Response:
    """Do `act` for a button that has no fields, and redirect to `then`.

    A refusal is flashed, and leads to `back` if that is given.
    """
    form = Form()
    if response := form.submit(act, then, done):
        return response
    for error in form.form_errors:
        flash(error, "error")
    return redirect(back or then, 303)


def shown_in_post() -> str:
    """Return the fingerprint that this post carries. A post from an earlier release has none."""
    return request.form.get("shown", "")


def checked_field() -> str | None:
    """Name the field that this request asks to have checked, or None for a real submission."""
    target = request.htmx.target or ""
    return target.removesuffix(_NOTE) if target.endswith(_NOTE) else None
