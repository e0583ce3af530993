"""Which column a header's words mean."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from webapp.imports import columns
from webapp.imports.layouts import Column, Layout
from webapp.imports.vocabulary import phrases, plain_words
from webapp.vietnamese.text import fold

_LONGEST_HEADER = 120
_FILLERS = phrases("so, number, no, hoac, or, vnd, dong, d, cp, co phan, dd mm yyyy, bat buoc")
_BETWEEN_LANGUAGES = re.compile(r"[/\n()\[\]|]| - ")
_ROW_NUMBER = re.compile(r"no\.|s?tt\W+no\W*", re.IGNORECASE)  # not `Nợ` without its accent
_ACTS_FOR = re.compile(r"\b(?:dai dien|uy quyen|ndd|representative|proxy|authori[sz]ed|attorney)\b")
_SOMEBODY_ELSE = re.compile(
    r"\b(?:nguoi (?:lien he|lien lac|nop|nhan|chuyen|thu huong|gioi thieu|giam ho)|moi gioi|dai ly"
    r"|chu tai khoan|doi ung|uy thac|contact person|broker|agent|account holder|counterparty)\b"
)
_PERSONAL = {
    *("name", "id_number", "id_issued_on", "id_issued_by", "nationality"),
    *("address", "phone", "email", "account"),
}
CHOSEN = -1  # the user's choice outranks every name
LAST_RESORT = 1000  # and every name outranks this


class Meaning(NamedTuple):
    column: Column | None  # None when it is known to be none of them
    rank: int  # where two headers mean one column, the lower is read
    by_values: bool = False  # whether the column's values showed this, and not its header


def header_key(text: str) -> str:
    """Reduce a header to what its spellings share. The user's mapping is kept under this key."""
    return (plain_words(text) or fold(text))[:_LONGEST_HEADER]


def meaning_of(
    levels: Sequence[str], layout: Layout, remembered: Mapping[str, str]
) -> Meaning | None:
    """Return which of the layout's columns a header means, or None if it is unknown.

    `levels` is the header from the top down: its groups, then its own words.
    """
    whole = " ".join(levels)
    if found := _chosen(whole, layout, remembered) or _known_meaning(whole, layout):
        return found
    named = (
        _chosen(each, layout, remembered) or _known_meaning(each, layout) for each in levels[::-1]
    )
    found = next(filter(None, named), None) if len(levels) > 1 else None
    groups = " ".join(levels[:-1])
    if found and found.column and found.column.key in _PERSONAL and is_somebody_else(groups):
        acts_for = found.column is columns.NAME and _ACTS_FOR.search(plain_words(groups))
        has_place = acts_for and columns.REPRESENTATIVE in layout.columns
        return Meaning(columns.REPRESENTATIVE if has_place else None, found.rank)
    return found


def is_somebody_else(group: str) -> bool:
    words = plain_words(group)
    return bool(_ACTS_FOR.search(words) or _SOMEBODY_ELSE.search(words))


def _chosen(text: str, layout: Layout, remembered: Mapping[str, str]) -> Meaning | None:
    choice = remembered.get(header_key(text)) if text and remembered else None
    if choice == "":
        return Meaning(None, CHOSEN)
    return next((Meaning(each, CHOSEN) for each in layout.columns if each.key == choice), None)


@lru_cache(maxsize=2048)
def _known_meaning(text: str, layout: Layout) -> Meaning | None:
    """Match a header to a column by all its words, or by one language if no other disagrees."""
    if not 0 < len(text) <= _LONGEST_HEADER or _ROW_NUMBER.fullmatch(text):
        return None
    for parts in ([text], _BETWEEN_LANGUAGES.split(text)):
        found = [
            Meaning(column, rank)
            for part in parts
            for column in layout.columns
            if (rank := _rank(part, column)) is not None
        ]
        if any(meaning.column is columns.DATE for meaning in found):  # `Ngày/Số CT` in one column
            found = [
                each
                for each in found
                if each.column not in (columns.REFERENCE, columns.TIME, columns.OTHER_DATE)
            ]
        if len({meaning.column for meaning in found}) == 1:
            return min(found, key=lambda meaning: meaning.rank)
    return None


def _rank(text: str, column: Column) -> int | None:
    """Return the index of the best of the column's names that `text` holds.

    Return None if `text` holds none, or holds anything besides those names and filler words.
    """
    names = phrases(column.names)
    found = _pattern(column).findall(words := plain_words(text))
    if " ".join(found) != words:
        return None
    return min((names.index(name) for name in found if name in names), default=None)


@lru_cache
def _pattern(column: Column) -> re.Pattern[str]:
    longest_first = sorted(phrases(column.names) + _FILLERS, key=len, reverse=True)
    return re.compile(rf"\b(?:{'|'.join(longest_first)})\b")
