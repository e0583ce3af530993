"""What a statement's minus signs mean, which differs from bank to bank."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import time

from webapp.imports.findings import Reading
from webapp.imports.rows import Entry
from webapp.imports.statement.balances import best_chain, clock_of
from webapp.imports.statement.facts import Fact
from webapp.imports.table.marks import spell_rows
from webapp.messages import Message

# The ways to turn a debit as it is written into money out.
_WAYS: dict[str, Callable[[int], int]] = {"all": abs, "plus": int, "minus": lambda debit: -debit}
_CHOICES = {
    "plus": Message("Those with a minus sign are reversals, and so money in"),
    "minus": Message("Those without a minus sign are reversals, and so money in"),
    "all": Message("All are money out"),
}


def settle_signs(entries: list[Entry], facts: Sequence[Fact], reading: Reading) -> list[Entry]:
    """Return the entries with money out positive, a reversal of it negative, and fees negative."""
    if not any(each.charges < 0 for each in entries) and any(each.charges for each in entries):
        entries = [each._replace(charges=-each.charges) for each in entries]
    if any(each.debit < 0 for each in entries):
        entries = _with_debits_settled(entries, facts, reading)
    if reversals := [each.row for each in entries if min(each.credit, each.debit) < 0]:
        said = Message(
            "Rows %(rows)s have the opposite sign to their column. They are read as reversals: a "
            "reversed debit is money in, and a reversed credit is money out.",
            rows=spell_rows(reversals),
        )
        reading.note(said, reversals[0])
    return entries


def _with_debits_settled(
    entries: list[Entry], facts: Sequence[Fact], reading: Reading
) -> list[Entry]:
    """Read debits of either sign as the balances prove, or as reversals pair up, or else ask."""
    readings = {
        name: [each._replace(debit=way(each.debit)) if each.debit else each for each in entries]
        for name, way in _WAYS.items()
    }
    chains = {name: best_chain([each], facts) for name, each in readings.items()}
    proved = [name for name, chain in chains.items() if chain.links and not chain.breaks]
    proved = [name for name in proved if chains[name].sign == 1] or proved
    if not any(each.debit > 0 for each in entries):  # "all" and "minus" are then the same
        return readings[proved[0] if proved else "all"]
    paired = [name for name in ("plus", "minus") if _reverses_only_earlier(readings[name])]
    for fitting in (proved, paired):
        if len(fitting) == 1:
            return readings[fitting[0]]
    asked = Message("Some debits have a minus sign, and some have none. What does that mean?")
    row = next(each.row for each in entries if each.debit < 0)
    return readings[reading.ask("signs", asked, row, reading.place_of("debit"), _CHOICES) or "all"]


def _reverses_only_earlier(entries: list[Entry]) -> bool:
    """Say whether each negative debit takes back a debit of the same sum that is no later."""
    standing = Counter[int]()
    for entry in sorted(entries, key=lambda it: (it.booked.day, clock_of(it) or time(), -it.debit)):
        standing[abs(entry.debit)] += 1 if entry.debit >= 0 else -1
        if standing[abs(entry.debit)] < 0:
            return False
    return True
