"""Changing the accounts that investors pay into.

Once an offering is announced, a change takes a second person and a public notice.
"""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from webapp.actions import second_person
from webapp.actions.acts import Actor, perform, require
from webapp.actions.money import accounts
from webapp.actions.permits import Act
from webapp.actions.publicity import give_notice
from webapp.actions.site.agents import save_agent
from webapp.store.approvals import Approval, Matter
from webapp.store.bank import BankAccount, FormerAccount
from webapp.store.base import db, every
from webapp.store.bulk import next_ids
from webapp.store.money import LedgerEntry
from webapp.store.offerings import NoticeKind, Offering
from webapp.store.queries.money.accounts import accounts_by_desk
from webapp.store.site import Agent, HasBankAccount, the_site
from webapp.store.transactions import transaction

Fields = Mapping[str, Any]


def is_relied_on(offering: Offering) -> bool:
    return offering.announced_at is not None and offering.ended_at is None


def offerings_of(agent: Agent) -> list[Offering]:
    return [
        each
        for each in every(sa.select(Offering).order_by(Offering.id))
        if agent.id in each.agent_ids
    ]


def edit_agent(actor: Actor, agent: Agent | None, **values: Any) -> Approval | None:
    """Add or edit an agent, and return the request for a second person if one is needed.

    A change of bank account waits for approval while the agent serves an announced offering that
    has not ended. Everything else is saved at once.
    """
    with transaction():
        is_guarded = agent is not None and any(map(is_relied_on, offerings_of(agent)))
        change = accounts.take_change(agent, values) if agent and is_guarded else {}
        saved = save_agent(actor, agent, **values)
        if change:
            return second_person.ask(actor, Matter.AGENTS_ACCOUNT, saved, "", **change)
        if not is_guarded and (drafts := offerings_of(saved)):
            with perform(Act.EDIT_AGENT, actor, saved):
                for offering in drafts:
                    accounts.open_accounts(offering)
        return None


def ask_for_payment_account(
    actor: Actor, offering: Offering, notice: str, **account: str
) -> Approval | None:
    with transaction():
        require(Act.NAME_ACCOUNT, actor, offering)
        if is_relied_on(offering):
            return second_person.ask(
                actor, Matter.PAYMENT_ACCOUNT, offering, "", offering, notice=notice, **account
            )
        with perform(Act.NAME_ACCOUNT, actor, offering):
            name_payment_account(offering, account)
        return None


def name_payment_account(offering: Offering, wanted: Fields) -> None:
    named = BankAccount(**{name: wanted[name] for name in accounts.FIELDS})
    account = accounts.open_account(named, None, rehearsal=offering.rehearsal)
    offering.payment_account_id = account.id
    if is_relied_on(offering):
        payments = offering.vocabulary.word("Tiền mua cổ phần")
        told = (
            f"{payments} của nhà đầu tư đăng ký tại {the_site().organiser} "
            f"nộp vào tài khoản {_spelt(account)}."
        )
        give_notice(offering, NoticeKind.AMENDED, f"{told}\n{wanted.get('notice', '')}".strip())


def change_account(actor: Actor, payee: Agent | Offering, wanted: Fields) -> None:
    """Change a payee's bank account as `actor` has approved, and give public notice of it.

    The old account is kept, so that its bank lines still match.
    """
    whose = payee.name if isinstance(payee, Agent) else the_site().organiser
    agent_id, last_entry_id = (
        payee.id if isinstance(payee, Agent) else None,
        next_ids(LedgerEntry, 1).start - 1,
    )
    offerings = offerings_of(payee) if isinstance(payee, Agent) else [payee]
    with perform(Act.APPROVE, actor, payee):
        for offering in offerings:
            if former := accounts_by_desk(offering).get(agent_id):
                row = FormerAccount(offering=offering, agent_id=agent_id, account=former)
                db.session.add(row.assign({"last_entry_id": last_entry_id}))
        old = _spelt(payee)
        payee.assign({name: wanted[name] for name in accounts.FIELDS})
    told = (
        f"Tài khoản nhận tiền của {whose} đổi từ {old} sang {_spelt(payee)}. "
        "Tiền đã nộp vào tài khoản cũ vẫn được ghi nhận."
    )
    for offering in offerings:
        if not offering.ended_at:
            with perform(Act.APPROVE, actor, offering):
                accounts.open_accounts(offering)
                if is_relied_on(offering):
                    give_notice(
                        offering, NoticeKind.AMENDED, f"{told}\n{wanted.get('notice', '')}".strip()
                    )


def _spelt(account: HasBankAccount) -> str:
    """Describe a bank account for a notice. Notices, like papers, are in Vietnamese."""
    holder = f"chủ tài khoản: {account.account_holder}"
    return f"số {account.bank_account} tại {account.bank_name} ({holder})"
