"""The receipt for a deposit or a payment."""

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.layout.type import Face
from webapp.documents.stationery import Stationery
from webapp.rules.money.movements import Means, Movement
from webapp.store.money import LedgerEntry

_MEANS = {Means.CASH: "Tiền mặt", Means.TRANSFER: "Chuyển khoản"}


def money_receipt(entry: LedgerEntry) -> Document:
    assert entry.registration, "only an investor's money has a receipt"
    purpose = "tiền đặt cọc" if entry.movement is Movement.DEPOSIT else "tiền mua cổ phần"
    purpose = entry.offering.vocabulary.word(purpose)
    paper = Stationery(entry.offering, f"Giấy biên nhận {purpose}")
    paper.letterhead(entry.at, entry.agent)
    paper.own_title()
    paper.fields(("Số biên nhận", str(entry.id)))
    paper.investor(entry.registration)
    paper.money("Số tiền đã nhận", entry.amount)
    means = _MEANS[entry.means] if entry.means else ""
    paper.fields(("Thời điểm nhận", wording.moment(entry.when, exact=True)), ("Hình thức", means))
    if not entry.in_time:
        paper.skip()
        paper.paragraph(
            f"NGOÀI THỜI HẠN: khoản này không được tính là {purpose} và sẽ được hoàn trả cho nhà "
            "đầu tư.",
            Face.BOLD,
        )
    paper.signatures(("Người nộp tiền", wording.SIGN), ("Người thu tiền", wording.SIGN))
    return paper.document(entry.id)
