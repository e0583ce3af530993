"""One sum for an account and a day: the bank's balance, against all that explains it."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from webapp.messages import Message
from webapp.store import journal
from webapp.store.bank import IS_LOADED, BankAccount, BankLine, Explanation, Nature, Statement
from webapp.store.base import db, every, every_with
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries import claims
from webapp.store.queries.accounts import statements_of
from webapp.store.queries.size import sized_call
from webapp.store.queries.sums import (
    Addend,
    Among,
    Key,
    Shortlist,
    Sums,
    afresh,
    counted,
    summed,
    worked_out,
)
from webapp.store.queries.touched import rows_changed
from webapp.store.queries.waiting import IN_SUSPENSE, IS_WAITING
from webapp.store.registrations import Registration
from webapp.vietnamese.dates import day_of

_DAY = timedelta(days=1)
_MONEY = {model.__tablename__ for model in (BankLine, Explanation, LedgerEntry, Statement)}
_TRIES = 4


class Gap(NamedTuple):
    after: date
    before: date
    amount: int | None  # by which the balances fail to meet


class Sum(NamedTuple):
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
    sum: Sum | None  # None until a statement is complete

    @property
    def difference(self) -> int:
        return self.sum.difference if self.sum else 0

    @property
    def is_clean(self) -> bool:
        return not (self.difference or self.gaps or self.waiting)


def reconcile(account: BankAccount, day: date | None = None) -> Reconciliation:
    """Up to the end of `day`, or of the latest complete statement. Every row is read afresh."""
    with afresh():
        return _reconcile(account, day)


def reconcile_quickly(account: BankAccount, day: date | None = None) -> Reconciliation:
    """The same, from kept sums. They are taken in turn, so no money may move meanwhile."""
    for _ in range(_TRIES):
        began = journal.head()
        found = _reconcile(account, day)
        if rows_changed(_MONEY, began, journal.head()) == {}:
            return found
        db.session.rollback()
    return sized_call(account, reconcile, account, day)


def _reconcile(account: BankAccount, day: date | None) -> Reconciliation:
    statements, lines = statements_of(account), _lines_of(account)
    whole = _Lines(*map(sum, zip(*lines.values(), strict=True)))
    return Reconciliation(
        account=account,
        lines=whole.number,
        credits=whole.credits,
        debits=whole.debits,
        waiting=whole.waiting,
        unexplained=whole.unexplained_in + whole.unexplained_out,
        last_day=max((each.last_day for each in statements), default=None),
        gaps=_gaps(statements),
        sum=_sum(account, statements, lines, day),
    )


class _Group(NamedTuple):
    """Lines that a sum takes or leaves together."""

    day: date
    shown_by: tuple[int, ...]  # the ids of loaded statements


class _Lines(NamedTuple):
    number: int = 0
    credits: int = 0
    debits: int = 0
    waiting: int = 0
    unexplained_in: int = 0
    unexplained_out: int = 0


def _over_lines(
    account: BankAccount, rows: sa.Select[*Key], work: Callable[..., Iterable[Addend]]
) -> Sums:
    # With the 0, SQLite reads a block by its ids, and not the whole account by its index.
    among = Among(BankLine, BankLine.account_id + 0 == account.id)
    real = rows.where(IS_LOADED, ~claims.IS_COPY.correlate(BankLine))
    return worked_out(among, real, work, account.id, reading=[Statement])


def _grouped(rows: Sequence[Any], account_id: int) -> Iterator[tuple[_Group, Any]]:
    """Each row starts with a line's id and day, and is given back without them."""
    ids, shown_by = [row[0] for row in rows], defaultdict[int, tuple[int, ...]](tuple)
    lowest, highest = min(ids), max(ids)
    for statement in every_with(Statement, account_id=account_id):
        its = () if statement.unloaded_at else statement.sorted_ids
        for number in its[bisect_left(its, lowest) : bisect_right(its, highest)]:
            shown_by[number] += (statement.id,)
    return ((_Group(row[1], shown_by[row[0]]), row[2:]) for row in rows)


def _lines_of(account: BankAccount) -> dict[_Group, _Lines]:
    rows = sa.select(BankLine.id, BankLine.day, BankLine.amount, BankLine.explained)
    sums = _over_lines(account, rows, _line_addends)
    return {_Group(*group): _Lines(*amounts) for group, amounts in sums.items()}


