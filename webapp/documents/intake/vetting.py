"""The letter that gives the vetting council's decision."""

from functools import partial

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.intake.invitees import how_to_register
from webapp.documents.layout.type import Face
from webapp.documents.stationery import Stationery
from webapp.documents.wording import LETTER_CLOSING
from webapp.store.vetting import Dossier, DossierState
from webapp.vietnamese.codes import grouped


def vetting_letter(dossier: Dossier) -> Document:
    paper = Stationery(dossier.offering, "Thông báo kết quả thẩm định hồ sơ")
    paper.on_one_page(partial(_vetting_letter, paper, dossier))
    return paper.document(dossier.reference)


def _vetting_letter(paper: Stationery, dossier: Dossier) -> None:
    reference = grouped(dossier.reference)
    paper.letterhead(dossier.decided_at or paper.offering.now())
    paper.window(dossier.party, (wording.REFERENCE, reference))
    paper.own_title()
    paper.paragraph(
        f"Về hồ sơ năng lực của Quý nhà đầu tư nộp lúc {wording.moment(dossier.received_at)}, "
        "chúng tôi xin thông báo:"
    )
    if dossier.state is DossierState.APPROVED:
        paper.paragraph(f"Quý nhà đầu tư đủ điều kiện tham gia {paper.noun}.", Face.BOLD)
        paper.paragraph(dossier.reasons)
        how_to_register(paper, f"mã hồ sơ {reference}")
    elif dossier.state is DossierState.REFUSED:
        paper.paragraph(f"Quý nhà đầu tư không đủ điều kiện tham gia {paper.noun}.", Face.BOLD)
        paper.paragraph(f"Lý do: {dossier.reasons}")
    elif dossier.state is DossierState.SUPPLEMENT:
        due = wording.moment(dossier.deadline)
        paper.paragraph(f"Đề nghị Quý nhà đầu tư bổ sung hồ sơ chậm nhất {due}.", Face.BOLD)
        paper.paragraph(f"Nội dung cần bổ sung: {dossier.supplement_wanted}")
    else:
        paper.paragraph("Hồ sơ đã được tiếp nhận và đang được thẩm định.", Face.BOLD)
    paper.signatures(("Đại diện Hội đồng thẩm định", wording.SIGN), after=LETTER_CLOSING)
