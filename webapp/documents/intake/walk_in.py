"""All that a walk-in is given, in one file: the application to sign, a receipt, and the slip."""

from functools import partial

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.intake.bilingual import SignedPaper
from webapp.documents.intake.investor_forms import draw_application
from webapp.documents.intake.slips import draw_slip
from webapp.documents.layout.type import Face
from webapp.rules.money.movements import Movement
from webapp.rules.timetable import Step
from webapp.settings import site_url
from webapp.store.queries.money.bills import bill_for
from webapp.store.registrations import Registration
from webapp.store.slips import live_slip
from webapp.vietnamese.codes import grouped

_TITLE = "Hồ sơ đăng ký tại quầy"


def walk_in_papers(registration: Registration, key: str) -> Document:
    paper, slip = SignedPaper(registration.offering, _TITLE), live_slip(registration)
    draw_application(paper, registration)
    paper.name = "Giấy biên nhận đăng ký"
    paper.on_one_page(partial(_receipt, paper, registration, key))
    if slip and slip.is_in_hand and slip.is_before_opening:
        draw_slip(paper, slip)
    paper.name = _TITLE
    return paper.document(registration.reference)


def _receipt(paper: SignedPaper, registration: Registration, key: str) -> None:
    paper.letterhead(registration.offering.now(), registration.agent)
    paper.own_title()
    paper.investor(registration)
    paper.quantity(registration.lots)
    paper.money("Tổng số tiền đặt cọc đã nộp", registration.deposit_paid)
    if closes := registration.offering.timetable.get(Step.SLIPS_BY_HAND):
        paper.fields(("Hạn nộp phiếu trực tiếp", wording.moment(closes)))
    paper.skip()
    paper.line(f"{paper.both('Mã bảo mật')}: {grouped(key)}", Face.BOLD, scale=1.3)
    paper.paragraph(
        "Quý nhà đầu tư dùng mã hồ sơ và mã bảo mật để xem tiến độ, kết quả tại "
        f"{site_url()}/status. Đề nghị giữ bí mật mã này. Nếu bị mất, nơi đăng ký sẽ cấp mã mới và "
        "mã cũ hết hiệu lực."
    )
    paper.translated(
        "The reference and the key open your private page. Keep the key secret; if it is lost, the "
        "desk replaces it."
    )
    if closes:
        paper.paragraph(
            "Phiếu tham dự chỉ được giao sau khi Quý nhà đầu tư đã ký đơn đăng ký và nộp đủ "
            "tiền đặt cọc."
        )
        paper.translated("You get the slip once the application is signed and the deposit is paid.")
    if (bill := bill_for(registration)) and bill.purpose is Movement.DEPOSIT:
        paper.how_to_pay("Tiền đặt cọc cần nộp", bill)
    paper.signatures(("Đại diện nơi nhận đơn", wording.SIGN_AND_SEAL))
