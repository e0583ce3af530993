"""Headings inside a list, such as `II. Nhà đầu tư nước ngoài`, which speak of the rows below."""

import re
from typing import NamedTuple

from webapp.imports.findings import Reading
from webapp.imports.table.marks import Mark, said_by_heading, says_amiss
from webapp.imports.values.cells import quoted
from webapp.imports.vocabulary import plain_words
from webapp.messages import Message

_NUMBERING = re.compile(
    r"(?:(?P<roman>[IVX]+)|(?P<letter>[A-Ha-h])|(?P<digit>\d\d?(?:\.\d)?))(?:\W+|$)"
)
_SAYS = {
    ("section_foreign", True): r"nuoc ngoai|ndtnn|foreign(?:ers?)?|overseas",
    ("section_foreign", False): r"trong nuoc|domestic|local",
    (
        "section_organisation",
        True,
    ): r"to chuc|phap nhan|doanh nghiep|organi[sz]ations?|institution(?:s|al)?|corporate",
    ("section_organisation", False): r"ca nhan|individuals?",
}
_FILLERS = (
    r"danh sach|nha dau tu|ndt|khach hang|co dong|moi gioi|tu doanh|nguoi so huu|nhom|phan|khoi|la"
    r"|cac|va|dang ky|mua|co phan|tham gia|tham du|dau gia|list of|investors?|clients?|and"
    r"|brokerage"
)
_SECTION = re.compile(rf"(?:(?:{'|'.join(_SAYS.values())}|{_FILLERS})(?: |$))+")
_DEBITS = re.compile(
    r"(?:\w{1,3} )?(?:giao dich )?(?:ghi no|tien ra|chuyen di|chi|debits?|withdrawals?)"
)
_LONGEST_HEADING = 80
_ORIGINS = {
    "yes": Message("They are foreign investors"),
    "no": Message("The heading does not say so"),
}


class _Level(NamedTuple):
    style: str  # of its numbering; a heading ends the one before it in the same style
    says: dict[str, bool]
    mark: Mark | None


def is_section(text: str) -> bool:
    bare = _NUMBERING.sub("", text, count=1) if _NUMBERING.match(text) else text
    return bool(_SECTION.fullmatch(plain_words(bare)) and _said_in(bare))


def _said_in(text: str) -> dict[str, bool]:
    """Return what a heading says of the investors below: foreign or not, organisations or not.

    A heading that names both, like `Trong nước và nước ngoài`, says neither.
    """
    found = [
        said for said, words in _SAYS.items() if re.search(rf"\b(?:{words})\b", plain_words(text))
    ]
    return {key: value for key, value in found if (key, not value) not in found}


class Sections:
    def __init__(self, reading: Reading, *, of_investors: bool) -> None:
        self._reading, self._of_investors = reading, of_investors
        self._levels: list[_Level] = []
        self.says: dict[str, bool] = {}
        self.mark: Mark | None = None

    def see(self, text: str, row: int | None) -> bool:
        """Take in a line that is not data. Return whether it says who the investors below are."""
        numbering, said = _NUMBERING.match(text), _said_in(text) if self._of_investors else {}
        says = said if is_section(text) else {}
        is_short = len(text) <= _LONGEST_HEADING and ":" not in text.rstrip(":")
        mark = (
            said_by_heading(text)
            if is_short and (says_amiss(text) or self._is_of_debits(text))
            else None
        )
        if said.get("section_foreign") and not says and is_short:
            says = self._ask_origin(text, row)
        if says or mark or numbering or (self.mark and is_short):
            self._open(_Level((numbering and numbering.lastgroup) or "", says, mark))
        return bool(says)

    def _is_of_debits(self, text: str) -> bool:
        return (
            not self._of_investors
            and "debit" not in self._reading.places
            and bool(_DEBITS.fullmatch(plain_words(text)))
        )

    def _ask_origin(self, text: str, row: int | None) -> dict[str, bool]:
        if {"foreign", "nationality"} & set(self._reading.places):
            return {}
        asked = Message("Are the rows below “%(text)s” foreign investors?", text=quoted(text))
        answer = self._reading.ask(f"origin {row}", asked, row, choices=_ORIGINS)
        return {"section_foreign": True} if answer == "yes" else {}

    def _open(self, new: _Level) -> None:
        for depth, old in enumerate(self._levels):
            same_style = old.style == new.style and (old.style or old.mark)
            if same_style or old.says.keys() & new.says.keys():
                del self._levels[depth:]
                break
        self._levels.append(new)
        self.says = {key: value for level in self._levels for key, value in level.says.items()}
        self.mark = next((level.mark for level in self._levels if level.mark), None)
