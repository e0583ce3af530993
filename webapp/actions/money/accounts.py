"""The site's bank accounts. Each is created when an offering first names it."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store.bank import BankAccount, Statement
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.queries.money.accounts import account_of, is_unused
from webapp.store.site import HasBankAccount
from webapp.store.working_tables import Upload
from webapp.vietnamese.identifiers import id_key

FIELDS = ("bank_name", "bank_account", "account_holder")


def open_account(payee: HasBankAccount, agent_id: int | None, *, rehearsal: bool) -> BankAccount:
    """Return the payee's bank account, creating it if it is new. Call this inside an act."""
    account = account_of(payee, rehearsal=rehearsal)
    if account is None:
        account = BankAccount(
            number=id_key(payee.bank_account), rehearsal=rehearsal, agent_id=agent_id
        )
        db.session.add(account.assign({name: getattr(payee, name) for name in FIELDS}))
        db.session.flush()
    return account


def open_accounts(offering: Offering) -> None:
    if offering.bank_account:
        open_account(offering, None, rehearsal=offering.rehearsal)
    for agent in (each for each in offering.agents if each.bank_account):
        open_account(agent, agent.id, rehearsal=offering.rehearsal)


def remove(actor: Actor, account: BankAccount) -> None:
    """Remove an account that was named by mistake. Naming it again brings it back."""
    with perform(Act.REMOVE_ACCOUNT, actor, account):
        if not is_unused(account):
            raise Refused("An account that an offering names, or that has had a statement, stays.")
        db.session.execute(sa.delete(Upload).filter_by(account_id=account.id))
        db.session.delete(account)


def take_change(payee: HasBankAccount, values: dict[str, Any]) -> Mapping[str, Any]:
    """Take the account's fields out of `values`, and return them all if any differs."""
    wanted = {name: values.pop(name, getattr(payee, name)) for name in FIELDS}
    return wanted if any(wanted[name] != getattr(payee, name) for name in FIELDS) else {}


def set_kept_elsewhere(actor: Actor, account: BankAccount, reason: str, *, elsewhere: bool) -> None:
    with perform(Act.EDIT_ACCOUNT, actor, account, reason):
        account.kept_elsewhere = elsewhere


def type_balance(actor: Actor, statement: Statement, closing: int) -> None:
    with perform(Act.TYPE_BALANCE, actor, statement):
        if statement.closing is not None and not statement.is_typed:
            raise Refused("This statement gives its own balance.")
        statement.opening, statement.closing, statement.is_typed = (
            closing - statement.net,
            closing,
            True,
        )
