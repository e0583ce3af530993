"""Rows below the header that are not data: repeated headers, totals, notes and signatures.

A row is passed over only on evidence. Any other that cannot be read is reported.
"""

import re

from webapp.imports.formats.delimited import DELIMITERS
from webapp.imports.sheets import SheetRow
from webapp.imports.statement.facts import states_a_fact
from webapp.imports.table.headers import TableHeader
from webapp.imports.table.sections import is_section
from webapp.imports.values.cells import figure_in, texts_of
from webapp.imports.values.investors import sounds_like_organisation
from webapp.imports.vocabulary import phrases, plain_words
from webapp.messages import N_, Labelled

# Every word must belong to a total's label, which keeps `Tổng Công ty ...` out.
_TOTAL = re.compile(
    r"(?:tong|cong|(?:grand |sub ?)?totals?|sum|(?:so )?(?:du|ton) (?:dau|cuoi)|so du|doanh so"
    r"|so dong|row count"
    r"|(?:opening|closing|beginning|ending) balance|balance (?:[bc] ?f|\w+ forward))"
    r"(?: (?:\d+|tong|cong|so|tien|luong|phat sinh|ps|ghi|no|co|phan|giao dich|nha dau tu|ndt"
    r"|ca nhan|to chuc|dang ky|dat coc|trang|trong|dau|cuoi|ky|ngay|thang|vnd|dong|grand|totals?"
    r"|amount|debits?|credits?|transactions?|investors?|rows?|opening|closing|beginning|ending"
    r"|balance|vao|ra|thu|chi|tang|giam|in|out|money|kha dung|hien tai|trong nuoc|nuoc ngoai"
    r"|chung|page|luy ke|tu|den|nam|gd|[ivx]+))*"
)
_MAY_BE_TOTAL = re.compile(r"[\W_]*(?:[tcsr][oôổộố]|su|d[uưo]|gr|op|cl|b[ea]|en)", re.IGNORECASE)
_BREAKDOWN = re.compile(r"[-+•] ?[^\W\d]|trong đó|trong do|of which", re.IGNORECASE)
_NUMBERING = re.compile(r"(?:s?tt|so (?:tt|thu tu))(?: no)?|no|seq")
_UNITS = frozenset(phrases("vnd, dong, co phan, cp, dd mm yyyy"))
_NAME_SPELT_LIKE_TOTAL = re.compile(r"tống|tòng|công", re.IGNORECASE)
_NOTE = re.compile(
    r"(?:nguoi (?:lap|duyet|in|kiem)|lap bieu|kiem soat|ke toan|(?:tong |pho )?giam doc"
    r"|giao dich vien|dai dien|xac nhan|thu truong|ky (?:va )?(?:ghi ro|ten)|ghi chu|bang chu"
    r"|(?:ngay|thoi gian) (?:in|lap|xuat)|in (?:luc|ngay)|(?:tran trong )?cam on|thank you|notes?"
    r"|(?:prepared|approved|checked|printed|exported|generated)|end of|(?:trang|page) \d+"
    r"|.*\bngay (?:\d+ )?thang (?:\d+ )?nam)\b|(?:luu y|het)$"
)


class Role(Labelled):
    """What a row is that is not data."""

    TITLE = "title", N_("a title")
    HEADER = "header", N_("more of the header")
    TOTAL = "total", N_("a total or a balance")
    SECTION = "section", N_("a section heading")
    NOTE = "note", N_("a note")


