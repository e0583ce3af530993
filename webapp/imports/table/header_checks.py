"""What a header shows to be wrong before any row is read."""

import re
from collections.abc import Iterable, Iterator

from webapp.imports import columns
from webapp.imports.problems import Problem
from webapp.imports.sheets import SheetRow
from webapp.imports.table.header_names import header_key
from webapp.imports.table.headers import TableHeader
from webapp.imports.table.split_names import FAMILY_NAME
from webapp.imports.values.cells import figure_in, quoted, shown, tidy, wording_of
from webapp.imports.vocabulary import foreign_currency, plain_words
from webapp.messages import Message

_OTHER_UNIT = re.compile(r"\b(?:nghin|ngan|trieu|ty|000|thousands?|millions?)\b")
_UNIT = re.compile(
    r"\b(?:don vi tinh|dvt|don vi(?= (?:nghin|ngan|trieu|ty|1 000)\b)|units?) (\w+(?: \w+)?)"
)
_RATE = re.compile(r"\b(?:ty gia|ti gia|exchange rate)\b")
_BID_PRICE = re.compile(r"(?:muc )?gia (?:dat mua|dau|trung|mua)\b|(?:bid|winning) price")


def header_problems(heading: TableHeader) -> Iterator[Problem]:
    row = heading.lines[0].number
    for column in heading.missing:
        message = Message(
            "No column “%(header)s” was found. Add it, or give that header to the column "
            "that holds it.",
            header=column.header,
        )
        yield Problem(row, "", message)
    for index in range(len(heading.texts)):
        if fault := _known_fault(heading, index) or _unknown_fault(heading, index):
            yield Problem(row, heading.name_of(index), fault)


def _known_fault(heading: TableHeader, index: int) -> Message | None:
    meaning = heading.meanings[index]
    if not meaning or not meaning.column:
        return None
    read_at = heading.places[meaning.column]
    if (
        read_at != index
        and meaning.column is not columns.STATUS
        and heading.meanings[read_at] == meaning
    ):
        return Message(
            "This column means the same as column %(other)s. Delete or rename one of them.",
            other=heading.name_of(read_at),
        )
    if meaning.column.key in heading.layout.figures and _has_other_unit(heading.texts[index]):
        return Message(
            "Write this column in whole đồng or shares, and take the unit off its header."
        )
    return None


def _has_other_unit(header: str) -> bool:
    return bool(
        _OTHER_UNIT.search(header_key(header).replace("ngan hang", "")) or foreign_currency(header)
    )


def _repeats_name(heading: TableHeader, index: int) -> bool:
    name = heading.places[columns.NAME]
    return all(shown(tidy(line.at(index))) in shown(tidy(line.at(name))) for line in heading.sample)


def _unknown_fault(heading: TableHeader, index: int) -> Message | None:
    """Return a fault if an unknown column changes what the known ones mean. Most do not."""
    if heading.meanings[index]:
        return None
    key = header_key(heading.texts[index])
    if (
        columns.NAME in heading.places
        and FAMILY_NAME.fullmatch(key)
        and not _repeats_name(heading, index)
    ):
        return Message("Names are split over two columns. Put the whole name in one.")
    if _RATE.search(key) and any((figure_in(cell) or 1) > 1 for cell in heading.values(index)):
        return Message(
            "An exchange rate shows that the amounts are not in đồng. Map the column that has "
            "đồng, and ignore this one."
        )
    if columns.QUANTITY in heading.places and _BID_PRICE.match(key):
        return Message(
            "A sheet with prices is a list of bids or results. Choose the registration list."
        )
    return None


def unit_problems(heading: TableHeader, lines: Iterable[SheetRow]) -> Iterator[Problem]:
    """Report a stated unit other than whole đồng or shares, such as `Đơn vị tính: nghìn đồng`.

    Forms give the unit above or below the table.
    """
    for line in lines if heading.layout.figures else ():
        unit = _UNIT.search(plain_words(text := wording_of(line)))
        if unit and (_has_other_unit(unit[1]) or foreign_currency(text)):
            yield Problem(
                line.number,
                "",
                Message(
                    "“%(text)s”: the table must be in whole đồng or shares.", text=quoted(text)
                ),
            )
