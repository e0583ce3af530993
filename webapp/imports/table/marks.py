"""Rows that something marks as perhaps not to be counted: a status, a currency, being hidden."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from webapp.imports import columns
from webapp.imports.findings import Reading
from webapp.imports.sheets import Cell, SheetRow
from webapp.imports.table.headers import TableHeader
from webapp.imports.values.cells import quoted, shown, tidy, wording_of
from webapp.imports.vocabulary import foreign_currency, phrases, plain_words
from webapp.messages import N_, Message
from webapp.vietnamese.text import fold

_MOST_VALUES = 12  # the most values of one column that each get their own question
_IN_ORDER = re.compile(
    r"(?:(?:giao dich|gd|da|dang ky|chuyen khoan|ho so|duoc) )*(?:thanh cong|hoan (?:thanh|tat)"
    r"|hop le|hach toan|ghi (?:so|co|no)|duyet|phe duyet|chap (?:nhan|thuan)|xac nhan|hieu luc"
    r"|du dieu kien|success(?:ful)?|succeeded|completed?|done|posted|booked|cleared|settled|ok"
    r"|approved|accepted|confirmed|valid|active|co|x|y|yes|true)"
    r"|da (?:xu ly|thuc hien|nop coc|dat coc|nop du|dang ky|thanh toan)"
)
# Without accents, a word on its own could be somebody's name.
_AMISS = phrases(
    "hủy, huỷ, đã hủy, bị hủy, hủy bỏ, hủy đăng ký, thất bại, không thành công, chưa thành công, "
    "từ chối, không hợp lệ, bị lỗi, chờ xử lý, đang xử lý, chờ duyệt, chưa duyệt, chưa hạch toán, "
    "bị loại, đã rút, rút đăng ký, rút hồ sơ, không đủ điều kiện, không tham gia, cancelled, "
    "đã hoàn trả, đã hoàn tiền, bị trả lại, chưa nộp, chưa đặt cọc, refunded, returned, reversal, "
    "canceled, failed, unsuccessful, rejected, declined, pending, reversed, withdrawn, invalid, "
    "void"
)
_AMISS_PATTERN = re.compile(
    rf"\b(?:{'|'.join([*_AMISS, *(fold(each) for each in _AMISS if ' ' in each)])})\b",
    re.IGNORECASE,
)
_DONG = ("vnd", "dong", "d", "viet nam dong", "704", "")
_HIDDEN = N_("Some rows are hidden or filtered out (no. %(rows)s), such as “%(sample)s”.")
_SAYS = N_("Some rows are marked “%(value)s” (no. %(rows)s), such as “%(sample)s”.")
_IN_CURRENCY = N_("Some rows are in %(value)s, not in đồng (no. %(rows)s), such as “%(sample)s”.")
_CHOICES = {"out": Message("Leave these rows out"), "in": Message("Count these rows")}


class Mark(NamedTuple):
    sentence: str
    column: str = ""
    value: str = ""


def says_amiss(text: str) -> str:
    """Return the first phrase like `đã hủy` or `failed` in `text`, or "" if it has none."""
    found = _AMISS_PATTERN.search(text)
    return found[0] if found else ""


def is_status(cell: Cell) -> bool:
    return _is_in_order(text := shown(cell)) or bool(_AMISS_PATTERN.fullmatch(text))


def _is_in_order(text: str) -> bool:
    return all(_IN_ORDER.fullmatch(plain_words(language)) for language in text.split("/"))


def said_by_heading(text: str) -> Mark:
    return Mark(_SAYS, value=quoted(text))


class Marks:
    def __init__(self, heading: TableHeader, numbering: int | None) -> None:
        self._hidden = heading.sheet.looks.hidden_rows
        judged = (heading.places.get(columns.STATUS), heading.places.get(columns.CURRENCY))
        self._judges = [
            (at, _judge(heading, at))
            for at in (*heading.unread, *judged)
            if at is not None and at != numbering
        ]
        self.rows: dict[Mark, list[int]] = defaultdict(list)
        self._samples: dict[Mark, str] = {}

    def look_at(self, line: SheetRow, heading_says: Mark | None) -> None:
        found = [judge(cell) for at, judge in self._judges if (cell := line.at(at)) != ""]
        for mark in filter(
            None, [Mark(_HIDDEN) if line.number in self._hidden else None, heading_says, *found]
        ):
            self.rows[mark].append(line.number)
            self._samples.setdefault(mark, quoted(wording_of(line), 100))

    def settle(self, reading: Reading) -> dict[int, str | None]:
        """Ask about each mark. Return the rows that do not count, each with its answer so far."""
        left_out: dict[int, str | None] = {}
        for mark, rows in self.rows.items():
            choices = {"out": _CHOICES["out"]} if mark.sentence == _IN_CURRENCY else _CHOICES
            message = Message(
                mark.sentence, value=mark.value, rows=spell_rows(rows), sample=self._samples[mark]
            )
            key = f"rows {mark.column} {mark.value}"
            if (answer := reading.ask(key, message, rows[0], mark.column, choices)) != "in":
                left_out |= {row: left_out.get(row) or answer for row in rows}
        return left_out


def _judge(heading: TableHeader, index: int) -> Callable[[Cell], Mark | None]:
    meaning, name = heading.meanings[index], heading.name_of(index)
    column = meaning.column if meaning else None
    is_flag = says_amiss(heading.texts[index])  # a column such as `Đã hủy` or `Ngày hủy`
    seen: set[str] = set()

    @lru_cache(maxsize=2**10)
    def judge(cell: Cell) -> Mark | None:
        if not (column or is_flag) and (not isinstance(cell, str) or cell.isdigit()):
            return None
        text = shown(tidy(cell))
        if column is columns.CURRENCY or text == foreign_currency(text) != "":
            return None if plain_words(text) in _DONG else Mark(_IN_CURRENCY, name, quoted(text))
        if is_flag:
            said = "" if plain_words(text) in ("", "khong", "n", "no", "false", "0") else is_flag
        elif column is columns.STATUS:
            said = "" if not text.strip("-") or _is_in_order(text) else quoted(text)
        else:
            said = says_amiss(text)
        if said and len(seen) < _MOST_VALUES:
            seen.add(said)
        return Mark(_SAYS, name, said if said in seen else "…") if said else None

    return judge


def spell_rows(rows: list[int]) -> str:
    """Write row numbers like `3, 7–9`. After ten runs, give only the total count."""
    runs: list[list[int]] = []
    for row in rows:
        if runs and runs[-1][1] == row - 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    listed = ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in runs[:10])
    return listed if len(runs) <= 10 else f"{listed}, … ({len(rows)})"