def _line_addends(rows: Sequence[Any], account_id: int) -> Iterator[Addend]:
    for group, (amount, explained) in _grouped(rows, account_id):
        rest = abs(amount) - explained
        if amount > 0:
            yield group, (amount, 0, rest > 0, rest, 0)
        else:
            yield group, (0, -amount, rest > 0, 0, rest)


def _explained_on(account: BankAccount) -> Sums:
    """By group, nature and offering: what the lines moved, and what the ledger says they did."""
    rows = sa.select(
        BankLine.id,
        BankLine.day,
        Explanation.nature,
        LedgerEntry.offering_id,
        sa.case((BankLine.amount > 0, Explanation.amount), else_=-Explanation.amount),
        claims.change_at(account.agent_id),
    )
    rows = rows.join_from(BankLine, BankLine.explanations).outerjoin(Explanation.entry)
    return _over_lines(account, rows, _explanation_addends)


def _explanation_addends(rows: Sequence[Any], account_id: int) -> Iterator[Addend]:
    for group, (nature, offering_id, signed, change) in _grouped(rows, account_id):
        yield (group, nature, offering_id), (signed, change)


def _gaps(statements: Sequence[Statement]) -> list[Gap]:
    gaps, reached = [], None
    for each in statements:
        if reached and each.first_day > reached.last_day:
            unmet = (
                None
                if None in (reached.closing, each.opening)
                else (each.opening or 0) - (reached.closing or 0)
            )
            skips_days = (
                each.first_day > reached.last_day + _DAY
                and each.states_period
                and reached.states_period
            )
            if unmet or skips_days:
                gaps.append(Gap(reached.last_day, each.first_day, unmet))
        if not reached or _reach(each) >= _reach(reached):
            reached = each
    return gaps


def _reach(statement: Statement) -> tuple[date, list[int]]:
    return statement.last_day, list(statement.sorted_ids[-1:])


def _sum(
    account: BankAccount,
    statements: Sequence[Statement],
    lines: dict[_Group, _Lines],
    day: date | None,
) -> Sum | None:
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
    # Of two that start or end on one day, the one that saw more of that day.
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
    parts = opening + _parts(account, taken, start.first_day, day)
    return Sum(start.first_day, day, (end.closing or 0) - later, parts)


def _parts(
    account: BankAccount, lines: dict[_Group, _Lines], since: date, day: date
) -> list[tuple[Message, int]]:
    """An offering's part is taken from the ledger's entries, so that they are checked too."""
    books, others = Counter[int](), Counter[Nature]()
    for (group, nature, offering_id), (_, signed, change) in _explained_on(account).items():
        if group in lines:
            books[offering_id or 0] += change if offering_id else 0
            if not offering_id:
                others[nature] += signed
            elif nature is Nature.RETURNED:  # what the banks kept of it, the organiser bears
                others[Nature.FEE] += signed - change
    moved = claims.change_at(account.agent_id)
    sums = sa.case((moved > 0, moved), else_=0), sa.case((moved < 0, moved), else_=0)
    in_period = LedgerEntry.at.between(
        claims.start_of(since), claims.start_of(day + _DAY) - timedelta(seconds=1)
    )
    awaited = sa.select(LedgerEntry.offering_id).where(
        claims.awaits_line(account.agent_id), in_period
    )
    by_offering, claimed, paid_out = summed(claims.entries_of(account), awaited, *sums), 0, 0
    for (offering_id,), (_, coming, going) in by_offering.items():
        books[offering_id] += coming + going
        claimed, paid_out = claimed + coming, paid_out - going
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


@dataclass(frozen=True)
class Awaited:
    """The entries that await a line on an account, the overdue ones first."""

    account: BankAccount

    def __getitem__(self, wanted: slice) -> list[LedgerEntry]:
        among, overdue = claims.entries_of(self.account), claims.overdue_on(self.account)
        entries = sa.select(LedgerEntry).options(
            joinedload(LedgerEntry.registration).joinedload(Registration.party)
        )
        others = entries.where(among.which, claims.awaits_line(self.account.agent_id), ~overdue)
        ahead = counted(among, overdue)
        start, stop = max(wanted.start - ahead, 0), max(wanted.stop - ahead, 0)
        first = Shortlist(among, entries.where(overdue))[wanted] if ahead else []
        return first + Shortlist(among, others)[start:stop]


class OpenItem(NamedTuple):
    day: date
    kind: Message
    text: str
    amount: int


def open_items(account: BankAccount, figures: Sum, most: int) -> list[OpenItem]:
    """What a sum takes on trust: `most` each of claims, unexplained lines and suspense."""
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
