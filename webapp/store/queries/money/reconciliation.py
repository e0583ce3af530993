"""Reconciling an account on a day: the bank's balance against everything that explains it."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import sqlalchemy as sa

from webapp.messages import Message
from webapp.rules.money.explanation_options import Nature
from webapp.rules.money.gaps import Gap, Period, gaps_between
from webapp.store.bank import IS_LOADED, BankAccount, BankLine, Explanation, Statement
from webapp.store.base import db, every, total
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money import claims
from webapp.store.queries.money.accounts import accounts_by_desk, statements_of
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.waiting import IN_SUSPENSE, IS_WAITING
from webapp.store.transactions import read_one_moment
from webapp.vietnamese.dates import day_of

_DAY = timedelta(days=1)
_ShownBy = Mapping[int, tuple[int, ...]]  # maps a line's id to the statements that show it


class BalanceComparison(NamedTuple):
    since: date
    day: date
    bank: int
    parts: list[tuple[Message, int]]

    @property
    def explained(self) -> int:
        return sum(amount for _, amount in self.parts)

    @property
    def difference(self) -> int:
        return self.bank - self.explained

    @property
    def rows(self) -> list[tuple[Message, int]]:
        return [
            *self.parts,
            (Message("In all, by the books"), self.explained),
            (Message("The bank's balance"), self.bank),
            (Message("Difference"), self.difference),
        ]


class Reconciliation(NamedTuple):
    account: BankAccount
    lines: int
    credits: int
    debits: int
    waiting: int  # lines
    unexplained: int  # đồng, in and out together
    last_day: date | None
    gaps: list[Gap]
    sum: BalanceComparison | None  # None until a statement is complete

    @property
    def difference(self) -> int:
        return self.sum.difference if self.sum else 0

    @property
    def is_clean(self) -> bool:
        return not (self.difference or self.gaps or self.waiting)


def reconcile(account: BankAccount, day: date | None = None) -> Reconciliation:
    """Reconcile up to the end of `day`, or else of the latest complete statement."""
    read_one_moment()
    statements = statements_of(account)
    shown_by = defaultdict[int, tuple[int, ...]](tuple)
    for statement in statements:
        for line_id in statement.line_ids:
            shown_by[line_id] += (statement.id,)
    lines = _lines_of(account, shown_by)
    whole = _Lines(*map(sum, zip(*lines.values(), strict=True)))
    return Reconciliation(
        account=account,
        lines=whole.number,
        credits=whole.credits,
        debits=whole.debits,
        waiting=whole.waiting,
        unexplained=whole.unexplained_in + whole.unexplained_out,
        last_day=max((each.last_day for each in statements), default=None),
        gaps=gaps_between(map(_period_of, statements)),
        sum=_sum(account, statements, lines, shown_by, day),
    )


class _Group(NamedTuple):
    """The key of lines that a reconciliation includes or leaves out together."""

    day: date
    shown_by: tuple[int, ...]  # the ids of loaded statements


class _Lines(NamedTuple):
    number: int = 0
    credits: int = 0
    debits: int = 0
    waiting: int = 0
    unexplained_in: int = 0
    unexplained_out: int = 0


def _real_lines(account: BankAccount) -> sa.ColumnElement[bool]:
    return (BankLine.account_id == account.id) & IS_LOADED & ~claims.IS_COPY.correlate(BankLine)


def _lines_of(account: BankAccount, shown_by: _ShownBy) -> dict[_Group, _Lines]:
    query = sa.select(BankLine.id, BankLine.day, BankLine.amount, BankLine.explained)
    groups = defaultdict(list)
    for line_id, day, amount, explained in db.session.execute(query.where(_real_lines(account))):
        rest = abs(amount) - explained
        sums = (
            (1, amount, 0, rest > 0, rest, 0) if amount > 0 else (1, 0, -amount, rest > 0, 0, rest)
        )
        groups[_Group(day, shown_by[line_id])].append(sums)
    return {group: _Lines(*map(sum, zip(*its, strict=True))) for group, its in groups.items()}


def _explanations_on(account: BankAccount) -> sa.Result[int, date, Nature, int | None, int, int]:
    """Give each explanation with what its line moved, and what the ledger says that it moved."""
    query = sa.select(
        BankLine.id,
        BankLine.day,
        Explanation.nature,
        LedgerEntry.offering_id,
        sa.case((BankLine.amount > 0, Explanation.amount), else_=-Explanation.amount),
        claims.change_at(account.agent_id),
    )
    query = query.join_from(BankLine, BankLine.explanations).outerjoin(Explanation.entry)
    return db.session.execute(query.where(_real_lines(account)))


def _period_of(statement: Statement) -> Period:
    return Period(
        statement.first_day,
        statement.last_day,
        statement.states_period,
        statement.opening,
        statement.closing,
        max(statement.line_ids, default=0),
    )


def _sum(
    account: BankAccount,
    statements: Sequence[Statement],
    lines: dict[_Group, _Lines],
    shown_by: _ShownBy,
    day: date | None,
) -> BalanceComparison | None:
    complete = [
        each
        for each in statements
        if each.closing is not None and (not day or each.first_day <= day)
    ]
    if not complete:
        return None
    seen = Counter[tuple[int, date]]()
    for group, its in lines.items():
        seen.update({(number, group.day): its.number for number in group.shown_by})
    # Of two statements that start or end on the same day, take the one with more lines that day.
    start = min(complete, key=lambda each: (each.first_day, -seen[each.id, each.first_day]))
    end = max(complete, key=lambda each: (each.last_day, seen[each.id, each.last_day], each.id))
    day = min(day or end.last_day, end.last_day)
    taken = {
        group: its
        for group, its in lines.items()
        if group.shown_by
        and (group.day >= start.first_day or start.id in group.shown_by)
        and (group.day <= day or (end.id in group.shown_by and day == end.last_day))
    }
    later = sum(
        its.credits - its.debits
        for group, its in lines.items()
        if end.id in group.shown_by and group not in taken and group.day > day
    )
    opening = [(Message("Balance before the first statement"), start.opening or 0)]
    parts = opening + _parts(account, taken, shown_by, start.first_day, day)
    return BalanceComparison(start.first_day, day, (end.closing or 0) - later, parts)


def _parts(
    account: BankAccount, lines: dict[_Group, _Lines], shown_by: _ShownBy, since: date, day: date
) -> list[tuple[Message, int]]:
    """List the labelled amounts that should add up to the bank's balance, after the opening one.

    An offering's part is taken from the ledger's entries, so that they are checked too.
    """
    books, others = Counter[int](), Counter[Nature]()
    for line_id, its_day, nature, offering_id, signed, change in _explanations_on(account):
        if (its_day, shown_by[line_id]) in lines:
            books[offering_id or 0] += change if offering_id else 0
            if not offering_id:
                others[nature] += signed
            elif nature is Nature.RETURNED:  # the organiser bears what the banks kept of it
                others[Nature.FEE] += signed - change
    moved = claims.change_at(account.agent_id)
    money_in, money_out = (
        total(sa.case((sign, moved), else_=0)) for sign in (moved > 0, moved < 0)
    )
    in_period = LedgerEntry.at.between(
        claims.start_of(since), claims.start_of(day + _DAY) - timedelta(seconds=1)
    )
    awaited = sa.select(LedgerEntry.offering_id, money_in, money_out)
    awaited = awaited.where(claims.expected_on(account), in_period)
    claimed = paid_out = 0
    for number, coming, going in db.session.execute(awaited.group_by(LedgerEntry.offering_id)):
        books[number] += coming + going
        claimed, paid_out = claimed + coming, paid_out - going
    for number in filter(None, list(books)):
        earned = _fee_earned(account, db.session.get_one(Offering, number), since, day)
        books[number] -= earned
        others[Nature.SALE_FEE] += earned
    unexplained = sum(its.unexplained_in - its.unexplained_out for its in lines.values())
    return [
        *(
            (
                Message(
                    "In the books of %(company)s",
                    company=db.session.get_one(Offering, number).company,
                ),
                amount,
            )
            for number, amount in sorted(books.items())
            if number
        ),
        (Message("Less claims not yet confirmed"), -claimed),
        (Message("Plus payouts not yet debited"), paid_out),
        *(
            (Message("%(text)s", text=nature), others[nature])
            for nature in Nature
            if others[nature] or nature in (Nature.OTHER, Nature.SUSPENSE)
        ),
        (Message("Lines not yet explained"), unexplained),
    ]


def _fee_earned(account: BankAccount, offering: Offering, since: date, day: date) -> int:
    """Return how much of a sale's money became this account's holder's own in the period."""
    has_closed = offering.tariff and offering.ended_at and since <= day_of(offering.ended_at) <= day
    if not has_closed or accounts_by_desk(offering).get(account.agent_id) is not account:
        return 0
    books = books_of(offering)
    return books.of_desk(account.agent_id).commission.total if account.agent_id else books.fee_kept


class OpenItem(NamedTuple):
    day: date
    kind: Message
    text: str
    amount: int


def open_items(account: BankAccount, figures: BalanceComparison, most: int) -> list[OpenItem]:
    """List what a reconciliation takes on trust: claims, unexplained lines and suspense.

    At most `most` of each kind are listed.
    """
    period = claims.start_of(figures.since), claims.start_of(figures.day + _DAY)
    claimed = sa.select(LedgerEntry).where(
        claims.expected_on(account), claims.IS_CLAIM, LedgerEntry.at.between(*period)
    )
    items = [
        OpenItem(day_of(each.at), Message("Not confirmed by the bank"), each.subject, each.amount)
        for each in every(claimed.order_by(LedgerEntry.id).limit(most))
    ]
    lines = sa.select(BankLine).filter_by(account_id=account.id).where(BankLine.day <= figures.day)
    for kind, which in (
        (Message("Not yet explained"), IS_WAITING),
        (Message("Suspense"), IN_SUSPENSE),
    ):
        found = every(lines.where(which).order_by(BankLine.id).limit(most))
        items += [OpenItem(each.day, kind, each.memo, each.amount) for each in found]
    return items
