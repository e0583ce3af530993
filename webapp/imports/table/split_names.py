"""A name that is spread over several columns."""

import re

from webapp.imports import columns
from webapp.imports.findings import Reading
from webapp.imports.table.header_names import CHOSEN, header_key, is_somebody_else
from webapp.imports.table.headers import TableHeader
from webapp.imports.values.cells import quoted, shown, tidy
from webapp.imports.vocabulary import plain_words
from webapp.messages import Message

_OF_WHOM = r"(?: (?:nha dau tu|ndt|khach hang|kh|co dong))?"
FAMILY_NAME = re.compile(
    r"(?:ho va ten |ho ten )?(?:ho(?: va)?(?: ten| chu)?(?: dem| lot)|ho|(?:ten |chu )?(?:dem|lot)"
    rf"|surname|(?:family|last|middle) name){_OF_WHOM}(?: (?:surname|(?:family|last|middle) name))?"
)
_SEXES_AND_TICKS = {"nam", "nu", "ong", "ba", "male", "female", "x", ""}


def join_names(heading: TableHeader) -> TableHeader:
    """Join the name column with the parts of the name beside it, such as a family name.

    A column that only repeats part of the name, as for sorting, is not joined.
    """
    name = heading.places.get(columns.NAME)
    if name is None or name in heading.joined:
        return heading
    free = {*heading.claiming(None), *heading.claiming(columns.NAME)}
    parts = [name]
    for step in (-1, 1):
        at = name + step
        while at in free and _is_part(heading, at, name):
            parts.append(at)
            at += step
    return heading.joining(name, sorted(parts)) if len(parts) > 1 else heading


def settle_neighbours(heading: TableHeader, reading: Reading) -> TableHeader:
    """Ask about any column of words beside the name that would be left out."""
    name = heading.places.get(columns.NAME)
    if name is None or heading.missing:
        return heading
    for step, end in ((-1, min), (1, max)):
        parts = heading.parts_of(name)
        beyond = range(end(parts) + step, -1 if step < 0 else len(heading.texts), step)
        at = next((each for each in beyond if heading.texts[each] or heading.values(each)), None)
        if at is not None and _may_be_part(heading, at, name):
            line = next(each for each in heading.sample if tidy(each.at(at)) != "")
            apart, whole = (
                quoted(" ".join(shown(tidy(line.at(each))) for each in sorted(those)).strip())
                for those in (parts, [*parts, at])
            )
            choices = {
                "join": Message("Yes: the name is “%(name)s”", name=whole),
                "leave": Message("No: the name is “%(name)s”", name=apart),
            }
            asked = Message("This column beside the name is not read. Is it part of the name?")
            row, place = heading.lines[0].number, heading.name_of(at)
            if reading.ask(f"name {at}", asked, row, place, choices) == "join":
                heading = heading.joining(name, sorted([*parts, at]))
    return heading


def _may_be_part(heading: TableHeader, index: int, name: int) -> bool:
    meaning = heading.meanings[index]
    is_open = meaning is None or (meaning.column is columns.NAME and meaning.rank != CHOSEN)
    is_open &= not is_somebody_else(heading.texts[index])
    words = {part for part, _ in _words_beside(heading, index, name)}
    return is_open and index in heading.unread and not words <= _SEXES_AND_TICKS


def _words_beside(heading: TableHeader, index: int, name: int) -> list[tuple[str, str]]:
    """Pair a column's words with the names beside them, unless it has figures or repeats those."""
    pairs = [
        (plain_words(shown(line.at(index))), plain_words(shown(line.at(name))))
        for line in heading.sample
        if tidy(line.at(index)) != ""
    ]
    if any(re.search(r"^\d+\b|\d{4}", part) for part, _ in pairs):
        return []
    repeating = sum(
        f" {part} " in f" {whole} " or f" {whole} " in f" {part} " for part, whole in pairs
    )
    return [] if 2 * repeating > len(pairs) else pairs


def _is_part(heading: TableHeader, index: int, name: int) -> bool:
    if not (pairs := _words_beside(heading, index, name)):
        return False
    if FAMILY_NAME.fullmatch(header_key(heading.texts[index])):
        return True
    is_one_word = all(" " not in part for part, _ in pairs)
    # Under `Tên`, or under nothing where a merged header was saved as text.
    if heading.meanings[index]:
        return is_one_word or all(" " not in whole for _, whole in pairs)
    has_vowels = all(re.search("[aeiouy]", part) for part, _ in pairs)
    has_vowels &= not {part for part, _ in pairs} <= _SEXES_AND_TICKS
    return index == name + 1 and not heading.texts[index] and is_one_word and has_vowels
