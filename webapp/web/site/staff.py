"""The administrator manages staff."""

from typing import Any

import sqlalchemy as sa
from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy.orm import joinedload

from webapp.actions.permits import Act
from webapp.actions.site import staff
from webapp.actions.site.passwords import hash_password
from webapp.messages import N_, Message
from webapp.rules.roles import STAFF_ROLES, Role
from webapp.store.base import every
from webapp.store.site import all_agents
from webapp.store.staff import Staff
from webapp.web.forms.fields import Choices, Select, ShortText, Tick
from webapp.web.forms.form import Form
from webapp.web.forms.questions import offer_agents
from webapp.web.guards.access import actor, allow
from webapp.web.site.passwords import NewPasswordForm

bp = Blueprint("staff", __name__)


class MemberForm(Form):
    added = ("branch",)
    name = ShortText(N_("Full name"))
    username = ShortText(N_("User name"), render_kw={"autocomplete": "off"})
    roles = Choices(
        N_("Roles"),
        STAFF_ROLES,
        hint=N_(
            "One person may hold several. The organiser sets up sales; the desk deals with "
            "investors; clerks key slips; the council rules and publishes; the cashier handles "
            "money; the auditor only reads."
        ),
    )
    agent_id = Select(N_("Works for"), optional=True)
    branch = Select(
        N_("Branch"),
        hint=N_("For an agent's staff. Their boxes take only its envelopes."),
        optional=True,
    )
    active = Tick(N_("May sign in"), optional=True, default=True)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        agents = all_agents()
        offer_agents(self, agents)
        names = {name: name for agent in agents for name in agent.branch_names}
        self.branch.offer({None: Message("No particular branch"), **names})
        if self.branch.data not in names:
            self.branch.data = None
        if not names:
            del self.branch


class NewMemberForm(MemberForm, NewPasswordForm):
    button = N_("Add")
    active = None  # type: ignore[assignment]


class ResetForm(NewPasswordForm):
    button = N_("Reset")
    drop_totp = Tick(N_("Also turn off two-step sign-in (the phone is lost)"), optional=True)


@bp.get("/staff/members")
@allow(Role.ADMINISTRATOR, Role.AUDITOR)
def members() -> str:
    query = sa.select(Staff).options(joinedload(Staff.agent))
    return render_template("site/staff/members.html", members=every(query.order_by(Staff.username)))


@bp.route("/staff/members/new", methods=["GET", "POST"])
@allow(Act.EDIT_STAFF)
def add() -> ResponseReturnValue:
    form, back = NewMemberForm(), url_for("staff.members")
    return form.submit(
        lambda: staff.add_staff(
            actor(),
            form.username.data,
            form.name.data,
            form.roles.data,
            form.given("agent_id"),
            hash_password(form.password.data),
            form.given("branch"),
        ),
        back,
        lambda member: Message("%(name)s can now sign in.", name=member.name),
    ) or form.show(Message("Add a member of staff"), back=back)


@bp.route("/staff/members/<row:member>", methods=["GET", "POST"])
@allow(Act.EDIT_STAFF)
def edit(member: Staff) -> ResponseReturnValue:
    form, back = MemberForm(obj=member).edits_row(member), url_for("staff.members")
    del form.username
    if member.is_outsider:
        del form.roles, form.agent_id, form.branch
    return form.submit(
        lambda: staff.edit_staff(
            actor(),
            member,
            form.name.data,
            form.given("roles", ()),
            form.given("agent_id"),
            form.active.data,
            form.given("branch"),
        ),
        back,
        Message("Saved."),
    ) or form.show(Message("Account %(name)s", name=member.username), back=back)


@bp.route("/staff/members/<row:member>/reset", methods=["GET", "POST"])
@allow(Act.RESET_ACCESS)
def reset(member: Staff) -> ResponseReturnValue:
    form, back = ResetForm(), url_for("staff.members")
    return form.submit(
        lambda: staff.reset_access(
            actor(), member, hash_password(form.password.data), drop_totp=form.drop_totp.data
        ),
        back,
        Message("The password is reset, and this person's sign-ins have ended."),
    ) or form.show(Message("Reset the password of %(name)s", name=member.name), back=back)
