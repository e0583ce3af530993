"""What a statement says of itself above, between and below its rows."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from webapp.imports.sheets import SheetRow
from webapp.imports.values.cells import figure_in, texts_of
from webapp.imports.values.dates import Written, moment_in, swapped
from webapp.imports.vocabulary import plain_words
from webapp.vietnamese.text import fold

_SUM = (
    r"(?:tong|cong|totals?|doanh so)(?: (?:cong|so|tien|phat sinh|ps|ghi|money|amount|trong ky))*"
)
_LABELS = {
    "opening": r"(?:so )?(?:du|ton) (?:dau|ky truoc)\b.*"
    r"|(?:opening|beginning) balance|balance (?:b ?f|brought forward)",
    "closing": r"(?:so )?(?:du|ton) cuoi\b.*"
    r"|(?:closing|ending) balance|balance (?:c ?f|carried forward)",
    "amount": rf"{_SUM} (?:co|vao|thu|tang|credits?|in)(?: amount| trong ky)?",
    "debit": rf"{_SUM} (?:no|ra|chi|giam|debits?|out)(?: amount| trong ky)?",
    "account": r"(?:so (?:hieu )?)?(?:tai khoan|tk)(?: so| thanh toan)?|stk"
    r"|(?:account|a c|acct)(?: no| number)?",
    "currency": r"loai tien(?: te)?|(?:don vi )?tien te|(?:account )?currency|ccy",
    "": r"(?:ten|chu|loai) tai khoan|(?:ten )?khach hang|account (?:name|holder|type)|chi nhanh",
}
_PATTERNS = {kind: re.compile(pattern) for kind, pattern in _LABELS.items()}
_FIGURES = ("opening", "closing", "amount", "debit")
_DAY = r"(\d{1,4}[/.-](?:\d\d?|[a-z]{3})[/.-]\d{2,4})"
_PERIOD = re.compile(
    rf"\b(?:tu|from|ky|period|thoi gian|giai doan)\b\D{{0,40}}{_DAY}(?: [\d:]{{4,8}})?"
    rf"[ ·]*(?:den|to\b|toi|[-–~])\D{{0,30}}{_DAY}"
)


class Fact(NamedTuple):
    row: int
    kind: str
    text: str

    @property
    def figure(self) -> int:
        return figure_in(self.text) or 0


def states_a_fact(text: str) -> bool:
    return _labelled(text)[0] is not None


def facts_in(lines: Sequence[SheetRow]) -> Iterator[Fact]:
    """Yield the labelled values in these rows, such as the account or the opening balance.

    A value follows its label: in the same cell, to the right, or below.
    """
    for line, below in zip(lines, [*lines[1:], None], strict=False):
        texts = texts_of(line)
        labels = {
            at: found for at, text in texts.items() if (found := _labelled(text))[0] is not None
        }
        for at, (kind, rest) in labels.items():
            end = min((other for other in labels if other > at), default=len(line.cells))
            values = [rest, *(text for column, text in texts.items() if at < column < end)]
            if len(labels) == 1 and kind in _FIGURES:  # a row's label may stand right of its figure
                values += [text for column, text in reversed(texts.items()) if column < at]
            if below and below.number == line.number + 1 and len(labels) > 1:
                values.append(texts_of(below).get(at, ""))
            fitting = [value for value in values if _fits(kind or "", value)]
            if kind and fitting:
                # Beside a balance, a bank may put zeros in the columns of money in and out.
                filled = [value for value in fitting if kind not in _FIGURES or figure_in(value)]
                yield Fact(line.number, kind, (filled or fitting)[0])


def _labelled(text: str) -> tuple[str | None, str]:
    """Return the kind of fact that a cell names, in one language or two, and the text after it."""
    found = re.match(r"([^:\d]*?)[\s:]*(?::\s*|(?=[-(]?\d)|$)(.*)", text)
    label, rest = found.groups() if found else ("", "")
    languages = [plain_words(each) for each in (label, *re.split(r"[/()]", label))]
    kinds = [kind for kind, pattern in _PATTERNS.items() if any(map(pattern.fullmatch, languages))]
    both_sides = re.search(r"\b(?:no co|co no|debits? credits?|credits? debits?)\b", languages[0])
    return (kinds[0], rest) if kinds and not both_sides else (None, "")


def _fits(kind: str, value: str) -> bool:
    if kind in _FIGURES:
        return figure_in(value) is not None
    return bool(account_number(value)) if kind == "account" else bool(value.strip("/ "))


def account_number(text: str) -> str:
    found = re.search(r"\d[\d .-]{4,}\d", text)
    return re.sub(r"\D", "", found[0]) if found and not moment_in(found[0]) else ""


def period_in(titles: Sequence[SheetRow]) -> tuple[date, date] | None:
    text = fold(" · ".join(each for line in titles for each in texts_of(line).values()))
    found = _PERIOD.search(text)
    start, end = (moment_in(each) for each in found.groups()) if found else (None, None)
    if not (start and end):
        return None
    month_first = Written.MONTH_FIRST in (start.written, end.written)
    first, last = (
        swapped(each.day) if month_first and each.written is Written.DAY_FIRST else each.day
        for each in (start, end)
    )
    return (first, last) if first and last and first <= last else None
