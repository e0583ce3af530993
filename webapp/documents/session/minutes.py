"""The minutes that determine a result."""

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.layout.type import CENTRE, Face
from webapp.documents.session import attendance, bids, proceedings
from webapp.documents.session.explanation import explain_ties, price_lines
from webapp.documents.stationery import Stationery
from webapp.rules.terms import Pricing, SaleKind, Tie, share_of_capital
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step
from webapp.store.base import count
from webapp.store.issued_papers import IssuedPaper
from webapp.store.queries.session.turnout import is_not_held, turnout_of
from webapp.store.results import SHORT_HASH, StoredOutcome, StoredResult
from webapp.store.reviews import minutes_corrected_by
from webapp.store.sittings import Sitting, latest_sitting
from webapp.vietnamese.numbers import write_number
from webapp.vietnamese.words import write_dong

_LATER = {Pending.REBID: " (bỏ phiếu kín lần hai)", Pending.DRAW: " (bốc thăm)"}

_BY_PRICE = (
    ", theo hình thức bỏ phiếu kín. Kết quả được xác định theo giá đặt mua từ cao xuống thấp, "
    "không thấp hơn giá khởi điểm; "
)
_HOW = {
    Pricing.AS_BID: f"{_BY_PRICE}nhà đầu tư trúng ở mức giá nào thì mua theo mức giá đó.",
    Pricing.UNIFORM: f"{_BY_PRICE}mọi nhà đầu tư trúng giá đều mua theo giá trúng thấp nhất.",
    Pricing.FIXED: ". Mỗi đăng ký đủ điều kiện là một lệnh mua theo giá chào bán; nếu tổng số "
    "vượt số lượng chào bán thì các lệnh được phân bổ theo tỷ lệ.",
}


def minutes(
    result: StoredResult,
    issued: IssuedPaper | None = None,
    *,
    is_current: bool = True,
    is_draft: bool = False,
) -> Document:
    offering, sitting = result.offering, latest_sitting(result.offering)
    failed = " không thành công" if result.figures.failure else ""
    later = _LATER[sitting.kind] if isinstance(sitting, Sitting) else ""
    is_held = not is_not_held(result)
    title = "xác định kết quả {}" + failed + later if is_held else "về việc không tổ chức {}"
    paper = Stationery(offering, f"Biên bản {title}")
    noun, venue = paper.noun.upper(), offering.venue or paper.site.organiser
    paper.numbered_head(issued, result.computed_at)
    paper.own_title()
    if is_draft:
        paper.add_mark("DỰ THẢO – CHƯA CÓ GIÁ TRỊ")
        paper.line("DỰ THẢO", Face.BOLD, CENTRE, scale=1.4)
    paper.state_version(is_current=is_current)
    drawn_up = result.computed_at
    if issued and (mended := minutes_corrected_by(issued)):
        drawn_up = issued.issued_at
        paper.line(f"Bản đính chính; thay thế biên bản số {mended.number}.", Face.BOLD, CENTRE)
        paper.skip(0.4)
    _legal_basis(paper, "xác định kết quả" if is_held else "ghi nhận việc không tổ chức")

    paper.heading("I. THỜI GIAN, ĐỊA ĐIỂM " + (f"TỔ CHỨC {noun}" if is_held else "LÀM VIỆC"))
    opened = sitting.opened_at or offering.timetable[Step.SESSION]
    paper.paragraph(f"1. Thời gian{' tổ chức' * is_held}: {wording.moment(opened)}.")
    paper.paragraph(f"2. Địa điểm{' tổ chức' * is_held}: {venue}.")

    paper.heading("II. THÀNH PHẦN THAM GIA" + f" {noun}" * is_held)
    attendance.name_the_parties(paper, sitting, with_bidders=is_held)

    paper.heading(f"III. PHƯƠNG THỨC {noun}")
    _method(paper)

    paper.heading(f"IV. DIỄN BIẾN CỦA CUỘC {noun}" if is_held else "IV. TÌNH HÌNH THAM DỰ")
    proceedings.narrate(paper, result)

    paper.heading(f"V. TÌNH HÌNH VÀ KẾT QUẢ {noun}" if is_held else "V. KẾT LUẬN")
    _result(paper, result, is_held=is_held)

    paper.heading("VI. NHẬN XÉT VÀ KIẾN NGHỊ")
    paper.paragraph(sitting.remarks or "Không có.")
    attendance.sign(
        paper,
        sitting,
        f"Biên bản này được lập vào hồi {wording.moment(drawn_up)} tại {venue}, thành 04 "
        f"bản có giá trị như nhau, kèm phụ lục về tệp dữ liệu kết quả có mã "
        f"{result.record_sha256[:SHORT_HASH]}, và đã được các bên nhất trí thông qua./.",
    )
    _annex(paper, result, is_draft=is_draft)
    return paper.document("dự thảo" * is_draft)


