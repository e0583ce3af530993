"""Letters that invite earlier participants to register."""

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.stationery import Stationery
from webapp.documents.streams import each_of, size_of
from webapp.messages import Refused
from webapp.rules.timetable import Step
from webapp.store.offerings import Offering
from webapp.store.vetting import Invitee


def invitations(offering: Offering) -> Document:
    invitees = Invitee.of(offering).order_by(Invitee.id)
    if not (total := size_of(invitees)):
        raise Refused("Nobody is on the list yet.")
    paper = Stationery(offering, "Thư mời tham gia {}")
    for invitee in each_of(invitees, total):
        _invitation(paper, invitee)
        paper.end_paper()
    return paper.document()


def _invitation(paper: Stationery, invitee: Invitee) -> None:
    offering = paper.offering
    label = wording.REFERENCE if offering.is_vetted else "Mã số nhà đầu tư đợt trước"
    paper.letterhead(offering.now())
    paper.window(invitee.party, (label, invitee.code))
    paper.own_title()
    paper.paragraph(
        f"{paper.site.organiser} trân trọng mời Quý nhà đầu tư tham gia cuộc {paper.noun} với "
        "các nội dung chính như sau:"
    )
    how_to_register(paper, f"{label.lower()} là {invitee.code}")
    paper.signed_by_organiser(after="Trân trọng kính mời./.")


def how_to_register(paper: Stationery, code: str) -> None:
    offering, terms, site = paper.offering, paper.terms, paper.site
    at = {step: wording.moment(when) for step, when in offering.timetable.items()}
    paper.facts(
        [
            ("Số lượng chào bán", paper.shares(terms.shares_offered)),
            (paper.word("Giá khởi điểm"), paper.price(terms.floor)),
            ("Tiền đặt cọc", f"{terms.deposit_percent}% giá trị đăng ký theo giá khởi điểm"),
            ("Nhận đăng ký từ", at[Step.REGISTRATION_OPENS]),
            ("Hạn đăng ký và nộp tiền đặt cọc", at[Step.REGISTRATION_CLOSES]),
            *[("Hạn nộp phiếu trực tiếp", at.get(Step.SLIPS_BY_HAND, ""))] * offering.has_slips,
            (f"Thời gian tổ chức {paper.noun}", at[Step.SESSION]),
        ],
    )
    if offering.venue:
        paper.fields(("Địa điểm", offering.venue))
    paper.skip(0.3)
    paper.paragraph(
        f"Khi đăng ký, Quý nhà đầu tư vui lòng sử dụng {code} cùng số giấy tờ đã kê khai, và "
        "mang theo: thư này; đơn đăng ký đã ký; căn cước hoặc hộ chiếu; chứng từ nộp tiền đặt cọc. "
        "Tổ chức mang thêm bản sao giấy đăng ký doanh nghiệp; người được ủy quyền mang giấy ủy "
        "quyền."
    )
    if contact := ", ".join(
        filter(None, [site.address, site.phone and f"điện thoại {site.phone}"])
    ):
        paper.paragraph(f"Thông tin liên hệ: {contact}.")
