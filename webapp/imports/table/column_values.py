"""Corrects the meanings of columns by looking at their values, whatever their headers say."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise, permutations

from webapp.imports import columns
from webapp.imports.columns import Column
from webapp.imports.findings import Reading
from webapp.imports.problems import BadCell
from webapp.imports.sheets import Cell
from webapp.imports.table.header_names import CHOSEN, LAST_RESORT, Meaning, header_key
from webapp.imports.table.headers import TableHeader
from webapp.imports.table.marks import is_status
from webapp.imports.table.split_names import join_names
from webapp.imports.values.cells import figure_in, has_sign, quoted, read_is_incoming, shown, tidy
from webapp.imports.values.dates import moment_in
from webapp.imports.values.identifiers import looks_like_securities_account
from webapp.imports.values.investors import is_origin, is_tick, read_kind_code, read_origin_code
from webapp.messages import Message

Changes = dict[int, Meaning]

_ONE_AMOUNT = re.compile(
    r"(?:(?:so tien|gia tri|amount|giao dich|gd|transaction|vnd|dong)(?: |$))+"
)
_ORGANISATION = re.compile(r"(?:^| )(?:to chuc|tc|organi[sz]ation)$")
_INVESTOR = re.compile(r"HP ?\d{10}", re.IGNORECASE)
_DECISIVE = (columns.ID_NUMBER, columns.QUANTITY, columns.DEPOSIT, columns.AMOUNT)
_CODED = {
    "type": replace(columns.FOREIGN, read=read_origin_code),
    "cntc": replace(columns.ORGANISATION, read=read_kind_code),
}


def refine(heading: TableHeader) -> TableHeader:
    for step in (
        _accounts,
        _representatives_id,
        _kinds,
        _depository_codes,
        _references,
        _times,
        _second_date,
        _statuses,
        _by_balances,
        _one_amount,
    ):
        heading = heading.meaning(step(heading))
    return _join_memos(_join_ids(join_names(heading)))


def _as(column: Column) -> Meaning:
    return Meaning(column, LAST_RESORT, by_values=True)


def _where(
    heading: TableHeader, claiming: Column | None, test: Callable[[Cell], object]
) -> list[int]:
    """List the columns with the meaning `claiming` in which most values pass the test."""
    found = {index: heading.values(index) for index in heading.claiming(claiming)}
    return [at for at, cells in found.items() if 2 * sum(map(bool, map(test, cells))) > len(cells)]


def _accounts(heading: TableHeader) -> Changes:
    securities = _where(
        heading, columns.BANK_ACCOUNT, lambda cell: looks_like_securities_account(shown(cell))
    )
    return dict.fromkeys(securities, _as(columns.SECURITIES_ACCOUNT))


def _kinds(heading: TableHeader) -> Changes:
    """Find the columns whose values say domestic or foreign, or tick the organisations.

    Examples are a `Đối tượng` that only says domestic or foreign, and a `Tổ chức` with ticks under
    it.
    """
    changes = dict.fromkeys(_where(heading, columns.ORGANISATION, is_origin), _as(columns.FOREIGN))
    if columns.IS_ORGANISATION in heading.layout.columns:
        ticked = (
            at
            for at in _where(heading, None, is_tick)
            if _ORGANISATION.search(header_key(heading.texts[at]))
        )
        changes |= dict.fromkeys(ticked, _as(columns.IS_ORGANISATION))
    return changes


def _depository_codes(heading: TableHeader) -> Changes:
    """Read the columns of 1 and 2 in the depository's list, which is known by its headers."""
    keys = list(map(header_key, heading.texts))
    is_depositorys = "cntc" in keys or any("dksh" in key for key in keys)
    if not is_depositorys or columns.ORGANISATION not in heading.layout.columns:
        return {}
    coded = {
        at: _CODED[key]
        for at, key in enumerate(keys)
        if key in _CODED and {*map(shown, heading.values(at))} <= {"1", "2"}
    }
    worded = {key for key, at in heading.index_of.items() if at not in coded}
    return {at: Meaning(None, 0) if each.key in worded else _as(each) for at, each in coded.items()}


