"""Bid slips, each on one page, for the investor to fill in by hand."""

from collections.abc import Callable, Collection
from functools import partial

from reportlab.lib.units import mm
from sqlalchemy.orm import contains_eager

from webapp.documents import wording
from webapp.documents.batches import Batch
from webapp.documents.document import Document
from webapp.documents.intake.bilingual import SignedPaper
from webapp.documents.intake.key_sheets import Keys, draw_key_sheet
from webapp.documents.layout.outline import Column
from webapp.documents.layout.pages import BOTTOM, MARGIN, MEASURE, TOP
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import CENTRE, LEFT, RIGHT, Face
from webapp.documents.streams import of_agent, with_code_in
from webapp.messages import Message
from webapp.rules.particulars import Particulars
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import StepOrigin
from webapp.rules.timetable import Step
from webapp.store.offerings import Declaration, Offering
from webapp.store.registrations import Registration
from webapp.store.slips import Slip
from webapp.vietnamese.codes import grouped
from webapp.vietnamese.dates import write_moment
from webapp.vietnamese.numbers import write_number

_QR_SIDE, _STUB_WIDTH = 17 * mm, 60 * mm
_STAMP_WIDTH = 62 * mm
_LABEL_TOP = BOTTOM - 14 * mm
_TITLE = "Phiếu tham dự {}"


def one_slip(slip: Slip) -> Document:
    draw_slip(paper := SignedPaper(slip.offering, _TITLE), slip)
    return paper.document(slip.serial)


def many_slips(
    offering: Offering,
    agent_id: int | None,
    codes: Collection[int],
    keys: Keys | None = None,
) -> Batch[Slip, SignedPaper]:
    """Draw the slips in a range. Each is followed by its key sheet, if `keys` has one for it."""

    def draw(paper: SignedPaper, slip: Slip) -> None:
        draw_slip(paper, slip)
        if keys:
            draw_key_sheet(keys, paper, slip.registration)

    query = (
        Slip.of(offering)
        .join(Registration)
        .where(Slip.state == SlipState.ISSUED, of_agent(agent_id), with_code_in(codes))
        .order_by(Registration.code)
        .options(contains_eager(Slip.registration).joinedload(Registration.party))
    )
    if_none = Message("No slip in this range is issued and not yet handed in.")
    return Batch(query, partial(SignedPaper, offering, _TITLE), draw, if_none)


def draw_slip(paper: SignedPaper, slip: Slip) -> None:
    paper.name = paper.titled(_TITLE + " lần hai" * bool(slip.sitting))
    paper.is_bilingual = slip.registration.foreign
    paper.on_one_page(partial(_slip, paper, slip), largest=10.5, smallest=4)


def _slip(paper: SignedPaper, slip: Slip) -> None:
    registration, terms = slip.registration, slip.terms
    paper.form_head(_STAMP_WIDTH)
    _stamp(paper, slip)
    _stub(paper, slip)
    paper.own_title()
    paper.addressed_to(paper.site.organiser)
    paper.identity(registration.party)
    paper.fields(("Điện thoại", registration.party.phone))
    paper.bank_account(registration.party)
    paper.quantity(registration.lots)
    reserves = {
        f"1 {paper.goods}": terms.reserve_price,
        "cả lô": terms.shares_priced > 1 and terms.floor,
    }
    paper.fields(
        *((f"Giá khởi điểm {of}", wording.dong(sum_)) for of, sum_ in reserves.items() if sum_)
    )
    session = wording.moment(
        slip.sitting.starts_at if slip.sitting else paper.offering.timetable[Step.SESSION]
    )
    paper.fields((f"Thời gian tổ chức {paper.noun}", session))
    paper.money("Tổng số tiền đặt cọc đã nộp", registration.deposit_paid)
    _declaration(paper)
    _lines_to_fill(paper)
    paper.line(_reminder(paper, slip), Face.ITALIC, scale=0.85)
    paper.translated(
        f"Price step: {write_number(terms.price_step)} đồng. Erase nothing. Seal the slip in an "
        f"envelope, sign across its flap, and hand it in by {write_moment(slip.deadline)}."
    )
    paper.signatures(
        (f"Tổ chức, cá nhân tham gia\n{paper.noun}", wording.SIGN_AND_ANY_SEAL), room=4
    )
    _label(paper, slip)


def _declaration(paper: SignedPaper) -> None:
    paper.declaration(
        Declaration.SLIP,
        f"Tôi/chúng tôi đã đọc hồ sơ công bố thông tin, chấp nhận Quy chế {paper.noun} và đặt mua "
        f"số {paper.goods} đã đăng ký với mức giá như sau:",
        "I/we have read the disclosure documents, accept the regulation, and bid as follows:",
    )


