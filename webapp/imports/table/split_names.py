"""A name that is spread over several columns."""

import re

from webapp.imports import columns
from webapp.imports.table.header_names import header_key
from webapp.imports.table.headers import TableHeader
from webapp.imports.values.cells import shown, tidy
from webapp.imports.vocabulary import plain_words

_OF_WHOM = r"(?: (?:nha dau tu|ndt|khach hang|kh|co dong))?"
FAMILY_NAME = re.compile(
    r"(?:ho va ten |ho ten )?(?:ho(?: va)?(?: ten| chu)?(?: dem| lot)|ho|(?:ten |chu )?(?:dem|lot)"
    rf"|surname|(?:family|last|middle) name){_OF_WHOM}(?: (?:surname|(?:family|last|middle) name))?"
)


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


def _is_part(heading: TableHeader, index: int, name: int) -> bool:
    pairs = [
        (plain_words(shown(line.at(index))), plain_words(shown(line.at(name))))
        for line in heading.sample
        if tidy(line.at(index)) != ""
    ]
    if not pairs or any(re.search(r"^\d+$|\d{4}", part) for part, _ in pairs):
        return False
    repeating = sum(
        f" {part} " in f" {whole} " or f" {whole} " in f" {part} " for part, whole in pairs
    )
    if 2 * repeating > len(pairs):
        return False
    if FAMILY_NAME.fullmatch(header_key(heading.texts[index])):
        return True
    is_one_word = all(" " not in part for part, _ in pairs)
    # Under `Tên`, or under nothing where a merged header was saved as text.
    if heading.meanings[index]:
        return is_one_word or all(" " not in whole for _, whole in pairs)
    has_vowels = all(re.search("[aeiouy]", part) for part, _ in pairs)
    has_vowels &= not {part for part, _ in pairs} <= {"nam", "nu", "ong", "ba"}
    return index == name + 1 and not heading.texts[index] and is_one_word and has_vowels
