"""The sheet that gives an investor from a list the key to their private page."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import NamedTuple

from sqlalchemy.orm import joinedload

from webapp.documents import wording
from webapp.documents.batches import Batch
from webapp.documents.intake.bilingual import SignedPaper
from webapp.documents.layout.pages import MARGIN
from webapp.documents.layout.type import Face
from webapp.documents.stationery import references_of
from webapp.documents.streams import of_agent, with_code_in
from webapp.messages import Message
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.vietnamese.codes import grouped

_TITLE = "Thông báo mã bảo mật"
_QR_SIDE = 70  # points


class Keys(NamedTuple):
    by_id: Mapping[int, str]  # of a registration
    site_url: str


def key_sheets(
    offering: Offering,
    agent_id: int | None,
    codes: Collection[int],
    keys: Keys,
) -> Batch[Registration, SignedPaper]:
    query = (
        Registration.of(offering)
        .where(Registration.has_key_sheet.is_(True), of_agent(agent_id), with_code_in(codes))
        .order_by(Registration.code)
        .options(joinedload(Registration.party))
    )
    if_none = Message("Everybody in this range has a key of their own already.")
    blank = partial(SignedPaper, offering, _TITLE)
    return Batch(query, blank, partial(draw_key_sheet, keys), if_none)


def draw_key_sheet(keys: Keys, paper: SignedPaper, registration: Registration) -> None:
    """Draw an investor's key sheet, if they have one."""
    if key := keys.by_id.get(registration.id):
        name, paper.name, paper.is_bilingual = paper.name, _TITLE, registration.foreign
        paper.on_one_page(partial(_sheet, paper, registration, key, f"{keys.site_url}/status"))
        paper.name = name


def _sheet(paper: SignedPaper, registration: Registration, key: str, address: str) -> None:
    paper.letterhead(registration.offering.now(), registration.agent)
    paper.window(registration.party, *references_of(registration))
    paper.own_title()
    paper.paragraph(
        "Quý nhà đầu tư dùng mã hồ sơ và mã bảo mật dưới đây để xem tiến độ, kết quả, số tiền "
        f"phải nộp và tiền được hoàn trả tại {address}."
    )
    paper.translated(f"Your reference and key open your private page at {address}.")
    paper.skip()
    for label, code in ((wording.REFERENCE, registration.reference), ("Mã bảo mật", key)):
        paper.line(f"{paper.both(label)}: {grouped(code)}", Face.BOLD, scale=1.3)
    paper.skip()
    paper.pdf.qr(address, MARGIN, paper.y, _QR_SIDE)
    paper.y += _QR_SIDE
    paper.skip(1)
    paper.paragraph(
        "Đề nghị giữ bí mật mã này và không bỏ tờ này vào phong bì phiếu. Nếu bị mất hoặc bị lộ, "
        "nơi đăng ký sẽ cấp mã mới và mã cũ hết hiệu lực./."
    )
    paper.translated(
        "Keep the key secret, and do not put this sheet in your envelope. If it is lost, the desk "
        "replaces it."
    )
