"""Which lines of a bank's export are stored already.

A line is known by its place in the chain of balances, or else by counting lines of one amount.
Memos, references and dates differ between exports: they pair lines, and never prove a difference.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from datetime import date, time
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from webapp.vietnamese.identifiers import id_key

NEAR = 5  # days by which a bank's date columns may differ, over a long holiday
_MOST_TRIED = 200  # the most stored lines compared with each new line in one pass
_UNKNOWN = frozenset({None, "", frozenset[str]()})


class StatementLine(NamedTuple):
    id: int
    day: date
    clock: time | None
    amount: int  # negative for money out
    memo: str
    reference: str
    balance: int | None
    other_day: date | None = None
    other_clock: time | None = None
    party_name: str | None = None  # of the sender, or the recipient
    party_account: str | None = None
    party_bank: str | None = None


PARTY = ("party_name", "party_account", "party_bank")


class Pair(NamedTuple):
    new: StatementLine
    stored: StatementLine
    is_sure: bool


plain = lru_cache(maxsize=2**16)(id_key)


def bank_reference(text: str) -> str:
    """Normalise a bank's reference, or return "" for a placeholder like `0` or `N/A`."""
    key = plain(text)
    return key if re.search("[1-9]", key) else ""


def reference_of(line: StatementLine) -> str:
    return bank_reference(line.reference)


def _codes(line: StatementLine) -> frozenset[str]:
    return frozenset(re.findall(r"HP\d{10}", plain(line.memo)))


def _memo(line: StatementLine) -> str:
    return plain(line.memo) or "-"


_day, _clock, _balance = attrgetter("day"), attrgetter("clock"), attrgetter("balance")

# The strongest likeness first. A balance alone is weak: it recurs after a reversal.
_PASSES: Sequence[Sequence[Callable[[StatementLine], Hashable]]] = (
    (reference_of, _memo),
    (_balance, _day, _clock),
    (_balance, _memo),
    (_day, _clock, _memo),
    (reference_of,),
    (_balance, _codes),
    (_day, _memo),
    (_codes,),
    (_day, _clock),
    (lambda line: _memo(line)[:4],),
    (_balance, _day),
    (_balance,),
)


def pair(
    new: Sequence[StatementLine], stored: Sequence[StatementLine], *, adjoins: bool
) -> list[Pair]:
    """Pair each line of a new export with the stored line that it seems to repeat, if any.

    `adjoins` says that, by its balances, the export could just as well follow or precede what is
    stored.
    """
    left, free, pairs = list(new), {line.id: line for line in stored}, list[Pair]()
    can_recur = len({line.amount > 0 for line in (*new, *stored)}) > 1

    def run(
        facts: Sequence[Callable[[StatementLine], Hashable]],
        fits: Callable[[StatementLine, StatementLine], bool],
    ) -> None:
        def key_of(line: StatementLine) -> tuple[Hashable, ...]:
            return (line.amount, *(fact(line) for fact in facts))

        waiting, unpaired = defaultdict(list), []
        for line in free.values() if left else ():
            if _UNKNOWN.isdisjoint(key := key_of(line)):
                waiting[key].append(line)
        for line in left if waiting else ():
            bucket = waiting.get(key_of(line), [])
            if found := [each for each in bucket[:_MOST_TRIED] if fits(line, each)]:
                old = min(found, key=lambda each: days_between(line, each))
                bucket.remove(free.pop(old.id))
                pairs.append(Pair(line, old, _is_sure(line, old, adjoins, can_recur)))
            else:
                unpaired.append(line)
        left[:] = unpaired if waiting else left

    for facts in _PASSES:
        run(facts, _may_be_one)
    if not adjoins:  # one changed sum shifts every balance after it
        run([_day, _clock, _memo], lambda a, b: True)
        run([_day, _memo], lambda a, b: not (a.clock and b.clock))
    run([_day], lambda a, b: a.balance is None or b.balance is None)  # by amount and day alone
    return pairs


def _may_be_one(a: StatementLine, b: StatementLine) -> bool:
    if days_between(a, b) > NEAR:
        return False
    if a.balance is not None and b.balance is not None:
        # An export that is sorted by another date has other running balances.
        return a.balance == b.balance or (_same_reference(a, b) and _memos_alike(a, b))
    return _same_reference(a, b) or _memos_alike(a, b)


def _is_sure(a: StatementLine, b: StatementLine, adjoins: bool, can_recur: bool) -> bool:
    alike, same_day = _memos_alike(a, b), days_between(a, b) == 0
    if _same_reference(a, b) and alike:
        return True
    clocks = [{line.clock, line.other_clock} - {None} for line in (a, b)]
    same_clock = bool(clocks[0] & clocks[1])
    if a.balance is not None and a.balance == b.balance and not adjoins:
        return alike or same_clock or _same_reference(a, b) or not can_recur
    return alike and same_day and (same_clock or not all(clocks)) and _may_be_one(a, b)


def _same_reference(a: StatementLine, b: StatementLine) -> bool:
    return reference_of(a) == reference_of(b) != ""


def _memos_alike(a: StatementLine, b: StatementLine) -> bool:
    """Say whether two memos could belong to the same transfer.

    If both hold investors' references, those must be the same. Otherwise one memo must contain the
    other, since banks cut memos short or wrap them in their own words.
    """
    if (codes := _codes(a)) and _codes(b):
        return codes == _codes(b)
    return plain(a.memo) in plain(b.memo) or plain(b.memo) in plain(a.memo)


def days_between(a: StatementLine, b: StatementLine) -> int:
    return min(
        abs((one - other).days)
        for one in (a.day, a.other_day or a.day)
        for other in (b.day, b.other_day or b.day)
    )
