"""The forms that an investor signs, blank or filled in."""

from collections.abc import Callable
from typing import NamedTuple, Self

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.intake.bilingual import SignedPaper
from webapp.documents.layout.pages import MARGIN, MEASURE
from webapp.documents.layout.type import CENTRE, Face
from webapp.messages import N_, Labelled
from webapp.rules.money.movements import Movement
from webapp.rules.particulars import Particulars
from webapp.rules.position.sums import TopUp
from webapp.rules.registrations import RequestKind
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.offerings import Declaration, Offering
from webapp.store.queries.money.bills import Bill, bill_for
from webapp.store.queries.money.positions import sums_for
from webapp.store.registrations import Registration, Request
from webapp.store.site import Agent, the_site
from webapp.vietnamese.codes import grouped
from webapp.vietnamese.dates import write_date

_APPLICANT = ("Tổ chức, cá nhân làm đơn", wording.SIGN_AND_ANY_SEAL)
_PERSONAL_ID = "CMND/CCCD/Hộ chiếu"


class FormPaper(Labelled):
    APPLICATION = "application", N_("Application form")
    PROXY = "proxy", N_("Power of attorney")
    CANCELLATION = "cancellation", N_("Request to cancel a registration")
    NEW_SLIP = "new-slip", N_("Request for a new slip")


def forms_of(offering: Offering) -> list[FormPaper]:
    return [each for each in FormPaper if offering.has_slips or each is not FormPaper.NEW_SLIP]


class _Answers(NamedTuple):
    """The values that fill in a form. The defaults leave it blank."""

    who: Particulars = Particulars("", "")
    reference: str = ""
    code: str = ""
    applied_on: str = ""
    lots: int | None = None
    deposit_paid: int | None = None
    desk: str = ""
    bill: Bill | None = None
    request: Request | None = None

    @classmethod
    def of(cls, registration: Registration) -> Self:
        return cls(
            registration.party.particulars,
            registration.reference,
            str(registration.code or ""),
            write_date(registration.received_at),
            registration.lots,
            registration.deposit_paid,
            registration.agent.name if registration.agent else the_site().organiser,
        )


class _Form(NamedTuple):
    title: str
    body: Callable[[SignedPaper, _Answers], None]

    def filled(self, offering: Offering, answers: _Answers) -> Document:
        paper = SignedPaper(offering, self.title)
        self.draw(paper, answers)
        return paper.document(answers.reference)

    def draw(
        self, paper: SignedPaper, answers: _Answers, above: Callable[[], object] = tuple
    ) -> None:
        def sheet() -> None:
            above()
            paper.form_head()
            paper.own_title()
            self.body(paper, answers)

        paper.name, paper.is_bilingual = paper.titled(self.title), answers.who.foreign
        paper.on_one_page(sheet, smallest=7.5)


def blank_form(offering: Offering, paper: FormPaper, *, foreign: bool = False) -> Document:
    return _FORMS[paper].filled(offering, _Answers(Particulars("", "", foreign=foreign)))


def draw_blank(paper: SignedPaper, form: FormPaper, above: Callable[[], object]) -> None:
    """Draw a blank form as one sheet of a longer paper, under whatever `above` draws."""
    _FORMS[form].draw(paper, _Answers(), above)


def _applied_for(registration: Registration) -> _Answers:
    """Fill in the quantity that the deposit is billed for, which may not count yet."""
    sums = sums_for(registration)
    lots = registration.asked_lots if sums.top_up is TopUp.AWAITED else sums.lots
    bill = bill_for(registration, sums) if sums.is_billed(Movement.DEPOSIT) else None
    return _Answers.of(registration)._replace(lots=lots, bill=bill)


def application(registration: Registration) -> Document:
    answers = _applied_for(registration)
    return _FORMS[FormPaper.APPLICATION].filled(registration.offering, answers)


def draw_application(paper: SignedPaper, registration: Registration) -> None:
    """Draw the application without payment details, since the desk keeps this copy."""
    _FORMS[FormPaper.APPLICATION].draw(paper, _applied_for(registration)._replace(bill=None))


