"""What the chair reads aloud as the boxes are opened."""

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.session.explanation import how_it_is_decided
from webapp.documents.stationery import Stationery
from webapp.rules.timetable import Step
from webapp.store.offerings import Offering
from webapp.store.online_bids import box_of
from webapp.store.queries.session.tallies import attendance, totals_at_opening
from webapp.store.slips import received_boxes
from webapp.vietnamese.numbers import write_number
from webapp.vietnamese.words import write_dong


def announcement(offering: Offering) -> Document:
    paper, terms = Stationery(offering, "Lời công bố khai mạc phiên {}"), offering.terms
    totals, present = totals_at_opening(offering), attendance(offering)
    registered = totals["organisation_shares"] + totals["individual_shares"]
    boxes = received_boxes(offering)
    capital, by_lot = offering.conditions.charter_capital, terms.lot_size > 1
    paper.letterhead(offering.opened_at or offering.timetable[Step.SESSION])
    paper.own_title()
    paper.paragraph("Kính thưa Quý vị đại biểu và Quý nhà đầu tư,")
    paper.paragraph(
        f"Hôm nay, {paper.site.organiser} tổ chức phiên {paper.noun} {paper.whose_goods}. Thay mặt "
        f"{paper.council}, tôi xin công bố các thông tin chủ yếu sau."
    )
    paper.heading(f"1. Thông tin về cuộc {paper.noun}")
    lines = {
        "Vốn điều lệ": capital and wording.dong(capital),
        "Số lượng chào bán": paper.shares(terms.shares_offered),
        "Số lô chào bán": by_lot and f"{write_number(terms.lots_offered)} lô",
        "Giá khởi điểm": paper.price(terms.floor),
        "Bằng chữ": write_dong(terms.floor),
        "Bước giá": wording.dong(terms.price_step),
        "Tổ chức đủ điều kiện tham dự": write_number(totals["organisations"]),
        "Cá nhân đủ điều kiện tham dự": write_number(totals["individuals"]),
        "Số lượng đăng ký mua": paper.shares(registered),
        "Số lô đăng ký mua": by_lot and f"{write_number(registered // terms.lot_size)} lô",
        "Số đại lý tham gia": offering.agent_ids and write_number(len(offering.agent_ids)),
        "Số hòm phiếu đã nhận": boxes and write_number(len(boxes)),
        "Số phong bì nộp đúng hạn": write_number(totals.get("envelopes", present.slips)),
    }
    paper.facts(((label, value) for label, value in lines.items() if value))
    paper.heading("2. Trình tự và nguyên tắc xác định kết quả")
    if boxes:
        paper.paragraph("Hội đồng kiểm tra niêm phong các hòm phiếu trước người chứng kiến.")
    if box := box_of(offering):
        paper.paragraph(f"Hòm phiếu điện tử được mở bằng {box.needed} khóa của Hội đồng.")
    keyed = "Mỗi phiếu giấy do hai người nhập độc lập. " * offering.has_slips
    paper.paragraph(f"{keyed}Phiếu bất thường do Hội đồng kết luận.")
    for _, rule in how_it_is_decided(terms):
        paper.paragraph(paper.say(rule))
    paper.heading("3. Giải đáp thắc mắc")
    paper.paragraph("Trước khi mở phiếu, Quý vị có điều gì chưa rõ xin nêu để Hội đồng giải đáp.")
    if present.failure:
        paper.failure(present.failure)
    else:
        paper.paragraph(f"Tôi xin tuyên bố khai mạc phiên {paper.noun}./.")
    return paper.document()
