"""Filling the fields of a regulation's text, and numbering its clauses and points.

A field is a name in double square brackets. It is replaced once, by plain text, and nothing else in
the text has any meaning.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import cycle

from webapp.vietnamese.text import fold

Value = str | list[str] | None  # None or empty where the sale has not given it
Values = Mapping[str, Value]  # by the field's folded name

FIELD = re.compile(r"\[\[([^\[\]\n]*)\]\]")
_CLAUSE, _POINT = re.compile(r"\d{1,2}\. "), re.compile(r"[a-zđ]\) ")
_LETTERS = "abcdđeghiklmnopqrstuvxy"


def fields_in(*texts: str) -> list[str]:
    """List the folded names of the fields in these texts, each once."""
    return list(dict.fromkeys(fold(name) for text in texts for name in FIELD.findall(text)))


def filled(lines: Iterable[str], values: Values) -> list[str]:
    """Fill in the lines and number them, leaving out any line with a field that has no value.

    A clause takes its points with it, and so goes one that only introduced points which are gone.
    """
    kept = []
    for head, *rest in _clauses(lines):
        opening, points = _fill(head, values), [it for line in rest for it in _fill(line, values)]
        is_hollow = bool(rest) and not points and head.endswith(":")
        if opening and not is_hollow:
            kept += [*opening, *points]
    return numbered(kept) if len(kept) > 1 else list(map(unnumbered, kept))


def _clauses(lines: Iterable[str]) -> list[list[str]]:
    """Group each line with the points, and the lists, that stand under it."""
    groups: list[list[str]] = []
    for line in filter(None, lines):
        if groups and (_POINT.match(line) or FIELD.fullmatch(line)):
            groups[-1].append(line)
        else:
            groups.append([line])
    return groups


def _fill(line: str, values: Values) -> list[str]:
    if not all(values.get(name) for name in fields_in(line)):
        return []
    if (alone := FIELD.fullmatch(line)) and isinstance(items := values[fold(alone[1])], list):
        return [f"– {item}{';.'[item is items[-1]]}" for item in items]

    def inline(field: re.Match[str]) -> str:
        value = values[fold(field[1])] or ""
        text = value if isinstance(value, str) else "; ".join(value)
        return text.removesuffix(".") if line.startswith(".", field.end()) else text

    return [FIELD.sub(inline, line)]


def numbered(lines: Sequence[str]) -> list[str]:
    def renumber() -> Iterator[str]:
        number, letters = 0, cycle(_LETTERS)
        for line in lines:
            if _CLAUSE.match(line):
                number, letters = number + 1, cycle(_LETTERS)
                yield f"{number}. {unnumbered(line)}"
            else:
                yield f"{next(letters)}) {unnumbered(line)}" if _POINT.match(line) else line

    return list(renumber())


def unnumbered(line: str) -> str:
    mark = _CLAUSE.match(line) or _POINT.match(line)
    return line[mark.end() :] if mark else line