def _legal_basis(paper: Stationery, doing: str) -> None:
    paper.cite_the_law()
    paper.paragraph(
        f"{paper.site.organiser} và {paper.council} {doing} {paper.noun} "
        f"{paper.whose_goods} như sau:"
    )


def _method(paper: Stationery) -> None:
    terms = paper.terms
    lot = (
        f", mỗi lô {paper.shares(terms.lot_size)}"
        if terms.lot_size > 1 and terms.kind is not SaleKind.WHOLE_LOT
        else ""
    )
    paper.paragraph(
        f"{paper.say(terms.kind)} {paper.shares(terms.shares_offered)}{lot}{_HOW[terms.pricing]}"
    )
    if terms.tie is Tie.REBID:
        paper.paragraph(
            "Lô không bị chia nhỏ. Nếu có từ hai nhà đầu tư cùng trả giá cao nhất thì những nhà "
            "đầu tư này bỏ phiếu kín lần hai; nếu vẫn bằng nhau thì bốc thăm."
        )
    if capital := paper.offering.conditions.charter_capital:
        part = share_of_capital(terms, paper.offering.conditions)
        offer = f"; số {paper.goods} chào bán bằng {part} vốn điều lệ" if part else ""
        paper.paragraph(f"Vốn điều lệ của doanh nghiệp: {wording.dong(capital)}{offer}.")
    if terms.foreign_cap is not None:
        paper.paragraph(f"Nhà đầu tư nước ngoài được mua tối đa {paper.shares(terms.foreign_cap)}.")


def _result(paper: Stationery, result: StoredResult, *, is_held: bool) -> None:
    figures, terms = result.figures, paper.terms
    turnout = turnout_of(result)
    lines = [
        (
            "Tổng số tổ chức, cá nhân đủ điều kiện" + " khi mở phiên" * is_held,
            f"{write_number(turnout.eligible)} ({write_number(turnout.organisations)} tổ chức, "
            f"{write_number(turnout.individuals)} cá nhân)",
        ),
        *[
            ("Số nhà đầu tư nộp phiếu đúng hạn", write_number(turnout.handed_in)),
            ("Số phiếu hợp lệ", write_number(turnout.valid)),
        ]
        * (not terms.is_fixed),
        (
            f"Tổng số lượng {paper.goods} đăng ký mua hợp lệ",
            paper.shares(figures.shares_registered),
        ),
        ("Giá khởi điểm", paper.price(terms.floor)),
    ]
    if not is_held:
        reason = paper.say(figures.failure)
        paper.paragraph(f"Không tổ chức cuộc {paper.noun}. Lý do: {reason}.", Face.BOLD)
    else:
        paper.failure(figures.failure)
    if figures.ties:
        paper.paragraph(" ".join(map(paper.say, explain_ties(terms, figures))))
    if not (figures.failure or figures.pending):
        lines += [
            *((paper.say(label), paper.say(value)) for label, value in price_lines(terms, figures)),
            (f"Tổng số {paper.goods} bán được", paper.shares(figures.shares_sold)),
            ("Trong đó bán cho nhà đầu tư nước ngoài", paper.shares(figures.shares_sold_foreign)),
            (f"Tổng giá trị {paper.goods} bán được", wording.dong(figures.amount)),
        ]
    lines.append(("Tiền đặt cọc không được hoàn trả", wording.dong(figures.forfeit)))
    paper.facts(((f"{n}. {paper.word(label)}", value) for n, (label, value) in enumerate(lines, 1)))
    for label, amount in (
        ("Tổng giá trị bán được", figures.amount),
        ("Tiền đặt cọc không được hoàn trả", figures.forfeit),
    ):
        if amount:
            paper.line(f"{label}, bằng chữ: {write_dong(amount)}.", Face.ITALIC)
    if is_held:
        bids.how_shared(paper, figures)
        paper.heading(
            "Danh sách nhà đầu tư" + " theo giá đặt mua từ cao xuống thấp" * (not terms.is_fixed)
        )
        bids.every_bid(paper)
    if figures.failure and count(StoredOutcome, StoredOutcome.offering_id == paper.offering.id):
        paper.heading("Xử lý tiền đặt cọc (đồng)")
        rows = bids.by_code(paper, None, StoredOutcome.forfeit, StoredOutcome.refund)
        bids.money_table(paper, [bids.DEPOSIT, bids.FORFEIT, bids.REFUND], rows)


def _annex(paper: Stationery, result: StoredResult, *, is_draft: bool) -> None:
    paper.keep(paper.size * 13)
    paper.heading("PHỤ LỤC: THÔNG TIN ĐỂ ĐỐI CHIẾU VỚI DỮ LIỆU ĐIỆN TỬ")
    hashes = {
        "Mã SHA-256 của tệp dữ liệu kết quả": result.record_sha256,
        "Mã SHA-256 của bản được thay thế": result.offering.supersedes,
        "Mốc nhật ký hệ thống": not is_draft and result.journal_hash and result.printed_head,
    }
    for label, value in hashes.items():
        if value:
            paper.line(f"{label}: {value}", scale=0.75)
