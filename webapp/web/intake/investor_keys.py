"""Replacing an investor's lost key."""

from flask import Blueprint
from flask.typing import ResponseReturnValue

from webapp.actions.intake import investor_keys
from webapp.actions.permits import Act
from webapp.messages import N_, Message
from webapp.store.registrations import Registration
from webapp.web.forms.fields import ShortText
from webapp.web.forms.form import Form
from webapp.web.forms.submissions import submission_key
from webapp.web.guards import identity
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.navigation import page_of

bp = Blueprint("investor_keys", __name__)


class KeyForm(Form):
    button = N_("Replace the key")
    id_number = ShortText(N_("Number on the ID shown"), render_kw={"autocomplete": "off"})


def replace_key(holder: investor_keys.Holder, back: str) -> ResponseReturnValue:
    form, key = KeyForm(), identity.key_from(submission_key())
    return form.submit(
        lambda: investor_keys.renew_key(actor(), holder, form.id_number.data, key),
        back,
        identity.new_key_message(key),
    ) or form.show(Message("Replace the key of %(name)s", name=holder.party.name), back=back)


@bp.route("/staff/investors/<row:registration>/key", methods=["GET", "POST"])
@allow(Act.RENEW_KEY)
def renew_key(registration: Registration) -> ResponseReturnValue:
    return replace_key(registration, page_of(registration))
