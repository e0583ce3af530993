"""The desk's form for linking related persons."""

from flask import Blueprint
from flask.typing import ResponseReturnValue

from webapp.actions.intake import groups
from webapp.actions.permits import Act
from webapp.messages import N_, Caution, Message, Refused
from webapp.rules.registrations import bare_reference
from webapp.store.base import first
from webapp.store.queries.intake.groups import groups_over_the_limit, members_of
from webapp.store.registrations import Registration
from webapp.web.forms.fields import Digits
from webapp.web.forms.form import Form, press
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.navigation import page_of

bp = Blueprint("groups", __name__)
bp.add_app_template_global(groups_over_the_limit)


class RelateForm(Form):
    other = Digits(N_("Reference of the related person's registration"))


@bp.app_template_global()
def related_to(registration: Registration) -> list[Registration]:
    """List the others in an investor's group whom the caller may see."""
    them = members_of(registration.offering, registration.group_id) if registration.group_id else []
    return [each for each in them if each is not registration and actor().reaches(each)]


@bp.route("/staff/investors/<row:registration>/related", methods=["GET", "POST"])
@allow(Act.RELATE)
def relate(registration: Registration) -> ResponseReturnValue:
    form, back = RelateForm(), page_of(registration)

    def save() -> Message:
        reference = bare_reference(form.other.data)
        other = first(Registration.of(registration.offering).filter_by(reference=reference))
        if other is None or not actor().reaches(other):
            raise Refused("Choose another registration of this sale.", field="other")
        groups.relate(actor(), registration, other)
        if any(registration in it.members for it in groups_over_the_limit(registration.offering)):
            return Caution("Saved. This group is now over its limit.")
        return Message("Saved.")

    intro = Message("Their shares count together. The council is shown any group over its limit.")
    return form.submit(save, back, lambda said: said) or form.show(
        Message("Link a related person"), intro=intro, back=back
    )


@bp.post("/staff/investors/<row:registration>/related/remove")
@allow(Act.RELATE)
def unrelate(registration: Registration) -> ResponseReturnValue:
    back = page_of(registration)
    return press(lambda: groups.relate(actor(), registration, None), back, Message("Saved."))