def power_of_attorney(registration: Registration) -> Document:
    return _FORMS[FormPaper.PROXY].filled(registration.offering, _Answers.of(registration))


def request_form(request: Request) -> Document:
    answers = _Answers.of(request.registration)._replace(request=request)
    if request.party:
        answers = answers._replace(who=request.party.particulars, lots=request.lots)
    return _REQUESTS[request.kind].filled(request.offering, answers)


def _applicant(paper: SignedPaper, answers: _Answers) -> None:
    paper.addressed_to(paper.site.organiser)
    paper.identity(answers.who)
    paper.fields(("Điện thoại", answers.who.phone), ("Email", answers.who.email))
    reference = grouped(answers.reference)
    paper.fields((wording.REFERENCE, reference), (wording.INVESTOR_CODE, answers.code))


def _representative(paper: SignedPaper, who: Particulars) -> None:
    issued_on = wording.vietnamese(who.representative_id_issued_on)
    paper.fields(("Người đại diện", who.representative), (_PERSONAL_ID, who.representative_id))
    paper.fields(("Ngày cấp", issued_on), ("Nơi cấp", who.representative_id_issued_by or ""))


def _registration(paper: SignedPaper, answers: _Answers) -> None:
    who, terms = answers.who, paper.terms
    _applicant(paper, answers)
    paper.bank_account(who)
    paper.fields(("Số tài khoản chứng khoán", who.securities_account))
    paper.fields(("Mở tại công ty chứng khoán", who.securities_firm or ""))
    if who.foreign or (not answers.reference and terms.foreign_cap != 0):
        paper.fields(("Quốc tịch", who.nationality), ("Mã số giao dịch", who.trading_code))
    if who.organisation or who.representative or not answers.reference:
        _representative(paper, who)
    if who.proxy:
        paper.fields(("Người được ủy quyền", who.proxy), (_PERSONAL_ID, who.proxy_id))
    if who.intermediary:
        paper.fields(("Tổ chức nhận ủy thác", who.intermediary), ("Số ĐKKD", who.intermediary_id))
    if paper.offering.conditions.asks_for_holdings:
        own, related = (wording.vietnamese(it) for it in (who.holding, who.related_holding))
        paper.fields(("Số lượng đang sở hữu", own), ("Của người có liên quan", related))
    paper.quantity(answers.lots)
    deposit = terms.deposit_for(answers.lots * terms.lot_size) if answers.lots else None
    paper.money("Tổng số tiền đặt cọc", deposit)


def _application(paper: SignedPaper, answers: _Answers) -> None:
    _registration(paper, answers)
    paper.declaration(
        Declaration.APPLICATION,
        f"Tôi/chúng tôi đã đọc hồ sơ công bố thông tin và Quy chế {paper.noun}, tự nguyện đăng ký "
        "tham gia, cam kết tuân thủ Quy chế, chấp nhận kết quả được công bố và chịu trách nhiệm "
        "trước pháp luật về những nội dung đã kê khai./.",
        "I/we have read the disclosure documents and the regulation, register of our own free "
        "will, undertake to follow the regulation and accept the published result, and answer in "
        "law for what is declared here.",
    )
    bank = ("Xác nhận của tổ chức\ncung ứng dịch vụ thanh toán", "Đối với nhà đầu tư nước ngoài")
    confirming = [bank] if answers.who.foreign or not answers.reference else []
    paper.signatures(*confirming, _APPLICANT)
    if answers.bill:
        paper.how_to_pay("Tiền đặt cọc cần nộp", answers.bill)


def _amendment(paper: SignedPaper, answers: _Answers) -> None:
    _registration(paper, answers)
    if answers.request and answers.request.desk_id is not None:
        agent = db.session.get(Agent, answers.request.desk_id)
        paper.fields(("Chuyển hồ sơ đến", agent.name if agent else paper.site.organiser))
    paper.skip(0.3)
    paper.paragraph(
        f"Tôi/chúng tôi đề nghị thay nội dung đã đăng ký ngày {answers.applied_on} bằng nội dung "
        "kê khai trên đây và giữ nguyên các cam kết trong đơn đăng ký. Nếu được cấp phiếu tham dự "
        f"{paper.noun} mới, tôi/chúng tôi sẽ không sử dụng phiếu đã cấp trước đó./."
    )
    paper.translated(
        f"I/we ask that the above replace the registration of {answers.applied_on}, whose "
        "undertakings stand. If a new slip is issued, the earlier one will not be used."
    )
    _signed_and_received(paper, answers)


