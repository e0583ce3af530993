"""A result as a table for the terminal."""

from collections.abc import Iterator, Sequence

from webapp.rules.allocation import purchases
from webapp.rules.record import Record
from webapp.rules.recount import Outcome, Result
from webapp.rules.settlement import Settlement
from webapp.rules.terms import Terms
from webapp.vietnamese.numbers import write_number

_HEADINGS = ("Code", "Won", "Amount", "Forfeit", "Due", "Refund")
_SETTLED_HEADINGS = ("Kept", "Cost", "Final forfeit", "Final refund")


def result_table(record: Record, result: Result) -> str:
    """Format the summary and then one row for each investor, with no final line break."""
    facts = [*_sale_facts(record.terms, result)]
    if result.settled:
        facts += _settlement_facts(result.settled)
    width = max(len(name) for name, _ in facts)
    lines = [f"{name:<{width}}  {value}" for name, value in facts]
    if result.investors:
        lines += ["", *_investor_lines(result)]
    return "\n".join(lines)


def _sale_facts(terms: Terms, result: Result) -> Iterator[tuple[str, str]]:
    eligible = sum(outcome.eligible for outcome in result.investors)
    yield "Method", terms.kind.label
    if pending := result.contest.pending:
        yield "Outcome", f"Tied. {pending.label} is pending"
        yield "Tied", ", ".join(map(str, result.contest.tied))
    else:
        yield "Outcome", f"Failed. {result.failure.label}" if result.failure else "Successful"
    yield "Investors", f"{write_number(len(result.investors))} ({write_number(eligible)} eligible)"
    yield "Shares offered", write_number(terms.shares_offered)
    yield "Shares sold", write_number(result.shares_sold)
    yield "Sold to foreigners", write_number(result.shares_sold_foreign)
    lot = "share" if terms.shares_priced == 1 else f"lot of {write_number(terms.lot_size)} shares"
    for name, price in (
        ("Reserve price", terms.floor),
        ("Highest price", result.highest_price),
        ("Lowest price", result.lowest_price),
        ("Average price", result.average_price),
    ):
        if price is not None:
            yield name, f"{_money(price)} a {lot}"
    yield "Amount", _money(result.amount)


def _settlement_facts(settled: Settlement) -> Iterator[tuple[str, str]]:
    yield "Shares kept", write_number(settled.shares)
    yield "Shares refused", write_number(settled.shares_refused)
    yield "Paid for shares", _money(settled.amount)
    yield "Forfeited", _money(settled.forfeit)
    yield "Refunded", _money(settled.refund)
    yield "Next step", settled.next_step.label
    if settled.next_reserve_price is not None:
        yield "Next reserve price", _money(settled.next_reserve_price)


def _investor_lines(result: Result) -> list[str]:
    """Format the investors' table: figures aligned right, then notes of any length."""
    headings = _HEADINGS + _SETTLED_HEADINGS if result.settled else _HEADINGS
    rows: list[Sequence[str]] = [headings, *map(_figures, result.investors)]
    notes = ["Notes", *map(_notes, result.investors)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([*map(str.rjust, row, widths), note]).rstrip()
        for row, note in zip(rows, notes, strict=True)
    ]


def _figures(outcome: Outcome) -> list[str]:
    won = sum(allotment.shares for allotment in outcome.allotments)
    figures = (won, outcome.amount, outcome.forfeit, outcome.due, outcome.refund)
    return [str(outcome.code), *map(write_number, figures + (outcome.settled or ()))]


def _notes(outcome: Outcome) -> str:
    if not outcome.eligible:
        return "not eligible"
    won = [
        f"{write_number(shares)} at {write_number(price)}"
        for price, shares in purchases(outcome.allotments)
    ]
    return ", ".join([*won, *outcome.violations])


def _money(amount: int) -> str:
    return f"{write_number(amount)} VND"