def draw_specimen(paper: SignedPaper, above: Callable[[], object]) -> None:
    """Draw a slip's fields with no serial, as one sheet of the regulation."""

    def sheet() -> None:
        above()
        paper.form_head()
        paper.own_title()
        paper.line(
            "Mẫu để tham khảo. Chỉ phiếu do nơi đăng ký cấp mới hợp lệ.", Face.ITALIC, CENTRE
        )
        paper.addressed_to(paper.site.organiser)
        paper.fields((wording.INVESTOR_CODE, ""), ("Số phiếu", ""))
        paper.identity(nobody := Particulars("", ""))
        paper.bank_account(nobody)
        paper.quantity(None)
        paper.money("Tổng số tiền đặt cọc đã nộp", None)
        _declaration(paper)
        _lines_to_fill(paper)
        paper.signatures((f"Tổ chức, cá nhân tham gia\n{paper.noun}", wording.SIGN_AND_ANY_SEAL))

    paper.name = paper.titled(_TITLE)
    paper.on_one_page(sheet)


def _label(paper: SignedPaper, slip: Slip) -> None:
    """Draw the label that is cut off and stuck on the envelope, where the desk scans it."""
    paper.keep(BOTTOM - _LABEL_TOP)
    paper.pdf.dots(5 * mm, _LABEL_TOP, MARGIN + MEASURE + 5 * mm)
    numbers = f"Mã số {slip.registration.code} · Số phiếu {grouped(slip.serial)}"
    runs = [
        (paper.both("Nhãn phong bì: cắt rời và dán lên phong bì"), Face.ITALIC),
        (paper.offering.company, Face.REGULAR),
        (numbers, Face.BOLD),
    ]
    paper.squeeze(runs, MARGIN, _LABEL_TOP + 3 * mm, MEASURE - 60 * mm, 15 * mm, LEFT)
    paper.pdf.barcode(
        slip.serial, MARGIN + MEASURE - 50 * mm, _LABEL_TOP + 4 * mm, 45 * mm, 13 * mm
    )


def _stamp(paper: SignedPaper, slip: Slip) -> None:
    """Draw the issuing desk's name, with room for its stamp."""
    agent = None if slip.sitting else slip.registration.agent
    runs = [
        ((agent.name if agent else paper.site.organiser).upper(), Face.BOLD),
        (f"({paper.both('Nơi cấp phiếu đóng dấu treo')})", Face.ITALIC),
    ]
    paper.squeeze(runs, MARGIN, TOP, _STAMP_WIDTH - 4 * mm, 17 * mm, CENTRE)


def _stub(paper: SignedPaper, slip: Slip) -> None:
    """Draw the QR code, investor code and serial that a clerk scans or types."""
    x, width = MARGIN + MEASURE - _STUB_WIDTH, _STUB_WIDTH - _QR_SIDE - 5 * mm
    paper.pdf.qr(slip.serial, MARGIN + MEASURE - _QR_SIDE, paper.y, _QR_SIDE)
    numbers = {wording.INVESTOR_CODE: str(slip.registration.code), "Số phiếu": grouped(slip.serial)}
    for top, (label, number) in zip((paper.y - 3, paper.y + 24), numbers.items(), strict=True):
        paper.place(Face.REGULAR.wrap(label, width), top, 9, x, width, RIGHT)
        paper.place(Face.BOLD.wrap(number, width), top + 10, 13, x, width, RIGHT)
    paper.y += _QR_SIDE


def _lines_to_fill(paper: SignedPaper) -> None:
    terms = paper.terms
    Table(
        paper,
        Column(paper.both("STT lệnh"), 2.4, CENTRE),
        Column(f"{paper.both('Mức giá đặt mua bằng số')} ({paper.price_unit})", 11),
        Column(paper.both("Mức giá đặt mua bằng chữ")),
        Column(paper.both(f"Số {paper.unit} đặt mua"), 8),
        row_height=max(2.6, min(5, 12 / (terms.max_price_levels + 1))),
    ).draw(
        [(number, "", "", "") for number in range(1, terms.max_price_levels + 1)],
        total=("", "", paper.both("Tổng số"), ""),
    )


def _reminder(paper: SignedPaper, slip: Slip) -> str:
    terms, timetable = paper.terms, paper.offering.timetable
    origin = ", tính từ giá khởi điểm" if terms.price_step_from is StepOrigin.RESERVE else ""
    words = " Nếu giá bằng số khác giá bằng chữ thì lấy giá bằng chữ." * terms.words_prevail
    posted = slip.may_be_posted and timetable[Step.SLIPS_BY_POST]
    by_post = f" hoặc gửi bưu điện để đến nơi chậm nhất {wording.moment(posted)}" if posted else ""
    return (
        f"Lưu ý: Bước giá {wording.dong(terms.price_step)}{origin}; bước khối lượng "
        f"{write_number(terms.quantity_step)} {paper.unit}.{words} Không tẩy xóa. "
        "Bỏ phiếu vào phong bì dán kín, ký trên mép dán; nộp trực tiếp chậm nhất "
        f"{wording.moment(slip.deadline)}{by_post}."
    )
