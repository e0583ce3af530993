"""What a statement's minus signs mean, which differs from bank to bank."""

from collections.abc import Sequence

from webapp.imports.findings import Reading
from webapp.imports.rows import Entry
from webapp.imports.statement.balances import best_chain
from webapp.imports.statement.facts import Fact
from webapp.imports.table.marks import spell_rows
from webapp.messages import Message


def settle_signs(entries: list[Entry], facts: Sequence[Fact], reading: Reading) -> list[Entry]:
    """Return the entries with money out positive, a reversal of it negative, and fees negative.

    Debits are written with a minus sign or without. The sign that most of them have, or else that
    of the earliest, means money out, unless the balances prove another reading.
    """
    if not any(each.charges < 0 for each in entries) and any(each.charges for each in entries):
        entries = [each._replace(charges=-each.charges) for each in entries]
    debits = sorted((each for each in entries if each.debit), key=lambda each: each.booked.day)
    if negatives := sum(each.debit < 0 for each in debits):
        usual = -1 if (2 * negatives - len(debits) or -debits[0].debit) > 0 else 1
        ways = [lambda debit: usual * debit, abs, lambda debit: -usual * debit]
        readings = [
            [each._replace(debit=way(each.debit)) if each.debit else each for each in entries]
            for way in (ways if negatives < len(debits) else ways[:1])
        ]
        entries = (
            readings[0]
            if len(readings) == 1
            else min(readings, key=lambda each: _misfit(each, facts))
        )
    if reversals := [each.row for each in entries if min(each.credit, each.debit) < 0]:
        said = Message(
            "Rows %(rows)s have the opposite sign to their column. They are read as reversals: a "
            "reversed debit is money in, and a reversed credit is money out.",
            rows=spell_rows(reversals),
        )
        reading.note(said, reversals[0])
    return entries


def _misfit(entries: list[Entry], facts: Sequence[Fact]) -> int:
    return best_chain([entries], facts).breaks
