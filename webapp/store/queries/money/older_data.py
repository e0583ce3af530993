"""What only earlier releases stored: a transfer counted twice, and deadlines for some only."""

from collections import defaultdict
from datetime import datetime
from itertools import combinations

import sqlalchemy as sa

from webapp.rules.money.movements import RECEIPTS
from webapp.rules.money.pairing import NEAR
from webapp.store.bank import BankAccount, Explanation
from webapp.store.base import db, first
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.older_data import BankRow
from webapp.store.parties import Party
from webapp.store.queries.money import claims
from webapp.store.queries.money.accounts import offerings_for, statements_of
from webapp.store.registrations import Registration


def possible_repeats(account: BankAccount) -> list[tuple[LedgerEntry, LedgerEntry]]:
    """List pairs of entries that may be one transfer counted twice.

    A pair is two equal sums from one person, close in time, which no balance or later statement
    tells apart.
    """
    if not first(sa.select(BankRow.id)):
        return []
    shown = {number for each in statements_of(account) for number in each.line_ids}
    live = (Explanation.entry_id == LedgerEntry.id) & ~Explanation.is_undone
    query = (
        sa.select(
            Party.id_key,
            LedgerEntry.amount,
            LedgerEntry.id,
            LedgerEntry.at,
            LedgerEntry.agent_id,
            LedgerEntry.bank_row_id,
            BankRow.balance,
            Explanation.line_id,
        )
        .join_from(LedgerEntry, Registration)
        .join(Party)
        .outerjoin(BankRow, BankRow.id == LedgerEntry.bank_row_id)
        .outerjoin(Explanation, live)
        .where(LedgerEntry.offering_id.in_([each.id for each in offerings_for(account)]))
        .where(LedgerEntry.movement.in_(RECEIPTS), claims.STANDS, claims.NOT_CASH)
    )
    alike = defaultdict(list)
    for row in db.session.execute(query.order_by(LedgerEntry.id)):
        alike[row.id_key, row.amount].append(row)
    return [
        (db.session.get_one(LedgerEntry, a.id), db.session.get_one(LedgerEntry, b.id))
        for rows in alike.values()
        for a, b in combinations(rows[:10], 2)
        if (a.bank_row_id or b.bank_row_id)
        and b.agent_id == account.agent_id
        and account.agent_id in (None, a.agent_id)
        and abs(a.at - b.at).days <= NEAR
        and (None in (a.balance, b.balance) or a.balance == b.balance)
        and not {a.line_id, b.line_id} <= shown
    ]


def earlier_deadline(offering: Offering) -> datetime | None:
    """Return the old payment deadline, if a corrected result has put it off for some only.

    Only an earlier release did that. The winners whose debt did not grow must still pay by it.
    """
    kept = sa.select(sa.func.min(Registration.pay_by)).filter_by(offering_id=offering.id)
    return first(kept) if offering.corrections else None
