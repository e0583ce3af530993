"""A sale's terms for its agents, and their contracts."""

from dataclasses import replace
from datetime import datetime

from webapp.actions.acts import Actor, agent_for, perform
from webapp.actions.offering.notices import editing
from webapp.actions.offering.timetable import set_periods
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.rules.agents import Contract
from webapp.rules.duties import Duty
from webapp.rules.periods import Periods
from webapp.rules.timetable import Step
from webapp.store.offerings import Offering
from webapp.store.queries.money.remittances import unconfirmed
from webapp.store.site import Agent

# The term that asks for each remittance, by the duty whose period is its deadline.
REMITTANCE_TERMS = {Duty.COLLECT_DEPOSITS: "remits_deposits", Duty.SETTLE_AGENTS: "remits_payments"}


def record_contract(
    actor: Actor, offering: Offering, agent: Agent, contract: Contract | None
) -> None:
    with perform(Act.RECORD_CONTRACT, actor, offering):
        agent_for(actor, offering, agent.id)
        wanted = {**(offering.contracts or {}), agent.id: contract}
        offering.contracts = {number: each for number, each in wanted.items() if each}


def ask_for_remittances(
    actor: Actor, offering: Offering, wanted: Periods, notice: str = ""
) -> None:
    """Have agents make these remittances within these periods, and no others."""
    with editing(actor, offering, notice):
        if not wanted and unconfirmed(offering):
            raise Refused("A remittance is declared and not confirmed, so this term must stay.")
        terms = {name: duty in wanted for duty, name in REMITTANCE_TERMS.items()}
        offering.conditions = replace(offering.conditions, **terms)  # type: ignore[arg-type]
        set_periods(offering, wanted)


def close_earlier(
    actor: Actor, offering: Offering, agent: Agent, at: datetime | None, notice: str = ""
) -> None:
    """Give an agent a closing time of its own for investors' orders, or with None the sale's."""
    with editing(actor, offering, notice):
        agent_for(actor, offering, agent.id)
        opens = max(offering.timetable[Step.REGISTRATION_OPENS], offering.now())
        closes = offering.timetable[Step.REGISTRATION_CLOSES]
        if at and not opens < at <= closes:
            raise Refused(
                "Choose a time from %(opens)s to %(closes)s.",
                field="at",
                opens=opens,
                closes=closes,
            )
        wanted = {**(offering.agents_close or {}), agent.id: at}
        offering.agents_close = {number: each for number, each in wanted.items() if each}
