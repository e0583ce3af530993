"""The minutes that determine a result, and each agent's part of it."""

from webapp.actions.permits import UNDER_REVIEW
from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.layout.pages import Field
from webapp.documents.layout.tables import facts
from webapp.documents.layout.type import Face
from webapp.documents.session import bids, proceedings
from webapp.documents.session.explanation import explain_ties
from webapp.documents.stationery import Stationery
from webapp.messages import Refused
from webapp.rules.terms import Method, SaleKind, Tie, share_of_capital
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome, StoredResult
from webapp.store.site import Agent
from webapp.store.sittings import Sitting, latest_sitting
from webapp.vietnamese.numbers import write_number

_OWNER, _ISSUER = "Đại diện chủ sở hữu\nvốn chuyển nhượng", "Đại diện\ntổ chức phát hành"
_SIGNERS: dict[Method, list[Field]] = {
    Method.PUBLIC: [
        ("Đại diện\ndoanh nghiệp", wording.SIGN),
        ("Đại diện\nđại lý phát hành", wording.SIGN),
        ("Đại diện\ntổ chức bán đấu giá", wording.SIGN),
    ],
    Method.LOT: [
        (_OWNER, wording.SIGN),
        ("Đại diện tổ chức\nchào bán cạnh tranh", wording.SIGN),
        ("Đại diện Hội đồng\nchào bán cạnh tranh", wording.SIGN),
    ],
    Method.NEGOTIATED: [
        ("Đại diện nhà đầu tư có mặt\nhoặc người chứng kiến", "Nếu có; ký, ghi họ tên"),
        ("Các thành viên\nHội đồng bán thỏa thuận", "Toàn bộ thành viên ký, ghi họ tên"),
    ],
}
_LATER = {Pending.REBID: " (bỏ phiếu kín lần hai)", Pending.DRAW: " (bốc thăm)"}
_DEPOSIT = {"Tiền đặt cọc đã nộp": Registration.deposit_paid}
_FORFEIT = {"Tiền cọc không được hoàn trả": StoredOutcome.forfeit}
_REFUND = {"Tiền được hoàn trả": StoredOutcome.refund}


def minutes(result: StoredResult, *, is_current: bool = True) -> Document:
    offering = result.offering
    failed = " không thành công" if result.figures.failure else ""
    sitting = latest_sitting(offering)
    later = _LATER[sitting.kind] if isinstance(sitting, Sitting) else ""
    paper = Stationery(offering, "Biên bản xác định kết quả {}" + failed + later)
    noun, venue = paper.noun.upper(), offering.venue or paper.site.organiser
    paper.letterhead(result.computed_at)
    paper.own_title()
    paper.state_version(is_current=is_current)
    _legal_basis(paper)

    paper.heading(f"I. THỜI GIAN, ĐỊA ĐIỂM TỔ CHỨC {noun}")
    opened = sitting.opened_at or offering.timetable[Step.SESSION]
    paper.paragraph(f"1. Thời gian tổ chức: {wording.moment(opened)}.")
    paper.paragraph(f"2. Địa điểm tổ chức: {venue}.")

    paper.heading(f"II. THÀNH PHẦN THAM GIA {noun}")
    attendees = [*filter(None, sitting.attendees.splitlines())]
    attendees.append(f"Các tổ chức, cá nhân tham gia {paper.noun} (danh sách tại mục V).")
    for number, attendee in enumerate(attendees, 1):
        paper.paragraph(f"{number}. {attendee}")

    paper.heading(f"III. PHƯƠNG THỨC {noun}")
    _method(paper)

    paper.heading(f"IV. DIỄN BIẾN CỦA CUỘC {noun}")
    proceedings.narrate(paper, result)

    paper.heading(f"V. TÌNH HÌNH VÀ KẾT QUẢ {noun}")
    _result(paper, result)

    paper.heading("VI. NHẬN XÉT VÀ KIẾN NGHỊ")
    paper.paragraph(sitting.remarks or "Không có.")
    room = 14 if paper.terms.method is Method.NEGOTIATED else 7
    paper.keep((room + 16) * paper.size)  # what is signed includes the fingerprints
    _fingerprints(paper, result)
    paper.signatures(
        *(
            (_ISSUER if who == _OWNER and offering.issuer_sells else who, how)
            for who, how in _SIGNERS[paper.terms.method]
        ),
        after=f"Biên bản này được lập vào hồi {wording.moment(result.computed_at)} tại {venue} và "
        "đã được các bên nhất trí thông qua./.",
        room=room,
    )
    return paper.document()