class OtherRows:
    """Judges the unreadable rows of one table, from top to bottom."""

    def __init__(self, heading: TableHeader) -> None:
        self._layout, self._places = heading.layout, heading.index_of
        self._figures = [self._places[key] for key in self._layout.figures if key in self._places]
        self._summed = {index for column, index in heading.places.items() if not column.is_text}
        self._summed |= set(heading.unread) - {numbering_column(heading)}
        self._header_rows = [_words(texts_of(line)) for line in heading.lines]
        self._title_labels = {_label(texts_of(line)) for line in heading.titles} - {""}
        self._width = len(heading.texts)
        self._sums = [0, 0]  # of the first figure: in all, and since the last total
        self._has_data = self._in_footer = self._figures_follow = False

    def saw_data(self, figure: int) -> None:
        self._in_footer = self._figures_follow = False
        self._has_data = True
        self._sums[0] += figure
        self._sums[1] += figure

    def role_of(self, line: SheetRow) -> Role | None:
        texts = texts_of(line)
        role = self._role_of(texts)
        self._in_footer |= role is Role.TOTAL or (role is Role.NOTE and is_note(_first(texts)))
        self._figures_follow = role is Role.TOTAL and not re.search(r"\d", "".join(texts.values()))
        if role is Role.TOTAL:
            self._sums[1] = 0
        return role

    def _role_of(self, texts: dict[int, str]) -> Role | None:
        words = _words(texts)
        if not words:
            return Role.NOTE
        if _UNITS.issuperset(words) or words in self._header_rows or _numbers_the_columns(texts):
            return Role.HEADER
        has_anchor = _is_value(self._at(texts, self._layout.anchor), digits=4)
        has_figure = any(_is_value(texts.get(at, ""), digits=1) for at in self._figures)
        if self._figures_follow and all(figure_in(text) is not None for text in texts.values()):
            return Role.TOTAL
        if has_anchor and (has_figure or not self._figures):
            return Role.TOTAL if self._is_dated_total(texts) else None
        wording = _first_wording(texts)
        if self._is_bare_sum(texts) or is_total(wording):
            return Role.TOTAL
        if not has_anchor and self._layout.subject == "name" and is_section(heading_in(texts)):
            return Role.SECTION
        if _label(texts) in self._title_labels or (not has_anchor and self._is_labelled(texts)):
            return Role.TITLE
        if self._in_footer and not has_anchor and _BREAKDOWN.match(_first(texts)):
            return Role.NOTE
        if not has_figure and is_note(_first(texts)) and (len(texts) <= 2 or not has_anchor):
            return Role.NOTE
        return Role.NOTE if not (has_anchor or has_figure) and self._is_loose_text(texts) else None

    def _at(self, texts: dict[int, str], key: str) -> str:
        return texts.get(self._places[key], "")

    def _is_bare_sum(self, texts: dict[int, str]) -> bool:
        """Return whether a row is an unlabelled total: only amounts, the first a correct sum."""
        if not self._figures or self._at(texts, self._layout.anchor):
            return False
        amounts = {at: figure_in(text) for at, text in texts.items() if text.strip("-")}
        is_bare = self._summed.issuperset(amounts) and None not in amounts.values()
        return (
            is_bare
            and (amounts.get(self._figures[0]) or 0) in self._sums[: 1 + bool(self._sums[1])]
        )

    def _is_dated_total(self, texts: dict[int, str]) -> bool:
        """Return whether a dated row is a day's balance, or a turnover that sums the rows above."""
        sums = [figure_in(texts.get(at, "")) or 0 for at in self._figures]
        is_right = bool(sums) and (not any(sums) or (sums[0] in self._sums and self._has_data))
        return is_right and self._layout.subject == "memo" and is_total(self._at(texts, "memo"))

    def _is_labelled(self, texts: dict[int, str]) -> bool:
        """Return whether a statement's row states a fact, like `Số tài khoản | 0011000000001`.

        Such a row appears where the statement starts on another account.
        """
        return self._layout.subject == "memo" and len(texts) <= 4 and states_a_fact(_first(texts))

    def _is_loose_text(self, texts: dict[int, str]) -> bool:
        if any(map(self._is_unsplit_row, texts.values())):
            return False
        subject = self._at(texts, self._layout.subject)
        if texts.keys().isdisjoint(self._places.values()):
            return True
        if self._in_footer and not any(_is_value(text, digits=1) for text in texts.values()):
            return not sounds_like_organisation(subject)
        if len(texts) <= 2 and re.match(r"[IVX]+\b[.)/ ]", " ".join(texts.values())):
            return True
        return len(texts) == 1 and (not subject or ":" in subject or subject.startswith("#"))

    def _is_unsplit_row(self, text: str) -> bool:
        """Return whether one cell holds a whole row, from a file with another delimiter."""
        pieces = max(map(text.count, DELIMITERS)) + 1
        return pieces >= max(3, self._width - 2) and bool(re.search(r"\d{4}", text))


def is_note(text: str) -> bool:
    return bool(_NOTE.match(plain_words(text)))


def heading_in(texts: dict[int, str]) -> str:
    """Return a section heading's number and words, without the subtotals that may follow."""
    first, *rest = texts.values()
    return " ".join([first, *(text for text in rest if figure_in(text) is None)])


def numbering_column(heading: TableHeader) -> int | None:
    numbered = (at for at in heading.unread if _NUMBERING.fullmatch(plain_words(heading.texts[at])))
    return next(numbered, None)


def is_total(text: str) -> bool:
    if not _MAY_BE_TOTAL.match(text):  # every row is asked, and folding its accents is slow
        return False
    label = text.partition(":")[0]
    return bool(_TOTAL.fullmatch(plain_words(label))) and not _NAME_SPELT_LIKE_TOTAL.search(label)


def _first_wording(texts: dict[int, str]) -> str:
    worded = (text for text in texts.values() if re.match(r"\W*[^\W\d]{2}", text))
    return next(worded, "")


def _first(texts: dict[int, str]) -> str:
    return next(iter(texts.values()), "")


def _label(texts: dict[int, str]) -> str:
    """Return the words that a title starts with, which each page of a long table may repeat."""
    return "" if re.match(r"\d", _first(texts)) else plain_words(_first(texts).partition(":")[0])


def _words(texts: dict[int, str]) -> list[str]:
    return [words for text in texts.values() if (words := plain_words(text))]


def _numbers_the_columns(texts: dict[int, str]) -> bool:
    """Return whether this is the row `(1) (2) (3)` that official forms have under the header."""
    numbers = [re.sub(r"=.*", "", text).strip("()[]- ") for text in texts.values()]
    return len(numbers) > 1 and numbers == [str(each + 1) for each in range(len(numbers))]


def _is_value(text: str, *, digits: int) -> bool:
    """Return whether text is a number, ID or date, however damaged, and not a phrase with one."""
    return sum(map(str.isdigit, text)) >= digits and sum(map(str.isalpha, text)) <= 4