def _power_of_attorney(paper: SignedPaper, answers: _Answers) -> None:
    who, noun = answers.who, paper.noun
    paper.addressed_to(paper.council)
    paper.identity(who)
    paper.fields(("Điện thoại", who.phone), (wording.REFERENCE, grouped(answers.reference)))
    _representative(paper, who)
    paper.skip(0.3)
    paper.line(paper.both("ỦY QUYỀN CHO"), Face.BOLD, CENTRE)
    paper.fields(("Ông (Bà)", who.proxy))
    paper.fields((_PERSONAL_ID, who.proxy_id))
    paper.fields(("Ngày cấp", ""), ("Nơi cấp", ""))
    paper.fields(("Địa chỉ", who.proxy_address))
    paper.fields(("Điện thoại", ""))
    session = write_date(paper.offering.timetable[Step.SESSION])
    paper.paragraph(
        f"Thay mặt tôi/chúng tôi tham gia cuộc {paper.sale} do {paper.site.organiser} tổ chức "
        f"ngày {session}, với phạm vi ủy quyền như sau:"
    )
    paper.translated(f"to act for me/us in this sale on {session}, with these powers:")
    powers = (
        f"Nhận, ghi giá và khối lượng, ký và nộp phiếu tham dự {noun}; dự phiên {noun}.",
        "To collect, fill in, sign and hand in the bid slip, and attend the session.",
    )
    if paper.terms.is_fixed:
        powers = (
            "Nhận kết quả phân bổ và nộp tiền mua.",
            "To receive the allotment, and pay for it.",
        )
    paper.declaration(
        Declaration.PROXY,
        "1. Kê khai, ký và nộp hồ sơ đăng ký; nộp tiền đặt cọc.\n"
        f"2. {powers[0]}\n"
        f"Người được ủy quyền phải tuân thủ Quy chế {noun}, không được ủy quyền lại và phải báo "
        "kết quả cho người ủy quyền./.",
        f"To complete, sign and file the application, and pay the deposit. {powers[1]} The proxy "
        "must follow the regulation, may not delegate, and must report the result to the "
        "principal.",
    )
    paper.signatures(
        ("Người được ủy quyền", wording.SIGN), ("Người ủy quyền", wording.SIGN_AND_ANY_SEAL)
    )
    if not who.organisation:
        authority = "Xác nhận của UBND phường, xã\nhoặc cơ quan có thẩm quyền"
        paper.signatures((authority, "Trường hợp người ủy quyền là cá nhân"), room=4)


def _cancellation(paper: SignedPaper, answers: _Answers) -> None:
    _applicant(paper, answers)
    paper.bank_account(answers.who)
    paper.fields(("Ngày nộp đơn đăng ký", answers.applied_on), ("Đăng ký tại", answers.desk))
    paper.quantity(answers.lots)
    paper.fields(("Lý do hủy đăng ký", answers.request.reason if answers.request else ""))
    paper.declaration(
        Declaration.CANCELLATION,
        f"Tôi/chúng tôi đề nghị hủy đăng ký tham gia cuộc {paper.noun} nêu trên và nhận lại tiền "
        f"đặt cọc đã nộp (nếu có) theo Quy chế {paper.noun}./.",
        "I/we ask to cancel this registration, and for any deposit to be refunded.",
    )
    _signed_and_received(paper, answers)


