"""The letter that calls a tied investor to the second bidding."""

from webapp.documents import wording
from webapp.documents.layout.outline import Outline
from webapp.documents.stationery import Stationery, references_of
from webapp.store.issued_papers import IssuedPaper
from webapp.store.registrations import Registration
from webapp.store.sittings import Sitting


def tie_notice(registration: Registration, rebid: Sitting, issued: IssuedPaper) -> Outline:
    paper = Stationery(registration.offering, "Thông báo bỏ phiếu kín lần hai").describing()
    _notice(paper, registration, rebid, issued)
    return paper.outline(registration.code)


def _notice(
    paper: Stationery, registration: Registration, rebid: Sitting, issued: IssuedPaper
) -> None:
    paper.numbered_head(issued, rebid.called_at)
    paper.window(registration.party, *references_of(registration))
    paper.own_title()
    paper.paragraph(
        f"Tại cuộc {paper.noun} nêu trên, Quý nhà đầu tư là một trong {len(rebid.codes)} nhà đầu "
        f"tư cùng trả giá cao nhất. {paper.site.organiser} trân trọng mời Quý nhà đầu tư tham gia "
        "bỏ phiếu kín lần hai:"
    )
    paper.facts(
        [
            ("Giá khởi điểm lần hai", paper.price(rebid.price)),
            ("Bước giá", wording.dong(paper.terms.price_step)),
            ("Hạn nộp phiếu trực tiếp", wording.moment(rebid.slips_by)),
            ("Thời gian mở phiếu", wording.moment(rebid.starts_at)),
        ],
    )
    paper.fields(("Nơi nhận và nộp phiếu", paper.site.address or paper.site.organiser))
    paper.fields(("Địa điểm mở phiếu", paper.offering.venue))
    paper.skip(0.3)
    paper.paragraph(
        "Quý nhà đầu tư không phải nộp thêm tiền đặt cọc. Nếu không nộp phiếu đúng hạn hoặc phiếu "
        "không hợp lệ, tiền đặt cọc không được hoàn trả. Nếu giá cao nhất vẫn bằng nhau, người mua "
        "được xác định bằng bốc thăm. Khi đến, đề nghị mang theo thông báo này và giấy tờ tùy thân."
    )
    paper.signed_by_organiser(after=wording.LETTER_CLOSING)
