"""The base form and page for changing an offering."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from flask.typing import ResponseReturnValue

from webapp.messages import N_, Message
from webapp.rules.stages import Stage
from webapp.store.offerings import Offering
from webapp.web.forms.fields import LongText
from webapp.web.forms.form import Form
from webapp.web.forms.questions import saved_or_asked
from webapp.web.rendering.navigation import overview_of


class EditForm(Form):
    """Asks for a public notice once the offering is announced."""

    last: ClassVar[Sequence[str]] = ("notice",)
    notice = LongText(
        N_("Public notice"), hint=N_("Say what changes and why. Investors will read this.")
    )

    def __init__(self, offering: Offering, **options: Any) -> None:
        super().__init__(**options)
        if offering.stage is Stage.DRAFT:
            del self.notice


def edit_page(
    offering: Offering, form: Form, title: Message, save: Callable[[str], object], **context: Any
) -> ResponseReturnValue:
    """Show or submit a form that changes an offering.

    `save` is given the public notice, which is empty for a draft.
    """
    back = overview_of(offering)
    return form.submit(lambda: save(form.given("notice", "")), back, saved_or_asked) or (
        form.show(title, back=back, **context)
    )