def _new_slip(paper: SignedPaper, answers: _Answers) -> None:
    kind = answers.request.kind if answers.request else None
    _applicant(paper, answers)
    paper.bank_account(answers.who)
    paper.fields(("Ngày nộp đơn đăng ký", answers.applied_on))
    paper.quantity(answers.lots, in_words=True)
    paper.money("Số tiền đã đặt cọc", answers.deposit_paid)
    rate = f"{paper.terms.deposit_percent}% giá trị đăng ký theo giá khởi điểm"
    paper.fields(("Mức đặt cọc", rate))
    paper.fields(("Đã nộp tại", answers.desk))
    paper.paragraph(f"Tôi/chúng tôi đề nghị được cấp lại phiếu tham dự {paper.noun} vì lý do:")
    paper.translated("I/we ask for a new bid slip, because the one issued is:")
    damaged = "Phiếu đã cấp bị rách nát, tẩy xóa (nộp kèm theo đơn này)"
    paper.tick(damaged, ticked=kind is RequestKind.DAMAGED_SLIP)
    paper.tick("Phiếu đã cấp bị mất", ticked=kind is RequestKind.LOST_SLIP)
    paper.declaration(
        Declaration.NEW_SLIP,
        "Tôi/chúng tôi hiểu rằng phiếu cũ hết giá trị kể từ khi phiếu mới được cấp, cam đoan đã "
        "khai đúng sự thật và chịu trách nhiệm về mọi tranh chấp liên quan đến phiếu cũ./.",
        "I/we understand that the old slip is void once a new one is issued, declare that this is "
        "true, and answer for any dispute over the old slip.",
    )
    _signed_and_received(paper, answers)


def _refund_account(paper: SignedPaper, answers: _Answers) -> None:
    assert answers.request
    _applicant(paper, answers)
    paper.fields(("Tài khoản mới", answers.who.bank_account), ("Mở tại", answers.who.bank_name))
    paper.fields(("Lý do", answers.request.reason))
    paper.skip(0.3)
    paper.paragraph(
        "Tôi/chúng tôi đề nghị chuyển các khoản được hoàn trả vào tài khoản mới nêu trên, thay cho "
        "tài khoản đã đăng ký, và cam đoan là chủ tài khoản này./."
    )
    paper.translated(
        "I/we ask that refunds go to the new account above, in place of the registered one, and "
        "declare that it is my/our own."
    )
    _signed_and_received(paper, answers)


def _signed_and_received(paper: SignedPaper, answers: _Answers) -> None:
    paper.signatures(_APPLICANT)
    if paper.draws:
        paper.keep(paper.size * 10)
        paper.pdf.rule(MARGIN, paper.y, MEASURE)
    paper.skip()
    paper.line(paper.both("Phần dành cho nơi nhận đơn"), Face.BOLD)
    request = answers.request
    at_the_desk = wording.moment(request.received_at) if request and request.entered_by_id else ""
    paper.fields(
        (wording.INVESTOR_NAME, answers.who.name), (wording.ID_NUMBER, answers.who.id_number)
    )
    paper.fields(("Xác nhận đã nhận đơn vào lúc", at_the_desk))
    paper.signatures(("Đại diện nơi nhận đơn", wording.SIGN_AND_SEAL), room=4)


_FORMS = {
    FormPaper.APPLICATION: _Form("Đơn đăng ký tham gia {}", _application),
    FormPaper.PROXY: _Form("Giấy ủy quyền", _power_of_attorney),
    FormPaper.CANCELLATION: _Form("Đơn đề nghị hủy đăng ký tham gia {}", _cancellation),
    FormPaper.NEW_SLIP: _Form("Đơn đề nghị cấp lại phiếu tham dự {}", _new_slip),
}
_REQUESTS = {
    RequestKind.AMEND: _Form("Đơn đề nghị sửa đổi đăng ký tham gia {}", _amendment),
    RequestKind.REFUND_ACCOUNT: _Form("Đơn đề nghị đổi tài khoản nhận hoàn tiền", _refund_account),
    RequestKind.CANCEL: _FORMS[FormPaper.CANCELLATION],
    RequestKind.LOST_SLIP: _FORMS[FormPaper.NEW_SLIP],
    RequestKind.DAMAGED_SLIP: _FORMS[FormPaper.NEW_SLIP],
}
