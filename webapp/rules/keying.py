"""Comparing two clerks' entries of one slip, field by field.

Fields are named `price-0`, `words-0`, `quantity-0`, ... by line, and `defects`.
"""

from collections import Counter
from collections.abc import Collection
from itertools import zip_longest

from webapp.rules.record import Line, Paper
from webapp.vietnamese.words import read_words

_BLANK = Line(None, None)
_UNREADABLE = -1


def differences(one: Paper, other: Paper) -> list[str]:
    """List the fields in which two entries of one slip differ.

    The order of the lines, and two spellings of the same words, make no difference.
    """
    fields = []
    if Counter(map(_meaning, one.lines)) != Counter(map(_meaning, other.lines)):
        for index, (a, b) in enumerate(zip_longest(one.lines, other.lines, fillvalue=_BLANK)):
            if a.price != b.price:
                fields.append(f"price-{index}")
            if (a.price_words or b.price_words) and _spelled(a) != _spelled(b):
                fields.append(f"words-{index}")
            if a.quantity != b.quantity:
                fields.append(f"quantity-{index}")
    if set(one.defects) != set(other.defects):
        fields.append("defects")
    return fields


def corrected(paper: Paper, again: Paper, fields: Collection[str]) -> Paper:
    """Return `paper` with the named `fields` taken from `again`, a second look at the slip."""
    lines = [
        Line(
            (new if f"price-{index}" in fields else old).price,
            (new if f"quantity-{index}" in fields else old).quantity,
            (new if f"words-{index}" in fields else old).price_words,
        )
        for index, (old, new) in enumerate(zip_longest(paper.lines, again.lines, fillvalue=_BLANK))
    ]
    return written(Paper(tuple(lines), (again if "defects" in fields else paper).defects))


def written(paper: Paper) -> Paper:
    """Return the paper without its wholly blank lines, and with its defects sorted."""
    lines = tuple(line for line in paper.lines if line != _BLANK)
    return Paper(lines, tuple(sorted(set(paper.defects))))


def _meaning(line: Line) -> tuple[int | None, ...]:
    return line.price, line.quantity, _spelled(line)


def _spelled(line: Line) -> int | None:
    if not line.price_words:
        return line.price
    amount = read_words(line.price_words)
    return _UNREADABLE if amount is None else amount
