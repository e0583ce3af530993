"""The receipt for an envelope."""

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.layout.type import Face
from webapp.documents.stationery import Stationery
from webapp.documents.wording import CHANNELS
from webapp.rules.slip_states import SlipState
from webapp.store.slips import Slip
from webapp.vietnamese.codes import grouped


def envelope_receipt(slip: Slip) -> Document:
    assert slip.signed_for_at and slip.channel, "only an envelope signed for has a receipt"
    registration = slip.registration
    paper = Stationery(slip.offering, "Giấy biên nhận phiếu tham dự {}")
    paper.letterhead(slip.signed_for_at, None if slip.at_organiser else registration.agent)
    paper.own_title()
    paper.investor(registration)
    paper.fields(("Số phiếu", grouped(slip.serial)), ("Hình thức", CHANNELS[slip.channel]))
    paper.fields(("Thời điểm nhận", wording.moment(slip.signed_for_at, exact=True)))
    paper.skip()
    paper.paragraph("Chúng tôi đã nhận của nhà đầu tư 01 (một) phong bì đựng phiếu tham dự.")
    if slip.state is SlipState.LATE:
        paper.paragraph(
            "NỘP MUỘN: phong bì đến sau thời hạn nộp phiếu và không được mở.", Face.BOLD
        )
    paper.signatures(("Người nộp", wording.SIGN), ("Người nhận", wording.SIGN))
    return paper.document(slip.serial)
