"""Turns a statement's entries into lines, checked against the file's own balances and totals."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from operator import attrgetter

from webapp.imports.findings import Reading, Statement, StatementLine
from webapp.imports.rows import Entry, StatementRow
from webapp.imports.sheets import SheetRow
from webapp.imports.statement.accounts import check_currency, choose_account
from webapp.imports.statement.balances import Chain, best_chain, clock_of
from webapp.imports.statement.days import settle_days
from webapp.imports.statement.facts import Fact, facts_in, period_in
from webapp.imports.statement.repeats import repeated_rows
from webapp.imports.statement.signs import settle_signs
from webapp.imports.table.body import Body
from webapp.imports.table.column_values import has_no_direction
from webapp.imports.table.headers import TableHeader
from webapp.imports.table.marks import spell_rows
from webapp.imports.table.other_rows import Role
from webapp.imports.table.totals import Figure, Total, check_totals, totals_in
from webapp.imports.values.cells import wording_of
from webapp.imports.vocabulary import plain_words
from webapp.messages import Message, Plural

# What a total under each column may be of: the sum, with or without fees, or how many there are.
_FIGURES: Mapping[str, Sequence[Figure]] = {
    "amount": [
        lambda e: e.credit,
        lambda e: e.credit - e.debit,
        lambda e: bool(e.credit),
        lambda e: 1,
    ],
    "debit": [
        lambda e: e.debit,
        lambda e: e.debit + abs(e.charges),
        lambda e: bool(e.debit),
        lambda e: 1,
    ],
}
_LEDGER = re.compile(r"\bso (?:tien gui|chi tiet|cai|quy|nhat ky)\b|\bledger\b")
_SIDES = {
    "turn": Message("Read them the other way round"),
    "keep": Message("Read them as they are headed"),
}


def read_statement(
    heading: TableHeader, body: Body, left_out: Mapping[int, object], account: str, reading: Reading
) -> None:
    reading.statement = statement = Statement(period=period_in(heading.titles))
    facts = list(facts_in([line for line, _ in body.others]))
    if not (chosen := choose_account(body.rows, facts, account, reading)):
        return
    entries, is_own = chosen
    facts = [fact for fact in facts if is_own(fact.row)]
    check_currency(facts, [line for line in heading.titles if is_own(line.number)], reading)
    entries = settle_days(entries, statement.period, reading) if entries else []
    entries = settle_signs(entries, facts, reading)
    repeats = repeated_rows([each for each in entries if each.row not in left_out], facts, reading)
    counted = [each for each in entries if each.row not in left_out and each.row not in repeats]
    # The bank's balances may or may not take in the rows that are marked.
    marked_rows = {row for rows in body.marks.rows.values() for row in rows} | repeats
    tables = [
        counted,
        *([entries, [e for e in entries if e.row not in marked_rows]] if marked_rows else []),
    ]
    chain = best_chain(tables, facts)
    if reading.faults:  # with a row unread nothing adds up, and saying so would be noise
        chain = Chain(chain.entries, 1, 0)
    else:
        chain = _settle_chain(chain, reading)
        if not chain.links and counted:
            chain = _settle_unproved_sides(chain, heading, reading)
        totals = [total for total in _totals(heading, body, facts) if is_own(total.row)]
        agree = check_totals(
            totals, (line.number for line, _ in body.others), tables, _FIGURES, reading
        )
        _say_what_is_proved(
            chain,
            facts,
            len(counted),
            reading,
            totals_agree=agree if any(total.key != "count" for total in totals) else None,
        )
    _fill_in(statement, chain, counted, facts, reading)


def _totals(heading: TableHeader, body: Body, facts: Sequence[Fact]) -> Iterator[Total]:
    """Yield the stated totals, each identified by its label, or else by its column."""
    yield from (Total(f.row, f.kind, f.figure) for f in facts if f.kind in _FIGURES)
    labelled = {fact.row for fact in facts}
    for line, role in body.others:
        if (
            role is Role.TOTAL
            and line.number not in labelled
            and not _is_of_balances(line, labelled)
        ):
            yield from totals_in(line, heading)


def _is_of_balances(line: SheetRow, labelled: set[int]) -> bool:
    """Return whether a row is a balance like `Số dư khả dụng`, or figures under a row of labels."""
    words = plain_words(wording_of(line))
    return bool(
        re.search(r"\bdu\b|balance", words)
        or (line.number - 1 in labelled and not re.search("[a-z]{4}", words))
    )


def _settle_chain(chain: Chain, reading: Reading) -> Chain:
    if chain.first_break:
        reading.ask(
            "balances",
            chain.first_break.message,
            chain.first_break.row,
            reading.place_of("balance"),
        )
    if chain.sign == 1:
        return chain
    said = Message(
        "The balances add up only if money in and money out change places, as in a company's own "
        "ledger, where “Nợ” is money in."
    )
    place = reading.place_of("amount")
    if chain.links > 1:
        reading.note(Message("%(finding)s They are read that way.", finding=said), column=place)
    elif reading.ask("sides", said, None, place, _SIDES) == "keep":
        return Chain(chain.entries, 1, 0)
    return chain


def _settle_unproved_sides(chain: Chain, heading: TableHeader, reading: Reading) -> Chain:
    """Ask which side is money in, if no balance proves it and the file gives reason to doubt."""
    place, words = (
        reading.place_of("amount"),
        " ".join(plain_words(wording_of(each)) for each in heading.titles),
    )
    if has_no_direction(heading) and not any(entry.debit for entry in chain.entries):
        asked = Message(
            "Nothing in the file says which lines are money in and which are money out."
        )
        reading.ask("direction", asked, None, place, {"in": Message("Every line is money in")})
    elif _LEDGER.search(words) and not any(each.key == "sides" for each in reading.questions):
        asked = Message(
            "This looks like a company's own ledger, where “Nợ” is money in, and not a bank's "
            "statement."
        )
        if reading.ask("sides", asked, None, place, _SIDES) != "keep":
            return Chain(chain.entries, -1, 0)
    return chain


def _say_what_is_proved(
    chain: Chain, facts: Sequence[Fact], count: int, reading: Reading, *, totals_agree: bool | None
) -> None:
    if chain.breaks or not count:
        return
    if chain.links:
        reading.proof = Plural(
            "%(count)s line; the balances agree.",
            "%(count)s lines; the balances agree.",
            count,
        )
        if not totals_agree and not {"opening", "closing"} <= {fact.kind for fact in facts}:
            reading.note(
                Message(
                    "The file does not state both its opening and its closing balance, so a line "
                    "missing from the very start or end would not show."
                )
            )
    elif totals_agree:
        reading.proof = Plural(
            "%(count)s line; the totals agree.",
            "%(count)s lines; the totals agree.",
            count,
        )
    elif totals_agree is None:
        reading.note(
            Message(
                "The file has no balances or totals to check it by, so a missing or changed line "
                "would not show."
            )
        )


def _fill_in(
    statement: Statement,
    chain: Chain,
    counted: list[Entry],
    facts: Sequence[Fact],
    reading: Reading,
) -> None:
    rest = {entry.row: entry for entry in counted}
    ordered = [rest.pop(entry.row) for entry in chain.entries if entry.row in rest]
    statement.lines = [
        line for entry in (*ordered, *rest.values()) for line in _lines(entry, chain)
    ]
    stated = {fact.kind: fact.figure for fact in facts if fact.kind in ("opening", "closing")}
    holds = not chain.breaks and chain.opening is not None
    statement.opening_balance = chain.opening if holds else stated.get("opening")
    statement.closing_balance = chain.closing if holds else stated.get("closing")
    if empty := [entry.row for entry in counted if not any(chain.moved(entry))]:
        reading.note(
            Message("Rows with no amount are left out: %(rows)s.", rows=spell_rows(empty)), empty[0]
        )
    unproved = [] if chain.links else [each for each in counted if each.charges]
    if charged := [each.row for each in unproved if not chain.moved(each)[1]]:
        said = Message(
            "Rows %(rows)s have a fee beside their amount. No balance shows that it was charged "
            "on top, so it is left out.",
            rows=spell_rows(charged),
        )
        reading.note(said, charged[0], reading.place_of("fee"))
    if two_days := [line for line in statement.lines if line.other_date not in (None, line.date)]:
        first = two_days[0]
        said = Message(
            "Rows %(rows)s have two different dates. The first is booked on %(day)s, and also has "
            "%(other)s. The booking date counts, unless a deadline lies between them.",
            rows=spell_rows(sorted({line.row for line in two_days})),
            day=first.date,
            other=f"{first.other_date:%d/%m/%Y} {first.other_time or ''}".strip(),
        )
        reading.note(said, first.row, reading.place_of("other_date"))


def list_rows(statement: Statement, reading: Reading) -> None:
    """Copy money in to `reading.rows` and money out to `statement.debits`, in the file's order.

    Each copy has the balance after its whole row, including any fee.
    """
    by_row = attrgetter("row")
    for _, same in groupby(sorted(statement.lines, key=by_row), by_row):
        lines = list(same)
        for line in lines:
            row = StatementRow(
                *line[:3], abs(line.amount), line.memo, line.reference, lines[-1].balance
            )
            (reading.rows if line.amount > 0 else statement.debits).append(row)


def _lines(entry: Entry, chain: Chain) -> Iterator[StatementLine]:
    """Yield a line for the entry's amount, and another for any fee charged on top of it."""
    amount, charge = chain.moved(entry)
    other = (entry.other.day, entry.other.clock or entry.clock) if entry.other else (None, None)
    line = StatementLine(
        entry.row,
        entry.booked.day,
        clock_of(entry),
        amount,
        entry.memo,
        entry.reference,
        entry.balance,
        *other,
        *(each or None for each in entry.party),
    )
    if amount:
        yield (
            line._replace(balance=entry.balance - charge)
            if charge and entry.balance is not None
            else line
        )
    if charge:
        yield line._replace(amount=charge, party_name=None, party_account=None, party_bank=None)
