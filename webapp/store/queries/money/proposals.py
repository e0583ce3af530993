"""What each unexplained line probably is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property

import sqlalchemy as sa

from webapp.rules.money.account_facts import OpenBatch, Person, TypedEntry
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.pairing import StatementLine, bank_reference
from webapp.rules.money.payers import Named, Payer
from webapp.rules.money.proposals import Ground, Proposal, Proposer
from webapp.rules.money.refund_lines import KnownRefund
from webapp.store.bank import IS_LOADED, LINE_FACTS, BankAccount, BankLine, Explanation
from webapp.store.base import count, db, every
from webapp.store.bulk import batches
from webapp.store.money import LedgerEntry, Refund, RefundBatch
from webapp.store.parties import Party
from webapp.store.queries.money import claims
from webapp.store.queries.money.accounts import offerings_for
from webapp.store.queries.money.explanation_options import open_transfers
from webapp.store.queries.money.payers import named_by_batch
from webapp.store.queries.money.refunds import waiting_refund
from webapp.store.registrations import Registration


class StoredAccountFacts:
    """The `AccountFacts` of a stored account, for some lines. Facts are read when first needed."""

    def __init__(self, account: BankAccount, lines: Iterable[StatementLine]) -> None:
        self.account, self.lines, self.agent_id = account, lines, account.agent_id
        self.sales = {each.id: each for each in offerings_for(account)}

    @cached_property
    def seen_elsewhere(self) -> set[tuple[int | None, int, date]]:
        """The registration id, amount and day of lines that are booked on other accounts.

        A statement may have been loaded under the wrong account as well as the right one.
        """
        days = {line.day for line in self.lines}
        query = sa.select(LedgerEntry.registration_id, BankLine.amount, BankLine.day)
        query = query.select_from(Explanation).join(Explanation.line).join(Explanation.entry)
        others = BankLine.account_id != self.account.id, BankLine.day.between(min(days), max(days))
        rows = db.session.execute(query.where(*others, ~Explanation.is_undone))
        return {(number, amount, day) for number, amount, day in rows}

    @cached_property
    def _is_own_batch(self) -> sa.ColumnElement[bool]:
        return RefundBatch.offering_id.in_(self.sales) & (RefundBatch.agent_id == self.agent_id)

    @cached_property
    def _has_batches(self) -> bool:
        return count(RefundBatch, self._is_own_batch) > 0

    @cached_property
    def refunded_under(self) -> dict[str, str]:
        query = sa.select(BankLine.reference, Registration.reference).select_from(Explanation)
        query = query.join(Explanation.line).join(Explanation.refund).join(Refund.registration)
        debits = query.where(BankLine.account_id == self.account.id, BankLine.amount < 0)
        rows = db.session.execute(debits.where(~Explanation.is_undone)) if self._has_batches else ()
        return {key: investors for banks, investors in rows if (key := bank_reference(banks))}

    def refunds_to(self, references: Iterable[str]) -> dict[str, list[KnownRefund]]:
        debit = sa.select(BankLine.reference).join_from(Explanation, Explanation.line)
        debit = debit.where(Explanation.refund_id == Refund.id, BankLine.amount < 0)
        query = (
            sa.select(
                Registration.reference,
                *(Refund.id, Refund.offering_id, Refund.amount, Refund.state, RefundBatch.made_at),
                Refund.entry_id.is_not(None),
                debit.where(~Explanation.is_undone).limit(1).scalar_subquery(),
                claims.explains_refund(Nature.RETURNED),
            )
            .join_from(Refund, Registration)
            .join(RefundBatch, Refund.batch)
            .order_by(Refund.id)
        )
        found = defaultdict(list)
        for batch in batches(set(references)) if self._has_batches else ():
            theirs = query.where(self._is_own_batch, Registration.reference.in_(batch))
            for reference, *refund in db.session.execute(theirs):
                found[reference].append(KnownRefund._make(refund))
        return found

    def _bookings(self, line_id: int) -> list[Explanation]:
        live = sa.select(Explanation).filter_by(line_id=line_id, is_undone=False)
        return every(live.where(Explanation.entry_id.is_not(None)))

    def is_booked(self, credit_id: int) -> bool:
        return bool(self._bookings(credit_id))

    def is_tied_up(self, credit_id: int) -> bool:
        return any(
            each.nature is not Nature.INVESTOR or waiting_refund(each.entry.registration_id)
            for each in self._bookings(credit_id)
            if each.entry
        )

    @cached_property
    def transfers(self) -> list[tuple[ExplanationOption, int]]:
        return [(option, change) for option, change, _ in open_transfers(self.account)]

    @cached_property
    def open_batches(self) -> list[OpenBatch]:
        found = every(sa.select(RefundBatch).where(self._is_own_batch, ~claims.BATCH_IS_DEBITED))
        return [
            OpenBatch(
                it.id,
                it.offering_id,
                it.made_at,
                it.standing,
                (it.amount, it.standing + it.returned),
            )
            for it in found
        ]

    def credits_since(self, day: date) -> Iterator[StatementLine]:
        query = sa.select(*LINE_FACTS).where(
            BankLine.account_id == self.account.id,
            BankLine.day >= day,
            BankLine.amount > 0,
            IS_LOADED,
            ~claims.IS_PAIRED,
        )
        return map(StatementLine._make, db.session.execute(query))

    def claimed_sums(self, offering_id: int) -> set[int]:
        sums = sa.select(LedgerEntry.amount).filter_by(offering_id=offering_id)
        return set(every(sums.where(claims.IS_CLAIM).distinct()))

    def typed_entries(self, payers: Iterable[Payer]) -> dict[Person, list[TypedEntry]]:
        people, found = defaultdict(set), defaultdict(list)
        for payer in payers:
            people[payer.offering_id].add(payer.id_key)
        query = sa.select(
            Party.id_key, *(getattr(LedgerEntry, name) for name in TypedEntry._fields)
        )
        query = query.join_from(LedgerEntry, Registration).join(Party).where(claims.UNCONFIRMED)
        for offering_id, keys in people.items():
            for batch in batches(keys):
                theirs = query.where(Party.offering_id == offering_id, Party.id_key.in_(batch))
                for key, *entry in db.session.execute(theirs.order_by(LedgerEntry.id)):
                    found[offering_id, key].append(TypedEntry._make(entry))
        return found

    def named_by_batch(
        self, lines: Iterable[StatementLine]
    ) -> Iterator[tuple[list[StatementLine], dict[int, Named]]]:
        return named_by_batch(lines, list(self.sales.values()))


def proposer_for(account: BankAccount, lines: Iterable[StatementLine]) -> Proposer:
    return Proposer(StoredAccountFacts(account, lines), lines)


def proposals_for(lines: Sequence[BankLine]) -> dict[int, Proposal]:
    """Propose an explanation for each of these stored lines, by the line's id."""
    found, by_account = {}, defaultdict(list)
    loaded_at = {line.id: line.loaded_at for line in lines}
    for line in sorted(lines, key=lambda each: (each.day, each.id)):
        if line.is_disputed or line.explained:
            found[line.id] = Proposal(Ground.PARTLY if line.explained else Ground.BY_HAND)
        else:
            by_account[line.account].append(line)
    for account, own in by_account.items():
        proposed = proposer_for(account, [line.facts for line in own]).proposals(
            lambda line: loaded_at[line.id]
        )
        found |= {line.id: proposal for line, proposal in proposed}
    return found
