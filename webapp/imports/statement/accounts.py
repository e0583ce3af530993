"""Whose account a statement is, and in which currency."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence

from webapp.imports.findings import Reading
from webapp.imports.problems import Problem
from webapp.imports.rows import Entry
from webapp.imports.sheets import SheetRow
from webapp.imports.statement.balances import best_chain
from webapp.imports.statement.facts import Fact, account_number
from webapp.imports.values.cells import quoted, wording_of
from webapp.imports.vocabulary import foreign_currency, plain_words
from webapp.messages import Message

_MOST_ACCOUNTS = 12
_ALL = "all"


def choose_account(
    entries: list[Entry], facts: Sequence[Fact], expected: str, reading: Reading
) -> tuple[list[Entry], Callable[[int], bool]] | None:
    """Choose the account to load, asking the user if the file has several.

    Return its entries and a test of whether a row number belongs to it, or None while the question
    is unanswered.
    """
    stated = [fact for fact in facts if fact.kind == "account"]
    starts, numbers = [fact.row for fact in stated], [account_number(fact.text) for fact in stated]

    def account_at(row: int) -> str:
        return numbers[max(bisect_right(starts, row) - 1, 0)] if numbers else ""

    by_account = defaultdict(list)
    # Under a title that names the account, a column of accounts holds the payers'.
    for entry in entries:
        by_account[account_at(entry.row) or entry.account].append(entry)
    chosen: str | None = next(iter(by_account), account_at(0))
    if not stated and len(by_account) > 1 and _is_one_chain(entries):
        chosen = _ALL
    elif len(by_account.keys() - {""}) > 1:
        chosen = _ask_which(by_account, reading, may_be_payers=not stated)
    if chosen is None:
        return None
    if chosen == _ALL or len(by_account.keys() - {""}) <= 1:
        by_account[chosen] = entries
    if stated and expected and chosen.lstrip("0") != account_number(expected).lstrip("0"):
        said = Message(
            "The file is of account %(found)s, but it is being loaded for another account, "
            "%(wanted)s.",
            found=chosen,
            wanted=expected,
        )
        reading.ask("other account", said, starts[numbers.index(chosen)])
    entries = by_account[chosen]
    if stated or chosen == _ALL:
        entries = [
            _with_party_account(entry, {chosen, account_number(expected)}) for entry in entries
        ]
    return entries, lambda row: account_at(row) in ("", chosen)


def _with_party_account(entry: Entry, own: set[str]) -> Entry:
    """Take the entry's account as the other party's, unless it is one of the statement's own."""
    name, account, bank = entry.party
    if account or not entry.account or account_number(entry.account) in own:
        return entry
    return entry._replace(party=(name, entry.account, bank))


def _is_one_chain(entries: list[Entry]) -> bool:
    chain = best_chain([entries], [])
    return chain.links > 0 and not chain.breaks


def _ask_which(
    by_account: dict[str, list[Entry]], reading: Reading, *, may_be_payers: bool
) -> str | None:
    accounts = list(filter(None, by_account))[:_MOST_ACCOUNTS]
    choices = {
        number: Message(
            "Only account %(number)s (lines: %(count)s)",
            number=quoted(number),
            count=len(by_account[number]),
        )
        for number in accounts
    }
    if may_be_payers:
        choices[_ALL] = Message("All the lines: that column holds the other parties' accounts")
    said = Message(
        "The file has several accounts: %(accounts)s. Which is to be loaded?",
        accounts=list(map(quoted, accounts)),
    )
    return reading.ask(
        "account", said, by_account[accounts[1]][0].row, reading.place_of("account"), choices
    )


def check_currency(facts: Sequence[Fact], titles: Sequence[SheetRow], reading: Reading) -> None:
    stated = [fact for fact in facts if fact.kind == "currency"]
    for fact in stated:
        if foreign_currency(fact.text) or (
            len(fact.text) == 3 and plain_words(fact.text) not in ("vnd", "704")
        ):
            said = Message(
                "This statement is in %(currency)s. Only đồng can be loaded.",
                currency=quoted(fact.text),
            )
            reading.problems.append(Problem(fact.row, "", said))
            return
    for line in () if stated else titles:
        if currency := foreign_currency(wording_of(line)):
            said = Message(
                "A title speaks of %(currency)s. Are the amounts in đồng?", currency=currency
            )
            reading.ask("currency", said, line.number, choices={"yes": Message("They are in đồng")})
            return
