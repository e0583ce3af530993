"""Upgrading stored format 1: creating each named bank account, and a line for each bank row.

A migration cannot do this, since the journal must vouch for every row. No balance changes.
"""

from collections import defaultdict

import sqlalchemy as sa

from webapp.actions.acts import OPERATOR, perform
from webapp.actions.money.accounts import open_account, open_accounts
from webapp.actions.money.explanations import Part
from webapp.actions.permits import Act
from webapp.rules.money.explanation_options import Nature
from webapp.store import journal
from webapp.store.bank import BankAccount, BankLine, Explanation, LineState
from webapp.store.base import db, every, first
from webapp.store.bulk import insert_many
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.older_data import BankRow
from webapp.store.queries.money import claims
from webapp.store.site import Agent
from webapp.store.transactions import transaction
from webapp.vietnamese.identifiers import id_key


def is_due() -> bool:
    if first(sa.select(BankRow.id)) and not first(sa.select(BankLine.id)):
        return True
    # Plain columns, since `flask db migrate` passes here with models that are ahead of the tables.
    named = db.session.execute(sa.select(Offering.bank_account, Offering.rehearsal))
    opened = sa.select(BankAccount.number, BankAccount.rehearsal)
    known = {(each.number, each.rehearsal) for each in db.session.execute(opened)}
    return any(number and (id_key(number), rehearsal) not in known for number, rehearsal in named)


def upgrade_format_1() -> None:
    if not is_due():
        return
    with transaction(patience=600), perform(Act.TAKE_STOCK, OPERATOR):
        for offering in every(sa.select(Offering).order_by(Offering.id)):
            open_accounts(offering)
        if not first(sa.select(BankLine.id)):
            _adopt(every(sa.select(BankRow).order_by(BankRow.id)))


def _adopt(rows: list[BankRow]) -> None:
    """Turn format 1's bank rows into bank lines and their explanations.

    Rows were numbered from 1 and never deleted, so each line gets its row's id.
    """
    entries, accounts = defaultdict(list), {}
    matched = sa.select(LedgerEntry.bank_row_id, LedgerEntry.id, LedgerEntry.amount)
    for row_id, *entry in db.session.execute(
        matched.where(LedgerEntry.bank_row_id.is_not(None), claims.STANDS)
    ):
        entries[row_id].append(entry)
    # One statement could be loaded into each offering on an account: the copy in use is kept.
    originals: dict[tuple[int, str], BankRow] = {}
    for row in sorted(rows, key=lambda each: not each.assigned):
        if (key := (row.offering_id, row.agent_id)) not in accounts:
            payee = db.session.get_one(Agent, row.agent_id) if row.agent_id else row.offering
            accounts[key] = open_account(payee, row.agent_id, rehearsal=row.offering.rehearsal)
        originals.setdefault((accounts[key].id, row.fingerprint), row)
    lines, parts, now = [], [], journal.now()
    for row in rows:
        account, rest = accounts[row.offering_id, row.agent_id], row.amount - row.assigned
        part = Part(row.id, account.agent_id, Nature.INVESTOR, 0, row.offering_id, made_entry=True)
        parts += [
            part._replace(entry_id=number, amount=amount) for number, amount in entries[row.id]
        ]
        is_copy = not row.assigned and originals[account.id, row.fingerprint] is not row
        is_aside = bool(rest) and (is_copy or row.state == "set_aside")
        if is_aside:
            nature = Nature.REPEAT if is_copy else Nature.OTHER
            parts.append(
                part._replace(nature=nature, amount=rest, made_entry=False, note=row.set_aside_for)
            )
        state = (
            LineState.SET_ASIDE if is_aside else LineState.WAITING if rest else LineState.MATCHED
        )
        lines.append(
            {name: getattr(row, name) for name in ("day", "clock", "amount", "balance", "memo")}
            | {
                "account_id": account.id,
                "reference": row.bank_reference,
                "loaded_at": now,
                "loaded_for_id": row.offering_id,
            }
            | {
                "is_inherited": True,
                "is_disputed": row.doubt in ("repeat", "undone"),
                "state": state,
            }
            | {"explained": row.amount if is_aside else row.assigned}
        )
    numbers = [row.id for row in rows]
    inserted = list(insert_many(BankLine, lines))
    assert inserted == numbers
    insert_many(Explanation, [part._asdict() for part in parts])
