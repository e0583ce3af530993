"""Finds the order and the signs by which a statement's balances add up."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from datetime import time
from itertools import groupby, product
from operator import attrgetter
from typing import NamedTuple

from webapp.imports.problems import Problem
from webapp.imports.rows import Entry
from webapp.imports.statement.days import in_order
from webapp.imports.statement.facts import Fact
from webapp.messages import Message


class Chain(NamedTuple):
    """One order and choice of signs for the entries, and how well the balances then add up."""

    entries: Sequence[Entry]  # oldest first
    sign: int  # -1 if money in is under the header of money out, as in a company's own ledger
    charging: int  # what the figures of fees are multiplied by; 0 if they are not on top
    links: int = 0  # sums that came out right
    breaks: int = 0
    first_break: Problem | None = None
    opening: int | None = None
    closing: int | None = None

    def moved(self, entry: Entry) -> tuple[int, int]:
        """Return the entry's signed amount, and any fee that is charged on top of it or alone."""
        amount = self.sign * (entry.credit - entry.debit)
        return amount, (self.charging or not amount) * entry.charges


def best_chain(tables: Sequence[list[Entry]], facts: Sequence[Fact]) -> Chain:
    """Return the likeliest chain whose balances add up, or else the one that breaks least often."""
    tried = []
    has_charges = any(entry.charges for entry in tables[0])
    has_balances = all(entry.balance is not None for entry in tables[0])
    for relinks, sign, entries in product((False, True)[: 1 + has_balances], (1, -1), tables):
        for order, charging in product(_orders(entries), (0, 1, -1) if has_charges else (0,)):
            chain = Chain(order, sign, charging)
            tried.append(chain := _follow(_relinked(chain, facts) if relinks else chain, facts))
            if not chain.breaks:
                return chain
    as_headed = [chain for chain in tried if chain.sign == 1]
    return min(as_headed, key=attrgetter("breaks"))


def _orders(entries: list[Entry]) -> Iterator[list[Entry]]:
    """Yield the entries in each order that could be oldest first, as far as the dates allow.

    A file may run oldest first or newest first, and so may the lines within a day.
    """
    days = [entry.booked.day for entry in entries]
    clocks = [clock_of(entry) for entry in entries]
    both = [entries, entries[::-1]]
    keys = list(zip(days, clocks, strict=True))
    if None in clocks or not in_order(keys):
        keys = [(day, None) for day in days]
    by_row = {
        entry.row: key[0] if key[1] is None else key
        for entry, key in zip(entries, keys, strict=True)
    }
    if entries and by_row[entries[0].row] > by_row[entries[-1].row]:  # type: ignore[operator]
        both.reverse()
    if not in_order(days):
        yield from both
    for order in both:
        yield sorted(order, key=lambda entry: by_row[entry.row])


def _relinked(chain: Chain, facts: Sequence[Fact]) -> Chain:
    """Put each day's entries in the order of their balances.

    A bank may list the lines of one second in any order, and not every export shows the seconds.
    """
    ordered: list[Entry] = []
    balance = next((fact.figure for fact in facts if fact.kind == "opening"), None)
    for _, same_day in groupby(chain.entries, lambda entry: entry.booked.day):
        leaving = defaultdict[int | None, deque[Entry]](deque)  # by the balance before the entry
        for entry in (entries := list(same_day)):
            leaving[(entry.balance or 0) - sum(chain.moved(entry))].append(entry)
        reached = Counter(entry.balance for entry in entries)
        starts = [each for each in leaving if len(leaving[each]) > reached[each]]
        for start in (balance, *starts, *leaving):
            ordered += _trail(start, leaving)
        balance = ordered[-1].balance
    return chain._replace(entries=ordered)


def _trail(start: int | None, leaving: Mapping[int | None, deque[Entry]]) -> list[Entry]:
    """Take out of `leaving` the entries that follow on from a balance, and return them in order.

    This is Hierholzer's walk, since a credit and its reversal lead back to the same balance.
    """
    walked: list[Entry] = []
    done: list[Entry] = []
    while (onward := leaving.get(walked[-1].balance if walked else start)) or walked:
        if onward:
            walked.append(onward.popleft())
        else:
            done.append(walked.pop())
    return done[::-1]


def clock_of(entry: Entry) -> time | None:
    """Return the time of day from whichever column has it, unless it belongs to another day."""
    booked, other = entry.booked, entry.other
    if other is None or other.day == booked.day:
        return booked.clock or entry.clock or (other.clock if other else None)
    return booked.clock


def _follow(chain: Chain, facts: Sequence[Fact]) -> Chain:
    """Run the balance through the chain's entries, and count where it agrees and where it breaks.

    A statement may state an opening and a closing balance for each page or day. One of each must
    fit.
    """
    openings = [fact for fact in facts if fact.kind == "opening"]
    closings = [fact for fact in facts if fact.kind == "closing"]
    faults: list[Problem] = []
    links, opening, balance = 0, None, 0  # counted from 0 until a line gives its balance
    for entry in chain.entries:
        balance += sum(chain.moved(entry))
        if entry.balance is None:
            continue
        if opening is None:
            opening = entry.balance - balance
            if openings and opening not in [fact.figure for fact in openings]:
                faults.append(_break(entry.row, entry.balance, openings[0].figure + balance))
            links += bool(openings)
        elif entry.balance != balance:
            faults.append(_break(entry.row, entry.balance, balance))
        else:
            links += 1
        balance = entry.balance
    if opening is None:
        opening, balance = _from_the_ends(openings, closings, balance)
        closings = closings if openings else []
    if closings and balance not in [fact.figure for fact in closings]:
        faults.append(_break(closings[-1].row, closings[-1].figure, balance))
    return chain._replace(
        links=links + bool(closings),
        breaks=len(faults),
        first_break=faults[0] if faults else None,
        opening=opening,
        closing=None if opening is None else balance,
    )


def _from_the_ends(
    openings: list[Fact], closings: list[Fact], moved: int
) -> tuple[int | None, int]:
    """Work out the opening and closing balances from those stated, when no line has a balance."""
    ends = [fact.figure for fact in closings]
    starts = [fact.figure for fact in openings] or [end - moved for end in ends[-1:]]
    opening = next(
        (start for start in starts if start + moved in ends), starts[0] if starts else None
    )
    return opening, (opening or 0) + moved


def _break(row: int, stated: int, expected: int) -> Problem:
    said = Message(
        "The balance here is %(stated)s, but the lines before it lead to %(expected)s. A line may "
        "be missing, changed, or on the wrong side.",
        stated=stated,
        expected=expected,
    )
    return Problem(row, "", said)
