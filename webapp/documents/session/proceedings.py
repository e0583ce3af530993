"""How a session went, for its minutes: envelopes, boxes, rulings and objections."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from webapp.documents import wording
from webapp.documents.layout.outline import Column, Noted
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import CENTRE, RIGHT, Face
from webapp.documents.session.bids import CODE
from webapp.documents.stationery import Stationery
from webapp.documents.streams import each_of, size_of
from webapp.rules.judging import judge
from webapp.rules.record import Paper
from webapp.rules.slip_states import SlipState
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step
from webapp.store.backdating import Backdating, backdatings_of
from webapp.store.base import every
from webapp.store.offerings import Witnesses
from webapp.store.online_bids import BidBox, Post, closed_box
from webapp.store.queries.intake.groups import groups_over_the_limit
from webapp.store.queries.session.tallies import envelopes_in, sitting_tally, tally_by_box
from webapp.store.queries.session.ties import investors_with
from webapp.store.queries.session.turnout import TOOK_PART, is_not_held, turnout_of
from webapp.store.registrations import Exclusion, Registration, count_registrations
from webapp.store.results import StoredResult
from webapp.store.reviews import Ending, Review
from webapp.store.sittings import Sitting, sittings_of
from webapp.store.slips import Objection, Pause, Ruling, Slip, has_slip, sealed_boxes
from webapp.vietnamese.codes import grouped
from webapp.vietnamese.dates import write_moment
from webapp.vietnamese.numbers import write_number


def narrate(paper: Stationery, result: StoredResult) -> None:
    (_orders if paper.terms.is_fixed else _slips)(paper, result)
    _exclusions(paper)
    _objections(paper)
    _reviews(paper)


def _orders(paper: Stationery, result: StoredResult) -> None:
    closed, turnout = paper.offering.timetable[Step.REGISTRATION_CLOSES], turnout_of(result)
    paper.paragraph(f"1. Nhận lệnh: việc đăng ký và đặt cọc kết thúc lúc {wording.moment(closed)}.")
    _backdatings(paper, None, paper.offering.opened_at)
    paper.paragraph(
        f"2. Chốt danh sách: có {write_number(turnout.eligible)} nhà đầu tư đủ điều kiện; số lệnh "
        f"được xét: {write_number(turnout.valid)}."
    )
    over = [
        f"mã số {', '.join(str(it.code) for it in group.members if it.code)}"
        for group in groups_over_the_limit(paper.offering)
    ]
    paper.paragraph(
        f"3. Nhóm người có liên quan vượt giới hạn sở hữu: {'; '.join(over) or 'không ghi nhận'}."
    )


def _slips(paper: Stationery, result: StoredResult) -> None:
    turnout, figures = turnout_of(result), result.figures
    counts = {name: write_number(number) for name, number in turnout._asdict().items()}
    when = "" if is_not_held(result) else "khi mở phiên "
    paper.paragraph(
        f"1. Nhận phiếu: {when}có {write_number(turnout.eligible)} nhà đầu tư đủ điều kiện "
        f"tham dự. Nộp phiếu đúng hạn: {counts['handed_in']}; nộp muộn, không được mở: "
        f"{counts['late']}; không nộp phiếu: {counts['absent']}."
    )
    _boxes(paper)
    if box := closed_box(paper.offering):
        _online_bids(paper, box, turnout.handed_in)
    _backdatings(paper, None, paper.offering.opened_at)
    if turnout.opened:
        keyed = f"phiếu{' giấy' * bool(box)} được hai người nhập độc lập rồi đối chiếu. "
        struck = f"; bị loại do nhà đầu tư bị truất quyền: {counts['struck_out']}"
        paper.paragraph(
            f"2. Mở và nhập phiếu: {keyed * paper.offering.has_slips}Số phiếu đã mở: "
            f"{counts['opened']}, trong đó hợp lệ: {counts['valid']}; không hợp lệ: "
            f"{counts['invalid']}{struck * bool(turnout.struck_out)}."
        )
    else:
        paper.paragraph("2. Mở và nhập phiếu: không có phong bì nào được mở.")
    for sitting in sittings_of(paper.offering):
        _later_sitting(paper, sitting, figures.valid_second_slips)
    _pauses(paper)
    _rulings(paper)


def _online_bids(paper: Stationery, box: BidBox, handed_in: int) -> None:
    offering = paper.offering
    online = count_registrations(offering, TOOK_PART, has_slip(Slip.is_sealed_online.is_(True)))
    paper.paragraph(
        f"Hòm phiếu điện tử được đóng lúc {wording.moment(box.closed_at or offering.now())}, với "
        f"{write_number(box.listed or 0)} phiếu. Trong số phiếu nộp đúng hạn, phiếu điện tử: "
        f"{write_number(online)}; phiếu giấy: {write_number(handed_in - online)}."
    )
    paper.paragraph("Mã SHA-256 của danh sách phiếu điện tử:")
    paper.line(box.list_sha256 or "", Face.BOLD, CENTRE)
    if len(box.entered) >= box.needed:
        paper.paragraph(f"Hòm được mở bằng {box.needed} trong {len(box.holders)} khóa:")
        for holder in box.entered:
            paper.paragraph(f"– {holder.member.name}, mã nhận dạng khóa {holder.fingerprint}.")
    faulty = sa.select(Post).filter_by(box_id=box.id).where(Post.fault.is_not(None))
    for post in every(faulty.order_by(Post.id)):
        paper.paragraph(f"– Phiếu điện tử mã số {post.registration.code}: {paper.say(post.fault)}.")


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
                ". ".join(
                    filter(
                        None,
                        [
                            box.branch,
                            box.witness and f"Chứng kiến niêm phong: {box.witness}",
                            box.remark,
                        ],
                    )
                ),
            ),
            box.seal,
            wording.vietnamese(envelopes_in(box)),
            write_moment(box.received_at) if box.received_at else "Chưa bàn giao",
        )
        for box in boxes
    )
    seen = paper.offering.witnesses or Witnesses()
    if seen.of_seals:
        paper.paragraph(
            f"Trước khi mở, {paper.council} đã kiểm tra niêm phong các hòm phiếu đã nhận, trước sự "
            f"chứng kiến của {seen.of_seals}. Kết quả: "
            + (seen.on_seals or "niêm phong còn nguyên vẹn.")
        )
    else:
        paper.paragraph("Không ghi nhận việc kiểm tra niêm phong trước người chứng kiến.")
    if loose := dict(tally_by_box(paper.offering)).get(None):
        unboxed = write_number(loose.to_open + loose[SlipState.SET_ASIDE])
        paper.paragraph(f"Số phong bì không nằm trong hòm phiếu: {unboxed}.")


def _rulings(paper: Stationery) -> None:
    rulings = Ruling.of(paper.offering).order_by(Ruling.id)
    if not _introduced(paper, f"3. Quyết định của {paper.council} về phiếu", size_of(rulings)):
        return
    last = set(
        every(
            rulings.with_only_columns(sa.func.max(Ruling.id))
            .order_by(None)
            .group_by(Ruling.slip_id)
        )
    )
    Table(
        paper,
        CODE,
        Column("Số phiếu và thời điểm", 8.6, CENTRE),
        Column("Quyết định và lý do"),
        Column("Kết luận về phiếu"),
    ).draw(
        (
            str(each.slip.registration.code),
            Noted(grouped(each.slip.serial), write_moment(each.at)),
            Noted(paper.say(each.kind), _as_written(each.paper) + each.reason),
            _standing(paper, each.slip) if each.id in last else "Theo quyết định sau",
        )
        for each in each_of(rulings.options(joinedload(Ruling.slip).joinedload(Slip.registration)))
    )


def _standing(paper: Stationery, slip: Slip) -> Noted:
    if slip.state is not SlipState.CONFIRMED or slip.paper is None:
        return Noted("Không được xét", paper.say(slip.state))
    verdict = judge(slip.terms, slip.registration.lots, slip.paper)
    faults = paper.say([*verdict.violations, *slip.paper.defects])
    return Noted("Hợp lệ" if verdict.bids else "Không hợp lệ", faults)


def _exclusions(paper: Stationery) -> None:
    decided = every(Exclusion.of(paper.offering).order_by(Exclusion.id))
    unrecorded = Registration.id.not_in([each.registration_id for each in decided])
    earlier = every(Registration.of(paper.offering).filter_by(disqualified=True).where(unrecorded))
    _introduced(paper, "4. Truất quyền tham dự", len(decided) + len(earlier))
    for each in earlier:  # disqualified with no `Exclusion`, so the time is unknown
        paper.paragraph(f"– {each.party.name}, mã số {each.code}. Lý do: {each.reason}")
    for exclusion in decided:
        who, when = exclusion.registration, "sau" if exclusion.is_after_opening else "trước"
        paper.paragraph(
            f"– Lúc {wording.moment(exclusion.at)}, {when} khi {paper.word('mở phiên')}, "
            f"Hội đồng truất quyền của {who.party.name}, mã số {who.code}. "
            f"Lý do: {exclusion.reason}"
        )
        if exclusion.lifted_at:
            paper.paragraph(
                f"Quyền tham dự được khôi phục lúc {wording.moment(exclusion.lifted_at)}. Lý do: "
                f"{exclusion.why_lifted}"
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
    _introduced(paper, paper.word("5. Thắc mắc, khiếu nại tại phiên"), len(objections))
    for each in objections:
        paper.paragraph(f"– Lúc {wording.moment(each.at)}, {each.raised_by} nêu: {each.text}")
        paper.paragraph(f"Trả lời: {each.answer or 'chưa có.'}")


def _reviews(paper: Stationery) -> None:
    for each in every(
        Review.of(paper.offering).where(Review.ending.is_not(None)).order_by(Review.id)
    ):
        found = each.notice if each.ending is Ending.SUPERSEDED else "Giữ nguyên kết quả."
        if each.mends_minutes:
            found += " Biên bản được đính chính, bổ sung."
        paper.paragraph(
            f"Lúc {wording.moment(each.opened_at)}, {paper.council} rà soát bản số {each.version}. "
            f"Lý do: {each.reason.rstrip('.')}. Kết luận: {found}"
        )


def _introduced(paper: Stationery, subject: str, items: int) -> bool:
    """Print a subject's lead-in, or say that it has no items. Return whether it has any."""
    paper.keep(paper.size * (10 if items else 1))
    paper.paragraph(f"{subject}:" if items else f"{subject}: không có.")
    return items > 0
