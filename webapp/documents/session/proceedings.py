"""How a session went, for its minutes: envelopes, boxes, rulings and objections."""

from datetime import datetime

import sqlalchemy as sa

from webapp.documents import wording
from webapp.documents.layout.tables import Column, Noted, Table
from webapp.documents.layout.type import CENTRE, RIGHT
from webapp.documents.session.bids import CODE
from webapp.documents.stationery import Stationery
from webapp.documents.streams import rows_of, size_of
from webapp.rules.record import Paper
from webapp.rules.ties import Pending
from webapp.store.backdating import Backdating, backdatings_of
from webapp.store.base import every
from webapp.store.queries.tallies import (
    attendance,
    envelopes_in,
    sitting_tally,
    tally_by_box,
)
from webapp.store.queries.ties import investors_with
from webapp.store.registrations import Registration
from webapp.store.results import StoredResult
from webapp.store.reviews import Ending, Review
from webapp.store.sittings import Sitting, sittings_of
from webapp.store.slips import Objection, Pause, Ruling, Slip, SlipState, sealed_boxes
from webapp.vietnamese.codes import grouped
from webapp.vietnamese.dates import write_moment
from webapp.vietnamese.numbers import write_number


def narrate(paper: Stationery, result: StoredResult) -> None:
    tally, figures = sitting_tally(paper.offering, None), result.figures
    on_time, late = attendance(paper.offering).slips, tally[SlipState.LATE]
    paper.paragraph(
        f"1. Nhận phiếu: có {write_number(figures.organisations + figures.individuals)} nhà đầu "
        f"tư đủ điều kiện tham dự, nộp đúng hạn {write_number(on_time)} phong bì"
        + (f"; {write_number(late)} phong bì nộp muộn, không được mở." if late else ".")
    )
    _boxes(paper)
    _backdatings(paper, None, paper.offering.opened_at)
    if tally.confirmed:
        paper.paragraph(
            "2. Mở và nhập phiếu: mỗi phiếu đã mở được hai người nhập độc lập rồi đối chiếu. Trong "
            f"{write_number(tally.confirmed)} phiếu được xem xét, có "
            f"{write_number(figures.valid_first_slips)} phiếu hợp lệ."
        )
    else:
        paper.paragraph("2. Mở và nhập phiếu: không có phong bì nào được mở.")
    for sitting in sittings_of(paper.offering):
        _later_sitting(paper, sitting, figures.valid_second_slips)
    _pauses(paper)
    _rulings(paper)
    _objections(paper)
    _reviews(paper)


def _later_sitting(paper: Stationery, sitting: Sitting, valid: int | None) -> None:
    if not sitting.opened_at:
        return
    who = f"các nhà đầu tư mã số {', '.join(map(str, sitting.codes))}"
    began = f"Lúc {wording.moment(sitting.opened_at)}, {paper.council}"
    if sitting.kind is Pending.REBID:
        told = f"{began} mở phiếu lần hai của {who}, cùng trả giá {paper.price(sitting.price)}."
    else:
        (drawn,) = investors_with(paper.offering, (sitting.drawn or 0,))
        told = (
            f"{began} tổ chức bốc thăm giữa {who}, cùng trả giá {paper.price(sitting.price)}. "
            f"Người bốc trúng: {drawn.party.name}, mã số {drawn.code}."
        )
    if sitting.dropped_at:
        told += " Kết quả này đã bị hủy sau rà soát."
    elif sitting.kind is Pending.REBID:
        tally = sitting_tally(paper.offering, sitting)
        told += (
            f" Số phiếu được mở và nhập độc lập hai lần: {tally.confirmed}; hợp lệ: {valid}; "
            f"nộp muộn: {tally[SlipState.LATE]}; không nộp: {tally[SlipState.ISSUED]}."
        )
    paper.paragraph(told)
    if sitting.kind is Pending.REBID:
        _backdatings(paper, sitting.called_at, sitting.opened_at)


