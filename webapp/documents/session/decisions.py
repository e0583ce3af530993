"""The council's decision to disqualify an investor."""

from webapp.documents import wording
from webapp.documents.layout.outline import Outline
from webapp.documents.layout.type import Face
from webapp.documents.stationery import Stationery, recipients
from webapp.store.issued_papers import IssuedPaper
from webapp.store.registrations import Exclusion


def disqualification(exclusion: Exclusion, issued: IssuedPaper) -> Outline:
    registration = exclusion.registration
    paper = Stationery(exclusion.offering, "Quyết định truất quyền tham dự").describing()
    paper.numbered_head(issued, exclusion.at)
    paper.own_title()
    paper.paragraph(f"Căn cứ Quy chế {paper.sale};", Face.ITALIC)
    paper.paragraph(f"Lúc {wording.moment(exclusion.at)}, {paper.council} quyết định:")
    paper.paragraph(f"Điều 1. Truất quyền tham dự cuộc {paper.noun} của nhà đầu tư sau:")
    paper.investor(registration)
    paper.fields(("Lý do", exclusion.reason))
    paper.paragraph(
        f"Điều 2. Phiếu tham dự của nhà đầu tư không được xét. Tiền đặt cọc "
        f"{wording.dong(registration.deposit_due * registration.eligible)} không được hoàn trả."
    )
    paper.signatures(
        (f"Thay mặt\n{paper.council}", wording.SIGN),
        after="Điều 3. Quyết định này có hiệu lực kể từ thời điểm nêu trên./.",
        copies_to=recipients("Như Điều 1"),
    )
    return paper.outline(registration.code)
