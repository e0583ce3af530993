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
from webapp.messages import Refused
from webapp.store.approvals import Approval, Matter
from webapp.store.bank import BankAccount, FormerAccount
from webapp.store.base import db, every
from webapp.store.bulk import next_ids
from webapp.store.money import LedgerEntry
from webapp.store.offerings import NoticeKind, Offering
from webapp.store.queries.money.accounts import accounts_by_desk, payment_account_of
from webapp.store.site import Agent, HasBankAccount, the_site
from webapp.store.transactions import transaction
from webapp.vietnamese.identifiers import id_key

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
        change = accounts.take_change(agent, values) if agent else {}
        saved = save_agent(actor, agent, **values)
        if change and is_guarded:
            return second_person.ask(actor, Matter.AGENTS_ACCOUNT, saved, "", **change)
        if change:
            change_account(actor, saved, change, Act.EDIT_AGENT)
        return None


def needs_second(offering: Offering, present: HasBankAccount | None, wanted: Fields) -> bool:
    """Say whether changing one of an offering's accounts would change what investors were told.

    A draft's correction does, if an announced offering shows the same number with other details.
    """
    is_correction = present is not None and _is_same_number(present, wanted)
    others = _misspelling(wanted, rehearsal=offering.rehearsal) if is_correction else []
    return any(map(is_relied_on, [offering, *others]))


def _is_same_number(present: HasBankAccount, wanted: Fields) -> bool:
    return id_key(present.bank_account) == id_key(wanted["bank_account"])


def _details(wanted: Fields) -> dict[str, str]:
    return {name: wanted[name] for name in accounts.FIELDS}


def _misspelling(wanted: Fields, *, rehearsal: bool) -> list[Offering]:
    """List the running offerings that show one of the organiser's accounts with other details."""

    def differs(shown: HasBankAccount | None) -> bool:
        return bool(
            shown and _is_same_number(shown, wanted) and accounts.take_change(shown, dict(wanted))
        )

    running = sa.select(Offering).filter_by(rehearsal=rehearsal, ended_at=None)
    found = every(running.order_by(Offering.id))
    return [each for each in found if differs(each) or differs(payment_account_of(each))]


def ask_for_payment_account(
    actor: Actor, offering: Offering, notice: str, **account: str
) -> Approval | None:
    with transaction():
        require(Act.NAME_ACCOUNT, actor, offering)
        if needs_second(offering, payment_account_of(offering), account):
            return second_person.ask(
                actor, Matter.PAYMENT_ACCOUNT, offering, "", offering, notice=notice, **account
            )
        name_payment_account(actor, offering, account, Act.NAME_ACCOUNT)
        return None


def drop_payment_account(actor: Actor, offering: Offering) -> None:
    with perform(Act.NAME_ACCOUNT, actor, offering):
        if offering.announced_at:
            raise Refused("The offering is announced. Name the deposits' account here instead.")
        offering.payment_account_id = None


def name_payment_account(
    actor: Actor, offering: Offering, wanted: Fields, act: Act = Act.APPROVE
) -> None:
    present = payment_account_of(offering)
    if present and _is_same_number(present, wanted):
        _correct(actor, present, wanted, act)
        return
    with perform(act, actor, offering):
        named = BankAccount(**_details(wanted))
        account = accounts.open_account(named, None, rehearsal=offering.rehearsal)
        offering.payment_account_id = account.id
        payments = offering.vocabulary.word("Tiền mua cổ phần")
        told = (
            f"{payments} của nhà đầu tư đăng ký tại {the_site().organiser} "
            f"nộp vào tài khoản {_spelt(account)}."
        )
        _announce(offering, told, wanted)


def change_account(
    actor: Actor, payee: Agent | Offering, wanted: Fields, act: Act = Act.APPROVE
) -> None:
    """Change or correct a payee's bank account, and give notice to whoever relies on it.

    An announced offering keeps the old account too, so that its bank lines still match.
    """
    if _is_same_number(payee, wanted) and isinstance(payee, Offering):
        account = accounts.open_account(payee, None, rehearsal=payee.rehearsal)
        _correct(actor, account, wanted, act)
        return
    agent = payee if isinstance(payee, Agent) else None
    offerings = offerings_of(payee) if isinstance(payee, Agent) else [payee]
    whose, old = agent.name if agent else the_site().organiser, _spelt(payee)
    with perform(act, actor, payee):
        if agent and _is_same_number(agent, wanted):
            its = sa.select(BankAccount).filter_by(number=id_key(agent.bank_account))
            for account in every(its.filter_by(agent_id=agent.id)):
                account.assign(_details(wanted))
            told = _correction(whose, payee.assign(_details(wanted)))
        else:
            _keep_as_former(offerings, agent.id if agent else None)
            new = _spelt(payee.assign(_details(wanted)))
            told = (
                f"Tài khoản nhận tiền của {whose} đổi từ {old} sang {new}. "
                "Tiền đã nộp vào tài khoản cũ vẫn được ghi nhận."
            )
    for offering in offerings:
        if not offering.ended_at:
            with perform(act, actor, offering):
                accounts.open_accounts(offering)
                _announce(offering, told, wanted)


def _keep_as_former(offerings: list[Offering], agent_id: int | None) -> None:
    last_entry_id = next_ids(LedgerEntry, 1).start - 1
    for offering in offerings:
        if offering.announced_at and (former := accounts_by_desk(offering).get(agent_id)):
            row = FormerAccount(offering=offering, agent_id=agent_id, account=former)
            db.session.add(row.assign({"last_entry_id": last_entry_id}))


def _correct(actor: Actor, account: BankAccount, wanted: Fields, act: Act) -> None:
    """Correct the bank or holder of an organiser's account, in every offering that shows it."""
    offerings = _misspelling(wanted, rehearsal=account.rehearsal)
    with perform(act, actor, account):
        account.assign(_details(wanted))
    for offering in offerings:
        with perform(act, actor, offering):
            if _is_same_number(offering, wanted):
                offering.assign(_details(wanted))
            _announce(offering, _correction(the_site().organiser, account), wanted)


def _correction(whose: str, account: HasBankAccount) -> str:
    return (
        f"Đính chính thông tin tài khoản nhận tiền của {whose}: {_spelt(account)}. "
        "Số tài khoản không thay đổi."
    )


def _announce(offering: Offering, told: str, wanted: Fields) -> None:
    if is_relied_on(offering):
        give_notice(offering, NoticeKind.AMENDED, f"{told}\n{wanted.get('notice', '')}".strip())


def _spelt(account: HasBankAccount) -> str:
    """Describe a bank account for a notice. Notices, like papers, are in Vietnamese."""
    holder = f"chủ tài khoản: {account.account_holder}"
    return f"số {account.bank_account} tại {account.bank_name} ({holder})"