def _boxes(paper: Stationery) -> None:
    if not (boxes := every(sealed_boxes(paper.offering))):
        return
    Table(
        paper,
        Column("Hòm phiếu", 3, CENTRE),
        Column("Nơi nhận phiếu"),
        Column("Số niêm phong", 7, CENTRE),
        Column("Số phong bì", 6, RIGHT),
        Column("Bàn giao lúc", 8.6, CENTRE),
    ).draw(
        (
            box.number,
            Noted(
                box.agent.name if box.agent else paper.site.organiser,
                ". ".join(filter(None, [box.branch, box.remark])),
            ),
            box.seal,
            wording.vietnamese(envelopes_in(box)),
            write_moment(box.received_at) if box.received_at else "Chưa bàn giao",
        )
        for box in boxes
    )
    if loose := dict(tally_by_box(paper.offering)).get(None):
        paper.paragraph(f"Ngoài các hòm phiếu trên, có {write_number(loose.to_open)} phong bì rời.")


def _rulings(paper: Stationery) -> None:
    rulings = (
        sa.select(
            Registration.code, Slip.serial, Ruling.at, Ruling.kind, Ruling.reason, Ruling.paper
        )
        .join_from(Ruling, Slip)
        .join(Registration)
        .where(Ruling.offering_id == paper.offering.id)
        .order_by(Ruling.id)
    )
    if not _introduced(paper, f"3. Quyết định của {paper.council} về phiếu", size_of(rulings)):
        return
    Table(
        paper,
        CODE,
        Column("Số phiếu", 5.5, CENTRE),
        Column("Thời điểm", 8.6, CENTRE),
        Column("Quyết định và lý do"),
    ).draw(
        (
            str(code),
            grouped(serial),
            write_moment(at),
            Noted(wording.vietnamese(kind), _as_written(keyed) + reason),
        )
        for code, serial, at, kind, reason, keyed in rows_of(rulings)
    )


def _as_written(keyed: Paper | None) -> str:
    worded = (line for line in (keyed.lines if keyed else ()) if line.price_words)
    return "".join(
        f"Phiếu ghi bằng số: {wording.vietnamese(price) or 'để trống'}; bằng chữ: “{words}”. "
        for price, _, words in worded
    )


def _pauses(paper: Stationery) -> None:
    for each in every(Pause.of(paper.offering).order_by(Pause.id)):
        until = wording.moment(each.until or each.at)
        paper.paragraph(
            f"Phiên tạm dừng từ {wording.moment(each.at)} đến {until}. Lý do: {each.reason}"
        )


def _backdatings(paper: Stationery, since: datetime | None, until: datetime | None) -> None:
    query = backdatings_of(paper.offering).where(Backdating.entered_at <= until)
    entries = every(query.where(Backdating.entered_at >= since) if since else query)
    if not entries:
        return
    _introduced(paper, "Các nội dung được nhập sau thời hạn với thời điểm sớm hơn", len(entries))
    Table(
        paper,
        CODE,
        Column("Thời điểm khai", 8.6, CENTRE),
        Column("Nhập lúc", 8.6, CENTRE),
        Column("Lý do"),
    ).draw(
        (
            str((each.registration and each.registration.code) or ""),
            write_moment(each.stated),
            write_moment(each.entered_at),
            each.reason,
        )
        for each in entries
    )


def _objections(paper: Stationery) -> None:
    objections = every(Objection.of(paper.offering).order_by(Objection.id))
    _introduced(paper, "4. Thắc mắc, khiếu nại tại phiên", len(objections))
    for each in objections:
        paper.paragraph(f"– Lúc {wording.moment(each.at)}, {each.raised_by} nêu: {each.text}")
        paper.paragraph(f"Trả lời: {each.answer or 'chưa có.'}")


def _reviews(paper: Stationery) -> None:
    for each in every(
        Review.of(paper.offering).where(Review.ending.is_not(None)).order_by(Review.id)
    ):
        found = each.notice if each.ending is Ending.SUPERSEDED else "Giữ nguyên kết quả."
        paper.paragraph(
            f"Lúc {wording.moment(each.opened_at)}, {paper.council} rà soát bản số {each.version}. "
            f"Lý do: {each.reason.rstrip('.')}. Kết luận: {found}"
        )


def _introduced(paper: Stationery, subject: str, items: int) -> bool:
    """Say what follows, and whether anything does."""
    paper.keep(paper.size * (10 if items else 1))
    paper.paragraph(f"{subject}:" if items else f"{subject}: không có.")
    return items > 0