def _references(heading: TableHeader) -> Changes:
    """Ignore a reference column of codes without digits: those are kinds of transaction."""
    kinds = _where(heading, columns.REFERENCE, lambda cell: shown(cell).isalpha())
    return dict.fromkeys(kinds, Meaning(None, 0))


def _join_memos(heading: TableHeader) -> TableHeader:
    """Join to the memo any unread column that holds an investor's reference."""
    if (memo := heading.places.get(columns.MEMO)) is None:
        return heading
    more = [
        at
        for at in heading.unread
        if not _is_chosen(heading, at)
        and any(_INVESTOR.search(shown(cell)) for cell in heading.values(at))
    ]
    return heading.joining(memo, [*heading.parts_of(memo), *more]) if more else heading


def _representatives_id(heading: TableHeader) -> Changes:
    """Ignore a second ID column right after the representative's name, since the ID is theirs."""
    name, ids = heading.places.get(columns.REPRESENTATIVE), heading.claiming(columns.ID_NUMBER)
    if name is None or name + 1 not in ids[1:] or _is_chosen(heading, name + 1):
        return {}
    return {name + 1: Meaning(None, 0)}


def _join_ids(heading: TableHeader) -> TableHeader:
    """Join ID columns, such as `Số CCCD` and `Số ĐKKD`, if no sampled row fills more than one."""
    ids = heading.claiming(columns.ID_NUMBER)
    if len(ids) < 2 or any(
        sum(tidy(line.at(at)) != "" for at in ids) > 1 for line in heading.sample
    ):
        return heading
    return heading.joining(heading.places[columns.ID_NUMBER], ids)


def _times(heading: TableHeader) -> Changes:
    clocks = _where(heading, columns.DATE, lambda cell: re.fullmatch(r"\d\d?:[\d:]+", shown(cell)))
    return dict.fromkeys(clocks, _as(columns.TIME))


def _second_date(heading: TableHeader) -> Changes:
    """Choose a second date column besides the booking date, preferring one with times of day."""

    def has_time(cell: Cell) -> bool:
        return bool((moment := moment_in(cell)) and moment.clock)

    if columns.OTHER_DATE in heading.places or columns.OTHER_DATE not in heading.layout.columns:
        return {}
    booking = heading.places.get(columns.DATE)
    if booking is None:
        return {}
    timed = _where(heading, columns.DATE, has_time) + _where(heading, None, has_time)
    others = [at for at in timed + heading.claiming(columns.DATE) if at != booking]
    return {at: Meaning(columns.OTHER_DATE, LAST_RESORT) for at in others[:1]}


def _statuses(heading: TableHeader) -> Changes:
    found = [] if columns.STATUS in heading.places else _where(heading, None, is_status)
    return dict.fromkeys(found[:1], _as(columns.STATUS))


def _by_balances(heading: TableHeader) -> Changes:
    """Take columns with unknown headers as money in and out, if they explain the balances."""
    credit, debit = heading.places.get(columns.AMOUNT), heading.places.get(columns.DEBIT)
    if columns.BALANCE not in heading.places or None not in (credit, debit):
        return {}
    unknown = _where(
        heading, None, lambda cell: figure_in(cell) is not None or not shown(cell).strip("-")
    )[:8]
    known = [at for at in (credit, debit) if at is not None]
    balances = [figure_in(line.at(heading.places[columns.BALANCE])) or 0 for line in heading.sample]
    figures = {
        at: [abs(figure_in(line.at(at)) or 0) for line in heading.sample] for at in unknown + known
    }
    rises = [later - earlier for earlier, later in pairwise(balances)]
    fitting = []
    for money_in, money_out in permutations(figures, 2):
        changes = [a - b for a, b in zip(figures[money_in], figures[money_out], strict=True)]
        is_free = credit in (None, money_in) and debit in (None, money_out)
        if is_free and any(rises) and rises in (changes[1:], [-each for each in changes[:-1]]):
            fitting.append({money_in: _as(columns.AMOUNT), money_out: _as(columns.DEBIT)})
    return (
        {at: each for at, each in fitting[0].items() if at in unknown} if len(fitting) == 1 else {}
    )


