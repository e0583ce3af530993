"""Which accounts an offering uses, and which offerings an account serves."""

from datetime import date, datetime

import sqlalchemy as sa

from webapp.store import journal
from webapp.store.bank import BankAccount, BankLine, Explanation, FormerAccount, Statement
from webapp.store.base import count, db, every, first
from webapp.store.offerings import Offering
from webapp.store.site import HasBankAccount
from webapp.vietnamese.identifiers import id_key


def all_accounts(agent_id: int | None = None) -> list[BankAccount]:
    """List the bank accounts that staff of `agent_id` may see."""
    found = every(sa.select(BankAccount).order_by(BankAccount.rehearsal, BankAccount.id))
    return [each for each in found if agent_id in (None, each.agent_id)]


def account_of(payee: HasBankAccount, *, rehearsal: bool) -> BankAccount | None:
    number = id_key(payee.bank_account)
    return first(sa.select(BankAccount).filter_by(number=number, rehearsal=rehearsal))


def payment_account_of(offering: Offering) -> BankAccount | None:
    number = offering.payment_account_id
    return db.session.get(BankAccount, number) if number else None


def accounts_by_desk(offering: Offering) -> dict[int | None, BankAccount]:
    """Map each desk's agent id to the account that its investors are now told to pay into."""
    payees: dict[int | None, HasBankAccount] = {None: offering}
    payees |= {agent.id: agent for agent in offering.agents}
    found = {key: account_of(each, rehearsal=offering.rehearsal) for key, each in payees.items()}
    return {key: account for key, account in found.items() if account}


def former_accounts(offering: Offering) -> list[FormerAccount]:
    return every(FormerAccount.of(offering).order_by(FormerAccount.id))


def accounts_of(offering: Offering, agent_id: int | None = None) -> list[BankAccount]:
    """List the offering's accounts, including former ones and any that has had lines for it."""
    explained = sa.select(BankLine.account_id).join(Explanation, Explanation.line_id == BankLine.id)
    ids = {
        offering.payment_account_id,
        *(account.id for account in accounts_by_desk(offering).values()),
    }
    ids |= {each.account_id for each in former_accounts(offering)}
    for account in all_accounts():
        of_it = BankLine.account_id == account.id
        loaded = sa.select(BankLine.id).where(of_it, BankLine.loaded_for_id == offering.id)
        used = explained.where(of_it, Explanation.offering_id == offering.id)
        if account.id not in ids and any(first(each) for each in (loaded, used)):
            ids.add(account.id)
    return [account for account in all_accounts(agent_id) if account.id in ids]


def offerings_for(account: BankAccount) -> list[Offering]:
    """List the offerings that this account's money can be booked to, the latest first."""
    query = sa.select(Offering).filter_by(rehearsal=account.rehearsal, erased_at=None)
    found = every(query.where(Offering.announced_at.is_not(None)).order_by(Offering.id.desc()))
    return [each for each in found if account.agent_id in (None, *each.agent_ids)]


def now_at(account: BankAccount) -> datetime:
    """Return the account's time, which for rehearsals is the clock that is furthest ahead."""
    return max([journal.now(), *(each.now() for each in offerings_for(account))])


def statements_of(account: BankAccount) -> list[Statement]:
    loaded = sa.select(Statement).filter_by(account_id=account.id, unloaded_at=None)
    return every(loaded.order_by(Statement.first_day, Statement.id))


def covered_days(account: BankAccount) -> tuple[date, date] | None:
    ends = sa.select(sa.func.min(Statement.first_day), sa.func.max(Statement.last_day))
    start, end = db.session.execute(ends.filter_by(account_id=account.id, unloaded_at=None)).one()
    return (start, end) if start else None


def is_unused(account: BankAccount) -> bool:
    """Say whether nothing names the account, and no statement was ever loaded for it."""
    names_it = any(
        account.id == each.payment_account_id or account in accounts_by_desk(each).values()
        for each in every(sa.select(Offering).filter_by(rehearsal=account.rehearsal))
    )
    history = (Statement, BankLine, FormerAccount)
    return not names_it and not any(count(each, each.account_id == account.id) for each in history)


def is_organisers_number(number: str) -> bool:
    """Say whether an offering names this number as the organiser's own account."""
    own = sa.select(Offering.bank_account).union(
        sa.select(BankAccount.number).join(Offering, Offering.payment_account_id == BankAccount.id)
    )
    return id_key(number) in set(map(id_key, db.session.scalars(own))) - {""}
