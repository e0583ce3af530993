"""The tables of a result: every bid, and every investor's money."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa

from webapp.documents.layout.outline import Cell, Column, Noted
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import CENTRE, RIGHT, Face
from webapp.documents.stationery import Stationery
from webapp.documents.streams import Query, of_agent
from webapp.progress import tracked
from webapp.rules.allocation import pro_rata
from webapp.rules.figures import Figures
from webapp.rules.record import Line
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import OddShares, Pricing
from webapp.rules.ties import Highest, Pending
from webapp.store.base import db
from webapp.store.parties import Party
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome, draft_or_published
from webapp.store.sittings import Sitting, ended_sitting
from webapp.store.slips import Slip, of_sitting
from webapp.vietnamese.numbers import write_number

NUMBER, CODE = Column("STT", 3.3, CENTRE), Column("Mã số", 3.1, CENTRE)
NAME, ID_NUMBER = Column("Tên nhà đầu tư"), Column("Số CMND/ CCCD hoặc ĐKKD", 7)
DEPOSIT, FORFEIT = "Tiền đặt cọc đã nộp", "Tiền cọc không được hoàn trả"
REFUND = "Tiền được hoàn trả"


class _Bid(NamedTuple):
    code: int
    name: str
    id_number: str
    note: str
    shares: int | None = None
    price: int | None = None
    won: int = 0
    price_paid: int | None = None


def outcomes_of(paper: Stationery, agent_id: int | None, *columns: Any) -> Query:
    return (
        sa.select(*columns)
        .select_from(StoredOutcome)
        .join(Registration, StoredOutcome.registration)
        .join(Party, Registration.party)
        .where(StoredOutcome.offering_id == paper.offering.id, of_agent(agent_id))
    )


def every_bid(paper: Stationery, agent_id: int | None = None) -> None:
    _bid_table(paper, list(_bids(paper, agent_id, None)))
    rebid = ended_sitting(paper.offering, Pending.REBID)
    if rebid and (second := list(_bids(paper, agent_id, rebid))):
        paper.heading(f"Bỏ phiếu kín lần hai, với giá khởi điểm {paper.price(rebid.price)}")
        _bid_table(paper, second)


def _bid_table(paper: Stationery, bids: list[_Bid]) -> None:
    """Draw the bids from the highest price down, with those that state no price last."""
    bids.sort(key=lambda bid: (-(bid.price or 0), bid.code))
    if not bids:
        paper.paragraph("Không có nhà đầu tư đủ điều kiện tham dự.")
        return
    winning = [bid for bid in bids if bid.won]
    unit, won = paper.price_unit, sum(bid.won for bid in winning)
    paper.line(f"Đơn vị giá: {unit}", Face.ITALIC, RIGHT, scale=0.88)
    Table(
        paper,
        *(NUMBER, CODE, NAME, ID_NUMBER),
        Column.figures(f"Số lượng {paper.goods} đặt mua", max(bid.shares or 0 for bid in bids)),
        Column.figures("Mức giá đặt mua", bids[0].price),
        Column.figures(f"Số lượng {paper.goods} trúng", won),
        Column.figures(
            "Giá trúng" if paper.terms.pricing is Pricing.AS_BID else "Giá mua",
            winning[0].price if winning else 0,
        ),
    ).draw(
        (_bid_row(number, bid) for number, bid in enumerate(tracked(bids, len(bids)), 1)),
        total=("", "", f"Tổng số {paper.goods} trúng", "", "", "", won, ""),
    )


def _bid_row(number: int, bid: _Bid) -> tuple[Cell, ...]:
    won = (bid.won, bid.price_paid) if bid.won else (None, None)
    name = Noted(bid.name, bid.note)
    return (number, str(bid.code), name, bid.id_number, bid.shares, bid.price, *won)


def _bids(paper: Stationery, agent_id: int | None, sitting: Sitting | None) -> Iterator[_Bid]:
    """Yield the bids of the first session, or of the second bidding if `sitting` is given.

    An outcome describes only an investor's last slip, so a tied investor's first bid is rebuilt
    from the tie.
    """
    result = draft_or_published(paper.offering)
    ties = result.figures.ties if result else {}
    first, second = (ties.get(kind, Highest(0, ())) for kind in Pending)
    opened = (Slip.registration_id == Registration.id) & (Slip.state == SlipState.CONFIRMED)
    opened &= of_sitting(paper.offering, sitting)
    query = outcomes_of(paper, agent_id, Registration.code, Party.name, Party.id_number)
    query = query.add_columns(StoredOutcome.violations, StoredOutcome.allotments, Slip.paper)
    query = query.outerjoin(Slip, opened).where(StoredOutcome.eligible)
    if sitting:
        query = query.where(Registration.code.in_(first.codes))
    rows = db.session.execute(query.execution_options(yield_per=500))
    for code, name, id_number, violations, allotments, slip in rows:
        fault = paper.say(violations) if violations else ""
        if code in second.codes:
            fault = "Cùng trả giá cao nhất; xác định bằng bốc thăm"
        if code in first.codes and not sitting:
            note = "Cùng trả giá cao nhất; bỏ phiếu kín lần hai"
            yield _Bid(code, name, id_number, note, paper.terms.lot_size, first.price)
        elif allotments:
            figures = {line.price for line in slip.lines} if slip else {paper.terms.floor}
            for each in allotments:
                note = _notes(fault, "" if each.price in figures else "Lấy theo giá bằng chữ")
                yield _Bid(
                    code, name, id_number, note, each.bid, each.price, each.shares, each.price_paid
                )
        elif slip:
            fault = _notes(f"Không hợp lệ: {fault}", paper.say(slip.defects))
            for price, lots, words in slip.lines or [Line(None, None)]:
                note = _notes(fault, f"Bằng chữ: “{words}”" if words else "")
                yield _Bid(code, name, id_number, note, lots and lots * paper.terms.lot_size, price)
        else:
            yield _Bid(code, name, id_number, fault or "Không được xét")


def how_shared(paper: Stationery, figures: Figures) -> None:
    """Explain how shares were divided at each price where too few were left for several bids."""
    short = {each.price for each in figures.levels if each.bids > 1 and 0 < each.sold < each.demand}
    if figures.ties or not short:
        return
    pools: dict[tuple[int, int, int, bool], list[tuple[int, int]]] = defaultdict(list)
    unit = paper.terms.rounding_unit
    query = outcomes_of(
        paper, None, Registration.code, Registration.foreign, StoredOutcome.allotments
    )
    for code, foreign, allotments in db.session.execute(query.execution_options(yield_per=500)):
        for price, bid, won, pool, demand, capped, _ in allotments:
            if price in short and 0 < pool < demand:
                odd = won - pro_rata(pool, bid, demand, unit)
                pools[price, pool, demand, capped and foreign].append((code, odd))
    for (price, pool, demand, foreign), bidders in sorted(pools.items(), reverse=True):
        odd_ones = [
            f"mã số {code} nhận {paper.shares(odd)}" for code, odd in sorted(bidders) if odd
        ]
        paper.paragraph(
            f"Tại mức giá {paper.price(price)}, {write_number(len(bidders))} nhà đầu tư"
            f"{' nước ngoài' * foreign} đặt mua {paper.shares(demand)} trong khi còn lại "
            f"{paper.shares(pool)}. Số này được chia theo tỷ lệ khối lượng đặt mua, làm tròn xuống"
            + (f" đến bội số của {write_number(unit)}." if unit > 1 else ".")
            + (_odd_shares(odd_ones) if odd_ones else "")
            + " Phần lẻ không được chia." * (paper.terms.odd_shares is OddShares.UNSOLD)
        )


def _odd_shares(given: list[str]) -> str:
    rest = f" và {write_number(len(given) - 10)} nhà đầu tư khác" if len(given) > 10 else ""
    return (
        f" Phần lẻ xét theo khối lượng lớn nhất, rồi mã số nhỏ nhất: {'; '.join(given[:10])}{rest}."
    )


def _notes(*notes: str) -> str:
    return ". ".join(filter(None, notes))


def money_table(
    paper: Stationery,
    headers: Sequence[str],
    rows: Sequence[Sequence[Any]],
    *,
    signed: bool = False,
) -> None:
    """Draw rows of a code, a name and a sum for each of `headers`, with the totals."""
    totals = [sum(row[place] for row in rows) for place in range(2, 2 + len(headers))]
    Table(paper, CODE, NAME, *map(Column.figures, headers, totals)).draw(
        ((str(code), *rest) for code, *rest in tracked(rows, len(rows))),
        total=("", "Tổng cộng", *totals),
        signed=signed,
    )


def by_code(paper: Stationery, agent_id: int | None, *columns: Any) -> Sequence[Any]:
    """Fetch each investor's code, name and deposit, followed by `columns`."""
    query = outcomes_of(
        paper, agent_id, Registration.code, Party.name, Registration.deposit_paid, *columns
    )
    return db.session.execute(query.order_by(Registration.code)).all()
