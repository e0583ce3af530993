"""Replacing an investor's lost key, and printing key sheets for those who came on a list."""

from collections.abc import Collection
from functools import partial

import sqlalchemy as sa
from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.intake import investor_keys
from webapp.actions.permits import Act
from webapp.documents.intake.key_sheets import Keys, key_sheets
from webapp.messages import N_, Message
from webapp.settings import site_url
from webapp.store.base import first
from webapp.store.offerings import Offering
from webapp.store.queries.intake.search import in_scope
from webapp.store.registrations import Registration
from webapp.web.forms.fields import ShortText
from webapp.web.forms.form import Form
from webapp.web.forms.submissions import submission_key
from webapp.web.guards import identity
from webapp.web.guards.access import actor, allow
from webapp.web.printing import print_batch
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


@bp.app_template_global()
def needs_key_sheets(offering: Offering) -> bool:
    """Tell whether any of the caller's investors has no key, or one from a key sheet."""
    keyless = Registration.key_hash.is_(None) | Registration.has_key_sheet
    theirs = sa.select(Registration.id).where(in_scope(offering, actor().agent_id), keyless)
    return first(theirs) is not None


def issue_keys(offering: Offering, codes: Collection[int]) -> dict[str, Keys]:
    return {"keys": Keys(investor_keys.issue_key_sheets(actor(), offering, codes), site_url())}


@bp.route("/staff/offerings/<row:offering>/key-sheets", methods=["GET", "POST"])
@allow(Act.ISSUE_KEYS)
def print_key_sheets(offering: Offering) -> ResponseReturnValue:
    title, back = Message("Print key sheets"), url_for("desk.investors", offering=offering)
    intro = Message(
        "For investors who came on a list, and so have no key. No key is replaced: a sheet that "
        "is printed again bears the same one, and those with a key of their own get no sheet."
    )
    prepare = partial(issue_keys, offering)
    return print_batch(title, intro, back, key_sheets, offering, prepare=prepare)
