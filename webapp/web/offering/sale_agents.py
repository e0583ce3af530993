"""How a sale's agents stand, their contracts, and the term on passing money to the organiser."""

from collections.abc import Mapping

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.offering import agents
from webapp.actions.offering.agents import REMITTANCE_TERMS
from webapp.actions.permits import Act
from webapp.messages import N_, Message
from webapp.rules.agents import AgentDuty, AgentTask, Contract
from webapp.rules.duties import Duty
from webapp.rules.periods import Period
from webapp.store.offerings import Offering
from webapp.store.queries.offering.agents import AgentStatus, agent_statuses
from webapp.store.queries.offering.duties import deadlines
from webapp.web.forms.fields import Day, Moment, ShortText, Tick, Whole
from webapp.web.forms.form import Form
from webapp.web.guards.access import AGENT, SEE_INVESTORS, actor, agent_of, allow, can
from webapp.web.offering.editing import EditForm
from webapp.web.rendering.navigation import agents_page_of

bp = Blueprint("sale_agents", __name__)
bp.add_app_template_global(agent_statuses)

_WHERE_DONE: dict[AgentDuty, tuple[str, dict[str, str]]] = {
    AgentDuty.DECIDE: ("desk.investors", {}),
    AgentDuty.ISSUE_SLIPS: ("desk.investors", {"show": "no_slip"}),
    AgentDuty.SEAL: ("envelopes.counter", {}),
    AgentDuty.DELIVER: ("envelopes.counter", {}),
    AgentDuty.LETTERS: ("desk.investors", {"show": "letters"}),
    AgentDuty.REFUND: ("refunds.overview", {}),
}


@bp.app_template_global()
def agents_tasks(statuses: list[AgentStatus]) -> list[tuple[AgentStatus, AgentTask]]:
    """Pair each task with its agent's status, the earliest deadline first."""
    pairs = ((status, task) for status in statuses for task in status.tasks)
    return sorted(pairs, key=lambda pair: pair[1].last_moment)


@bp.app_template_global()
def where_done(status: AgentStatus, duty: AgentDuty) -> str:
    """Return the page on which the caller does an agent's duty, or else follows it."""
    endpoint, values = _WHERE_DONE.get(duty, ("", {}))
    if endpoint and can(endpoint, status.offering):
        return url_for(endpoint, offering=status.offering, **values)  # type: ignore[arg-type]
    return f"{agents_page_of(status.offering)}#agent-{status.agent.id}"


class ContractForm(Form):
    number = ShortText(N_("Contract number"), optional=True)
    day = Day(N_("Date of the contract"), optional=True)

    def faults(self) -> Mapping[str, Message]:
        if bool(self.number.data) == bool(self.day.data):
            return {}
        lacking = "day" if self.number.data else "number"
        return {lacking: Message("Give both the number and the date, or neither.")}


class ClosingTimeForm(EditForm):
    at = Moment(
        N_("Last moment for orders"), hint=N_("Leave empty for the sale's own."), optional=True
    )


class RemittanceTermsForm(EditForm):
    remits_deposits = Tick(N_("Agents pass the deposits to the organiser"), optional=True)
    collect_deposits = Whole("", only="remits_deposits")
    remits_payments = Tick(N_("Agents pass the payments for shares on"), optional=True)
    settle_agents = Whole("", only="remits_payments")

    def __init__(self, offering: Offering) -> None:
        self.periods = {duty: it for duty in REMITTANCE_TERMS if (it := offering.periods[duty])}
        days = {duty.value: abs(period.days) for duty, period in self.periods.items()}
        super().__init__(offering, obj=offering.conditions, data=days)
        for duty, period in self.periods.items():
            self[duty].caption = Message("At the latest %(period)s", period=period.spelled("…"))

    def answers(self) -> set[str]:
        return {name for name in REMITTANCE_TERMS.values() if self[name].data}

    def wanted(self) -> dict[str, Period | None]:
        return {
            duty: period._replace(days=self[duty].data * (-1 if period.days < 0 else 1))
            for duty, period in self.periods.items()
            if REMITTANCE_TERMS[duty] in self.answers()
        }


@bp.get("/staff/offerings/<row:offering>/agents")
@allow(*SEE_INVESTORS)
def listed(offering: Offering) -> str:
    due_by, asked = deadlines(offering), offering.conditions
    return render_template(
        "offering/sale_agents/listed.html",
        offering=offering,
        statuses=agent_statuses(offering, actor().agent_id),
        deposits_by=asked.remits_deposits and due_by[Duty.COLLECT_DEPOSITS],
        payments_by=asked.remits_payments and due_by[Duty.SETTLE_AGENTS],
    )


@bp.route(f"/staff/offerings/<row:offering>/{AGENT}/contract", methods=["GET", "POST"])
@allow(Act.RECORD_CONTRACT)
def contract(offering: Offering, number: int) -> ResponseReturnValue:
    agent, back = agent_of(offering, number), agents_page_of(offering)
    form = ContractForm(obj=offering.contract_of(agent))

    def save() -> None:
        signed = Contract(**form.values()) if form.number.data else None
        agents.record_contract(actor(), offering, agent, signed)

    return form.submit(save, back, Message("Saved.")) or form.show(
        Message("The contract with %(name)s", name=agent.name), back=back
    )


@bp.route("/staff/offerings/<row:offering>/agents/terms", methods=["GET", "POST"])
@allow(Act.EDIT)
def terms(offering: Offering) -> ResponseReturnValue:
    form, back = RemittanceTermsForm(offering), agents_page_of(offering)
    intro = Message(
        "The agent declares each remittance, and the line on the organiser's bank statement "
        "confirms it. Without this term, agents keep the money until the sale is settled."
    )
    return form.submit(
        lambda: agents.ask_for_remittances(
            actor(), offering, form.wanted(), form.given("notice", "")
        ),
        back,
        Message("Saved."),
    ) or form.show(Message("Passing money to the organiser"), intro=intro, back=back)


@bp.route(f"/staff/offerings/<row:offering>/{AGENT}/closing-time", methods=["GET", "POST"])
@allow(Act.EDIT)
def closing_time(offering: Offering, number: int) -> ResponseReturnValue:
    agent, back = agent_of(offering, number), agents_page_of(offering)
    form = ClosingTimeForm(offering, data={"at": (offering.agents_close or {}).get(agent.id)})
    intro = Message(
        "It binds this agent's investors. Its list can still come until the sale closes."
    )
    return form.submit(
        lambda: agents.close_earlier(actor(), offering, agent, **form.values()),
        back,
        Message("Saved."),
    ) or form.show(Message("%(text)s", text=agent.name), intro=intro, back=back)
