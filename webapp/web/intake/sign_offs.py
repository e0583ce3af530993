"""Signing off an agent's list, with what has changed since the last time."""

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.intake import sign_offs
from webapp.actions.permits import Act
from webapp.documents.intake.sign_offs import sign_off_paper
from webapp.messages import N_, Message
from webapp.rules.agents import AgentDuty
from webapp.store.offerings import Offering
from webapp.store.queries.intake.sign_offs import names_on
from webapp.store.queries.offering.agents import agent_statuses
from webapp.store.sign_offs import SignOff
from webapp.web import jobs
from webapp.web.forms.fields import ShortText
from webapp.web.forms.form import Form
from webapp.web.guards.access import AGENT, SEE_INVESTORS, actor, agent_of, allow
from webapp.web.guards.identity import signed_in_staff
from webapp.web.rendering.navigation import agents_page_of

bp = Blueprint("sign_offs", __name__)
bp.add_app_template_global(names_on)


class SignOffForm(Form):
    button = N_("Sign off this list")
    signer = ShortText(
        N_("Who signs for the agent"), hint=N_("The name, a comma, and the position.")
    )


@bp.route(f"/staff/offerings/<row:offering>/{AGENT}/sign-off", methods=["GET", "POST"])
@allow(Act.SIGN_OFF)
def sign_off(offering: Offering, number: int) -> ResponseReturnValue:
    agent, back, me = agent_of(offering, number), agents_page_of(offering), signed_in_staff()
    form = SignOffForm(signer=me.name if me and me.agent_id else "")
    form.shows(lambda: sign_offs.list_shown(offering, agent))
    if response := form.submit(
        lambda: sign_offs.sign_off(actor(), offering, agent, form.signer.data),
        back,
        Message("The list is signed off. Print the paper, sign it and send it to the organiser."),
    ):
        return response
    (status,) = agent_statuses(offering, agent.id)
    return form.show(
        Message("The list of %(name)s", name=agent.name),
        template="intake/sign_offs/sign_off.html",
        status=status,
        undecided=sum(task.amount for task in status.tasks if task.duty is AgentDuty.DECIDE),
        whole_list=url_for("desk.investors", offering=offering, agent=agent.id),
        back=back,
    )


@bp.get("/staff/sign-offs/<row:sign_off>.pdf")
@allow(*SEE_INVESTORS)
def paper(sign_off: SignOff) -> ResponseReturnValue:
    back = agents_page_of(sign_off.offering)
    return jobs.send_long(Message("The signed list"), back, sign_off_paper, sign_off)
