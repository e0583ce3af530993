"""The base of the forms that set a password."""

from collections.abc import Mapping

from webapp.messages import N_, Message
from webapp.web.forms.fields import Secret
from webapp.web.forms.form import Form

_NEW = {"autocomplete": "new-password"}


class NewPasswordForm(Form):
    """A form that ends with a new password, typed twice."""

    holds_password = True
    last = ("password", "password_again")
    password = Secret(N_("New password"), hint=N_("At least 10 characters."), render_kw=_NEW)
    password_again = Secret(N_("The new password again"), render_kw=_NEW)

    def faults(self) -> Mapping[str, Message]:
        if self.password.data == self.password_again.data:
            return {}
        return {"password_again": Message("The two passwords differ.")}
