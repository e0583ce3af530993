"""Whether an investor is a person or an organisation, and domestic or foreign."""

import re
from typing import NamedTuple

from webapp.imports.problems import BadCell
from webapp.imports.sheets import Cell
from webapp.imports.values.cells import quoted, read_text, shown
from webapp.imports.values.countries import is_abroad
from webapp.imports.vocabulary import phrases, plain_words
from webapp.messages import Message

_KIND = re.compile(
    r"(?:(?:nha dau tu|ndt) )?(?P<before>domestic|local|foreign)? ?"
    r"(?:(?P<person>ca nhan|cn|individual|person)"
    r"|(?P<organisation>to chuc|tc|doanh nghiep|phap nhan|cong ty|organi[sz]ation"
    r"|institution(?:al)?|company|corporate))"
    r"(?: investor)? ?(?P<after>trong nuoc|nuoc ngoai|tn|nn)?"
)
_DOMESTIC = phrases("trong nuoc, tn, domestic, local")
_FOREIGN = phrases("nuoc ngoai, nn, foreign, foreigner")
_YES = phrases("co, x, yes, true")
_NO = phrases("khong, no, false")
_ORGANISATION_NAME = re.compile(
    r"^(?:quy|vien|truong dai hoc|hoi|trung tam|chi nhanh) "
    r"|\b(?:cong ty|cty|ctcp|tnhh|tct|tap doan|ngan hang|doanh nghiep|dntn|hop tac xa|htx"
    r"|cong doan|xi nghiep|company|corp|corporation|jsc|ltd|limited|llc|inc|fund|bank|group)\b"
)


class InvestorKind(NamedTuple):
    organisation: bool
    foreign: bool | None  # when the same cell says that too


class Nationality(NamedTuple):
    country: str
    foreign: bool | None  # None for a country that is not known


def read_kind(cell: Cell) -> InvestorKind:
    text = read_text(cell)
    matches = [_KIND.fullmatch(plain_words(language)) for language in text.split("/")]
    if all(matches) and len(kinds := {_kind(match) for match in matches if match}) == 1:
        return kinds.pop()
    raise BadCell(Message("Write “Cá nhân” or “Tổ chức”, not “%(value)s”.", value=quoted(cell)))


def _kind(match: re.Match[str]) -> InvestorKind:
    origin = match["before"] or match["after"]
    return InvestorKind(bool(match["organisation"]), origin in _FOREIGN if origin else None)


def read_is_foreign(cell: Cell) -> bool:
    words = plain_words(read_text(cell))
    if words in _FOREIGN + _YES:
        return True
    if words in _DOMESTIC + _NO or is_abroad(words) is False:
        return False
    raise BadCell(
        Message("Write “Trong nước” or “Nước ngoài”, not “%(value)s”.", value=quoted(cell))
    )


def read_origin_code(cell: Cell) -> bool:
    """Read the depository's code, which is 1 for a domestic investor and 2 for a foreign one."""
    return read_is_foreign({"1": "domestic", "2": "foreign"}.get(shown(cell), cell))


def read_kind_code(cell: Cell) -> InvestorKind:
    """Read the depository's code, which is 1 for an individual and 2 for an organisation."""
    return read_kind({"1": "individual", "2": "organisation"}.get(shown(cell), cell))


def read_tick(cell: Cell) -> bool:
    return plain_words(read_text(cell)) not in (*_NO, "0")


def is_tick(cell: Cell) -> bool:
    return plain_words(shown(cell)) in (*_YES, "", "v", "1")


def is_origin(cell: Cell) -> bool:
    return plain_words(shown(cell)) in _DOMESTIC + _FOREIGN


def read_nationality(cell: Cell) -> Nationality:
    country = read_text(cell)
    words = plain_words(country)
    if words in _DOMESTIC + _FOREIGN:
        return Nationality("", words in _FOREIGN)
    return Nationality(country, is_abroad(country))


def is_foreign(kind: InvestorKind, nationality: Nationality, stated: bool | None) -> bool:
    """Decide from all the row's cells whether the investor is foreign.

    Raises BadCell if they disagree, or if the country is unknown and nothing else says foreign: a
    misspelt `Việt Nam` must not make a foreigner.
    """
    answers = {kind.foreign, stated} - {None}
    # A Vietnamese company counts as foreign when foreigners own most of it.
    if nationality.foreign is not None and not (kind.organisation and answers == {True}):
        answers.add(nationality.foreign)
    if len(answers) > 1:
        raise BadCell(
            Message("This row says both domestic and foreign. Correct one of them."), "nationality"
        )
    if nationality.country and nationality.foreign is None and answers != {True}:
        raise BadCell(
            Message(
                "“%(value)s” is not a known country. Write its name, like Việt Nam or Singapore.",
                value=quoted(nationality.country),
            ),
            "nationality",
        )
    return answers == {True}


def sounds_like_organisation(name: str) -> bool:
    return bool(_ORGANISATION_NAME.search(plain_words(name)))
