"""Finding the references, ID numbers and names of investors in a bank line's memo."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from webapp.messages import N_, Labelled
from webapp.rules.money.pairing import StatementLine, plain
from webapp.rules.registrations import MEMO_PREFIX, REFERENCE_DIGITS
from webapp.vietnamese.text import fold

_REFERENCE = re.compile(rf"{MEMO_PREFIX}(\d{{{REFERENCE_DIGITS}}})")
_LONGEST_NAME = 12  # words
_MOST_WORDS = 60  # only this many words of a memo are read


class Likeness(Labelled):
    REFERENCE = "reference", N_("reference")
    ID_NUMBER = "id_number", N_("ID number")
    NAME = "name", N_("name")
    ACCOUNT = "account", N_("bank account")
    AMOUNT = "amount", N_("amount")
    CLAIM = "claim", N_("a typed transfer of this sum")


class Payer(NamedTuple):
    id: int
    offering_id: int
    agent_id: int | None
    reference: str
    id_key: str
    folded_name: str
    name: str
    foreign: bool
    bank_account: str
    stands: bool
    owes: int
    merged_into_id: int | None


Named = dict[Payer, list[Likeness]]


def references_in(memo: str) -> set[str]:
    """Find the references that follow the memo prefix, even where a bank has put spaces in."""
    return set(_REFERENCE.findall(plain(memo)))


def codes_in(memo: str) -> set[str]:
    """Find each word or pair of words that might be an ID number or a bare reference."""
    joined = map("".join, _runs(_words(memo), 1, 2))
    return {code.upper() for code in joined if re.search(r"\d{4}", code)}


def names_in(memo: str) -> set[str]:
    """Find each run of words that might be a name, in the form that `fold` gives names."""
    readings = {tuple(_words(memo)), tuple(fold(memo).split()[:_MOST_WORDS])}
    return {" ".join(run) for words in readings for run in _runs(words, 2, _LONGEST_NAME)}


def holds_name(memo: str, name: str) -> bool:
    """Say whether the memo has this name, whatever punctuation either of them has."""
    letters = "".join(_words(memo)).upper()
    return bool(letters and name) and plain(name) in letters


def is_from_own_account(payer: Payer, line: StatementLine) -> bool:
    """Say whether the line came from the payer's declared account, by the bank or else the memo."""
    account = plain(payer.bank_account) or "?"
    return (
        account == plain(line.party_account) if line.party_account else account in plain(line.memo)
    )


def _words(memo: str) -> list[str]:
    return re.findall(r"[a-z0-9]+", fold(memo))[:_MOST_WORDS]


def _runs(words: Sequence[str], shortest: int, longest: int) -> Iterator[Sequence[str]]:
    sizes = range(shortest, longest + 1)
    return (words[at : at + size] for size in sizes for at in range(len(words) - size + 1))
