"""Lines that a file shows twice, as when two exports that overlap are pasted together."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

from webapp.imports.findings import Reading
from webapp.imports.rows import Entry
from webapp.imports.statement.balances import best_chain
from webapp.imports.statement.facts import Fact
from webapp.imports.table.marks import spell_rows
from webapp.imports.values.cells import quoted
from webapp.messages import Message
from webapp.rules.money.pairing import bank_reference, plain

_CHOICES = {
    "out": Message("They are the same transfers: count each once"),
    "in": Message("They are different transfers: count them all"),
}
_MOST_COMPARED = 20  # a bank may give one reference to thousands of equal refunds


def repeated_rows(entries: list[Entry], facts: Sequence[Fact], reading: Reading) -> set[int]:
    """Ask about lines that repeat an earlier one, and return the rows that are not to count."""
    memos, repeats = defaultdict[tuple[object, ...], dict[str, None]](dict), []
    for entry in entries:
        if reference := bank_reference(entry.reference):
            sums = entry.credit, entry.debit, entry.charges, entry.balance
            earlier, memo = memos[reference, *sums], plain(entry.memo)
            few = islice(earlier, _MOST_COMPARED)
            # One export may give more of a memo than the other does.
            if memo in earlier or any(it in memo or memo in it for it in few):
                repeats.append(entry)
            earlier[memo] = None
    if not repeats or ((chain := best_chain([entries], facts)).links and not chain.breaks):
        return set()
    rows = [each.row for each in repeats]
    asked = Message(
        "Rows %(rows)s repeat earlier ones, with the same reference and sum, such as "
        "“%(sample)s”. They would count twice.",
        rows=spell_rows(rows),
        sample=quoted(f"{repeats[0].reference} · {repeats[0].memo}"),
    )
    answer = reading.ask("repeats", asked, rows[0], reading.place_of("reference"), _CHOICES)
    return set() if answer == "in" else set(rows)
