"""The unexplained lines that an offering must wait for, and those that it need not."""

from typing import NamedTuple

import sqlalchemy as sa

from webapp.rules.money.explanation_options import Nature
from webapp.rules.money.movements import STOPPED
from webapp.rules.money.pairing import StatementLine, reference_of
from webapp.rules.money.payers import Likeness
from webapp.store.bank import LINE_FACTS, BankAccount, BankLine, Explanation, LineState
from webapp.store.base import db, every
from webapp.store.bulk import batches
from webapp.store.money import LedgerEntry, Refund, RefundBatch
from webapp.store.offerings import Offering
from webapp.store.queries.money.accounts import accounts_of, offerings_for
from webapp.store.queries.money.claims import BATCH_IS_DEBITED
from webapp.store.queries.money.payers import named_in
from webapp.store.registrations import Registration


class Waiting(NamedTuple):
    own: list[int]  # the ids of lines that give one of the offering's references, IDs or names
    others: int  # how many other lines wait on the offering's accounts


IS_WAITING = BankLine.state == LineState.WAITING
# Suspense never has a ledger entry. The filter says so only to let an index find it.
IN_SUSPENSE = BankLine.id.in_(
    sa.select(Explanation.line_id).filter_by(nature=Nature.SUSPENSE, entry_id=None, is_undone=False)
)


def waiting_for(offering: Offering, among: sa.ColumnElement[bool] = IS_WAITING) -> Waiting:
    query = (
        sa.select(BankLine.account_id, *LINE_FACTS)
        .join(BankAccount)
        .where(
            among,
            BankLine.amount > 0,
            BankAccount.rehearsal == offering.rehearsal,
        )
    )
    if not (rows := db.session.execute(query).all()):
        return Waiting([], 0)
    accounts = accounts_of(offering)
    its = {account.id for account in accounts}
    # Another sale's reference outweighs the name of somebody who is in both.
    sales = {offering, *(each for account in accounts for each in offerings_for(account))}
    named, own = named_in([StatementLine._make(row[1:]) for row in rows], list(sales)), []
    for account_id, line_id, *_ in rows:
        alike = [
            each
            for payer, found in named.get(line_id, {}).items()
            if payer.offering_id == offering.id
            for each in found
        ]
        if Likeness.REFERENCE in alike or (alike and account_id in its):
            own.append(line_id)
    return Waiting(own, len({row.id for row in rows if row.account_id in its} - set(own)))


def has_unexplained_debit(offering: Offering) -> sa.ColumnElement[bool]:
    """Match the investors whose money an unexplained debit may have taken out of the bank.

    Its memo has their reference, or it has the bank's reference and the sum of a credit of theirs,
    or it equals a batch in which their transfer was stopped.
    """
    debits = sa.select(*LINE_FACTS).join(BankAccount).where(IS_WAITING, BankLine.amount < 0)
    debits = debits.where(BankAccount.rehearsal == offering.rehearsal)
    if not (lines := list(map(StatementLine._make, db.session.execute(debits)))):
        return sa.false()
    ids = {
        payer.id
        for named in named_in(lines, [offering]).values()
        for payer, alike in named.items()
        if Likeness.REFERENCE in alike
    }
    booked = sa.select(LedgerEntry.registration_id).join_from(BankLine, BankLine.explanations)
    booked = booked.join(Explanation.entry).where(LedgerEntry.offering_id == offering.id)
    for batch in batches({(each.reference, -each.amount) for each in lines if reference_of(each)}):
        same = sa.tuple_(BankLine.reference, BankLine.amount).in_(batch)
        ids.update(filter(None, every(booked.where(same))))
    sums = {-each.amount for each in lines}
    for batch in every(RefundBatch.of(offering).where(~BATCH_IS_DEBITED)):
        if sums & {batch.amount, batch.standing + batch.returned}:
            stopped = sa.select(Refund.registration_id).where(Refund.state.in_(STOPPED))
            ids.update(every(stopped.filter_by(batch_id=batch.id)))
    return Registration.id.in_(sa.bindparam(None, sorted(ids), literal_execute=True))
