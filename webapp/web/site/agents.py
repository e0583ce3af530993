"""The agents that take registrations."""

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions import issuing
from webapp.actions.offering import accounts
from webapp.actions.permits import Act
from webapp.messages import N_, Caution, Message
from webapp.rules.roles import Role
from webapp.store.queries.money.accounts import is_organisers_number
from webapp.store.site import Agent, all_agents
from webapp.web.forms.fields import Field, LongText, Phone, ShortText
from webapp.web.forms.questions import BankAccountForm, saved_or_asked
from webapp.web.guards.access import actor, allow

bp = Blueprint("agents", __name__)

_ORGANISERS = Message(
    "This is the organiser's own account number. The money of this agent's investors would go "
    "there, and not to the agent."
)


class AgentForm(BankAccountForm):
    added = ("code", "email")
    name = ShortText(N_("Name"))
    code = ShortText(N_("Agent's code"), hint=N_("Such as its member code."), optional=True)
    email = ShortText(
        N_("Email"), hint=N_("For notices, and reminders of what is due."), optional=True
    )
    place = ShortText(N_("Town or city"), hint=N_("Papers are dated at this place."), optional=True)
    phone = Phone(N_("Telephone"), optional=True)
    branches = LongText(N_("Branches"), hint=N_("One a line: its name, a colon, and its address."))

    def note(self, field: Field) -> Message | str:
        is_own = field is self.bank_account and is_organisers_number(field.data)
        return _ORGANISERS if is_own else super().note(field)

    def saved(self, approval: object) -> Message:
        done = saved_or_asked(approval)
        if is_organisers_number(self.bank_account.data):
            return Caution("%(done)s %(warning)s", done=done, warning=_ORGANISERS)
        return done


@bp.get("/staff/agents")
@allow(Role.ADMINISTRATOR, Role.ORGANISER, Role.AUDITOR)
def agents() -> str:
    return render_template("site/agents/listed.html", agents=all_agents())


@bp.route("/staff/agents/new", methods=["GET", "POST"])
@bp.route("/staff/agents/<row:agent>", methods=["GET", "POST"])
@allow(Act.EDIT_AGENT)
def edit_agent(agent: Agent | None = None) -> ResponseReturnValue:
    form, back = AgentForm(obj=agent).edits_row(agent), url_for("agents.agents")
    return form.submit(
        lambda: accounts.edit_agent(actor(), agent, **form.values()),
        back,
        form.saved,
        first=issuing.freeze_all,
    ) or form.show(Message("Agent") if agent else Message("Add an agent"), back=back)