def _one_amount(heading: TableHeader) -> Changes:
    """Find a lone amount column, like `Số tiền`, whose direction a sign or another column gives."""

    def is_direction(cell: Cell) -> bool:
        try:
            return read_is_incoming(cell) in (True, False)
        except BadCell:
            return False

    if columns.AMOUNT not in heading.layout.columns or columns.DEBIT in heading.places:
        return {}
    marks = [] if columns.DIRECTION in heading.places else _where(heading, None, is_direction)
    changes = dict.fromkeys(marks[:1], _as(columns.DIRECTION))
    amounts = [
        at for at in heading.claiming(None) if _ONE_AMOUNT.fullmatch(header_key(heading.texts[at]))
    ]
    amounts = [
        at for at in amounts if re.search("so tien|gia tri|amount", header_key(heading.texts[at]))
    ]
    if columns.AMOUNT not in heading.places and len(amounts) == 1:
        is_signed = any(map(has_sign, heading.values(amounts[0])))
        if is_signed or marks or columns.DIRECTION in heading.places:
            changes[amounts[0]] = _as(columns.AMOUNT)
    return changes


def has_no_direction(heading: TableHeader) -> bool:
    """Return whether money in is read from a header that could as well hold money out."""
    at = heading.places[columns.AMOUNT]
    has_sides = {columns.DEBIT, columns.DIRECTION} & heading.places.keys()
    is_lone = bool(_ONE_AMOUNT.fullmatch(header_key(heading.texts[at]))) and not has_sides
    return is_lone and not all(map(has_sign, heading.values(at)))


def _is_chosen(heading: TableHeader, index: int) -> bool:
    meaning = heading.meanings[index]
    return meaning is not None and meaning.rank == CHOSEN


def settle_rivals(heading: TableHeader, reading: Reading) -> TableHeader:
    """Ask which of two columns is meant, where they differ and it decides something."""
    for column in _DECISIVE:
        rivals, read_at = heading.claiming(column), heading.places.get(column, 0)
        if len(rivals) < 2 or _is_chosen(heading, read_at):
            continue
        differing = [at for at in rivals if heading.values(at) not in ([], heading.values(read_at))]
        if differing and heading.meanings.count(heading.meanings[read_at]) == 1:
            choices = {
                str(at): Message(
                    "Column %(name)s, as in “%(sample)s”",
                    name=heading.name_of(at),
                    sample=quoted([*heading.values(at), ""][0]),
                )
                for at in (read_at, *differing)
            }
            asked = Message(
                "Several columns could be “%(column)s”. Which is it?", column=Message(column.label)
            )
            if answer := reading.ask(
                f"column {column.key}", asked, heading.lines[0].number, "", choices
            ):
                heading = heading.meaning({int(answer): Meaning(column, CHOSEN)})
    return heading


def has_decimals(heading: TableHeader) -> bool:
    """Return whether every sum has decimals, so that `137.00` is not a mistyped `137.000`."""
    sums = [
        at
        for column, at in heading.places.items()
        if column.key in ("amount", "debit", "balance", "deposit")
    ]
    texts = [
        cell
        for at in sums
        for cell in heading.values(at)
        if isinstance(cell, str) and figure_in(cell)
    ]
    with_decimals = [text for text in texts if re.search(r"\d[.,]00?(?!\d)", text)]
    return len(with_decimals) == len(texts) > 1