def _legal_basis(paper: Stationery) -> None:
    offering = paper.offering
    for instrument in filter(None, offering.legal_basis.splitlines()):
        cited = instrument.lstrip("-– ").removeprefix("Căn cứ ").rstrip(".;, ")
        paper.paragraph(f"Căn cứ {cited};", Face.ITALIC)
    paper.paragraph(
        f"{paper.site.organiser} và {paper.council} xác định kết quả {paper.noun} "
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
        f"{paper.say(terms.kind)} {paper.shares(terms.shares_offered)}{lot}, theo hình thức bỏ "
        "phiếu kín. Kết quả được xác định theo giá đặt mua từ cao xuống thấp, không thấp hơn giá "
        "khởi điểm; nhà đầu tư trúng ở mức giá nào thì mua theo mức giá đó."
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


def _result(paper: Stationery, result: StoredResult) -> None:
    figures, terms = result.figures, paper.terms
    organisations, individuals = figures.organisations, figures.individuals
    lines = [
        (
            "Tổng số tổ chức, cá nhân tham dự",
            f"{write_number(organisations + individuals)} ({write_number(organisations)} tổ chức, "
            f"{write_number(individuals)} cá nhân)",
        ),
        (
            f"Tổng số lượng {paper.goods} đăng ký mua hợp lệ",
            paper.shares(figures.shares_registered),
        ),
        ("Giá khởi điểm", paper.price(terms.floor)),
    ]
    paper.failure(figures.failure)
    if figures.ties:
        paper.paragraph(" ".join(map(paper.say, explain_ties(terms, figures))))
    if not (figures.failure or figures.pending):
        lines += [
            ("Giá trúng cao nhất", paper.price(figures.highest_price)),
            ("Giá trúng thấp nhất", paper.price(figures.lowest_price)),
            ("Giá trúng bình quân", paper.price(figures.average_price)),
            (f"Tổng số {paper.goods} bán được", paper.shares(figures.shares_sold)),
            ("Trong đó bán cho nhà đầu tư nước ngoài", paper.shares(figures.shares_sold_foreign)),
            (f"Tổng giá trị {paper.goods} bán được", wording.dong(figures.amount)),
        ]
    lines += [
        ("Số nhà đầu tư vi phạm Quy chế", write_number(figures.violators)),
        ("Tiền đặt cọc không được hoàn trả", wording.dong(figures.forfeit)),
    ]
    facts(paper, ((f"{n}. {label}", value) for n, (label, value) in enumerate(lines, 1)))
    paper.heading("Danh sách nhà đầu tư theo giá đặt mua từ cao xuống thấp")
    bids.every_bid(paper)
    if figures.failure:
        paper.heading("Xử lý tiền đặt cọc (đồng)")
        bids.money_table(paper, bids.outcomes_of(paper, None), _DEPOSIT | _FORFEIT | _REFUND)


def _fingerprints(paper: Stationery, result: StoredResult) -> None:
    paper.heading("Thông tin để đối chiếu biên bản với dữ liệu điện tử", Face.ITALIC)
    paper.line(f"Mã SHA-256 của tệp dữ liệu kết quả: {result.record_sha256}", scale=0.75)
    if earlier := result.offering.supersedes:
        paper.line(f"Mã SHA-256 của bản được thay thế: {earlier}", scale=0.75)
    if result.journal_hash:
        paper.line(f"Mốc nhật ký hệ thống: {result.printed_head}", scale=0.75)
    paper.skip()


def agent_results(result: StoredResult, agent: Agent) -> Document:
    if result.offering.review_since:
        raise Refused(UNDER_REVIEW)
    paper = Stationery(result.offering, "Kết quả {} theo đại lý")
    paper.letterhead(result.published_at or result.computed_at)
    paper.own_title()
    paper.state_version(is_current=True)
    paper.addressed_to(agent.name)
    paper.failure(result.figures.failure)
    paper.heading("I. KẾT QUẢ CỦA CÁC NHÀ ĐẦU TƯ ĐĂNG KÝ TẠI ĐẠI LÝ")
    bids.every_bid(paper, agent.id)
    paper.heading("II. SỐ TIỀN PHẢI THANH TOÁN VÀ HOÀN TRẢ (ĐỒNG)")
    sums = {
        **_DEPOSIT,
        f"Tiền mua {paper.goods}": StoredOutcome.amount,
        **_FORFEIT,
        "Tiền còn phải nộp": StoredOutcome.due,
        **_REFUND,
    }
    bids.money_table(paper, bids.outcomes_of(paper, agent.id), sums, signed=True)
    closes = wording.moment(paper.offering.timetable[Step.PAYMENT_CLOSES])
    deadline = (
        ""
        if not result.figures.shares_sold
        else f" Hạn thanh toán tiền mua {paper.goods} là {closes}."
    )
    paper.signed_by_organiser(f"Đề nghị đại lý thông báo kết quả đến từng nhà đầu tư.{deadline}")
    return paper.document(agent.id)
