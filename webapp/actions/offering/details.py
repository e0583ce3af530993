"""Creating an offering, and changing its details and the wording of its papers."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from webapp.actions import second_person
from webapp.actions.acts import Actor, perform, require
from webapp.actions.money import accounts
from webapp.actions.offering.accounts import change_account, needs_second
from webapp.actions.offering.notices import editing
from webapp.actions.offering.regulation import start_wordings
from webapp.actions.offering.timetable import check_session_date, proposed
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.rules.presets import PRESETS
from webapp.rules.terms import Goods, SaleKind
from webapp.store.approvals import Approval, Matter
from webapp.store.base import count
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.site import all_agents, the_site
from webapp.store.transactions import transaction

# What a copy, and a follow-on sale, take from the earlier one.
CARRIED_OVER = (
    "venue",
    "legal_basis",
    "agent_ids",
    "tariff",
    "bank_name",
    "bank_account",
    "account_holder",
)
_DETAILS = {
    "company": "Tên doanh nghiệp",
    "owner": "Tên bên bán",
    "venue": "Địa điểm tổ chức",
    "legal_basis": "Căn cứ pháp lý",
    "agent_ids": "Danh sách đại lý",
}


def create(
    actor: Actor,
    kind: SaleKind,
    company: str,
    owner: str,
    session: datetime,
    *,
    rehearsal: bool,
    goods: Goods = Goods.SHARES,
    other_firms: bool = False,
) -> Offering:
    """Create a draft from a preset. With `other_firms` it appoints, and asks for two people."""
    terms, conditions, periods = PRESETS[kind]
    with perform(Act.CREATE, actor) as deed:
        offering = Offering(company=company, owner=owner, venue=the_site().address, terms=terms)
        offering.conditions = replace(conditions, goods=goods, two_people=other_firms)
        offering.own_periods, offering.appointed = periods, () if other_firms else None
        start_wordings(deed.creates(_scheduled(offering, session, rehearsal=rehearsal)))
        return offering


def copy(
    actor: Actor, earlier: Offering, company: str, owner: str, session: datetime, *, rehearsal: bool
) -> Offering:
    """Create a draft with an earlier offering's terms, periods, wording, agents, fee and account.

    No investor is copied, and nobody's appointment.
    """
    names = (*CARRIED_OVER, "terms", "conditions", "own_periods", "declarations", "given_profile")
    with perform(Act.CREATE, actor) as deed:
        offering = Offering(company=company, owner=owner)
        offering.assign({name: getattr(earlier, name) for name in names})
        offering.appointed = None if earlier.appointed is None else ()
        if company != earlier.company:
            offering.conditions = replace(earlier.conditions, charter_capital=None)
            offering.given_profile = earlier.profile.for_another_company()
        accounts.open_accounts(deed.creates(_scheduled(offering, session, rehearsal=rehearsal)))
        start_wordings(offering, earlier)
        return offering


def _scheduled(offering: Offering, session: datetime, *, rehearsal: bool) -> Offering:
    offering.rehearsal = rehearsal or the_site().demo
    check_session_date(offering, session)
    offering.timetable = proposed(offering, session)
    return offering


def edit_details(
    actor: Actor, offering: Offering, agent_ids: Collection[int], notice: str = "", **details: str
) -> Approval | None:
    """Save an offering's details and agents.

    A change of account that investors rely on waits for a second person, and so does `notice`,
    which may announce it. That request is returned.
    """
    with transaction():
        require(Act.EDIT, actor, offering)
        change = accounts.take_change(offering, details)
        must_wait = bool(change) and needs_second(offering, offering, change)
        if change and not must_wait:
            change_account(actor, offering, change, Act.EDIT)
        wanted = {**details, "agent_ids": tuple(sorted(agent_ids))}
        changed = {name: new for name, new in wanted.items() if getattr(offering, name) != new}
        if changed or not change:
            with editing(actor, offering, _notice_of(changed) if must_wait else notice):
                _check_none_dropped(offering, agent_ids)
                accounts.open_accounts(offering.assign(wanted))
        if must_wait:
            return second_person.ask(
                actor, Matter.OWN_ACCOUNT, offering, "", offering, notice=notice, **change
            )
        return None


def _notice_of(changed: Mapping[str, Any]) -> str:
    """Write the public notice of changed details, in Vietnamese like every notice."""
    shown = dict(changed)
    if "agent_ids" in shown:
        names = [each.name for each in all_agents() if each.id in changed["agent_ids"]]
        shown["agent_ids"] = ", ".join(names)
    return "\n".join(
        f"{label} được sửa đổi thành: {shown[name] or 'không có'}."
        for name, label in _DETAILS.items()
        if name in shown
    )


def _check_none_dropped(offering: Offering, agent_ids: Collection[int]) -> None:
    if offering.announced_at and not (agent_ids or offering.has_own_desk):
        raise Refused("Investors register through agents only, so choose one.", field="agent_ids")
    dropped = set(offering.agent_ids) - set(agent_ids)
    for model in (Registration, LedgerEntry):
        if count(model, model.offering_id == offering.id, model.agent_id.in_(dropped)):
            raise Refused("An agent that has investors here must stay.", field="agent_ids")


def edit_declarations(
    actor: Actor, offering: Offering, declarations: Mapping[str, str], notice: str = ""
) -> None:
    with editing(actor, offering, notice):
        offering.declarations = {paper: text for paper, text in declarations.items() if text}
