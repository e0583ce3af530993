"""A paper that an investor signs. For a foreigner, English stands beside the Vietnamese."""

from typing import Any

from webapp.documents.layout.outline import Field
from webapp.documents.layout.pages import MEASURE
from webapp.documents.layout.type import CENTRE, Face
from webapp.documents.stationery import Stationery
from webapp.rules.terms import Method
from webapp.store.offerings import Declaration, Offering

_SALES = {Method.PUBLIC: "auction", Method.LOT: "offering", Method.NEGOTIATED: "negotiated sale"}
_ENGLISH = {
    # Titles
    "Đơn đăng ký tham gia {noun}": "Application to take part in the {sale}",
    "Đơn đề nghị sửa đổi đăng ký tham gia {noun}": "Request to amend a registration",
    "Đơn đề nghị hủy đăng ký tham gia {noun}": "Request to cancel a registration",
    "Đơn đề nghị cấp lại phiếu tham dự {noun}": "Request for a new bid slip",
    "Đơn đề nghị đổi tài khoản nhận hoàn tiền": "Request to change the refund account",
    "Giấy ủy quyền": "Power of attorney",
    "Giấy biên nhận đăng ký": "Receipt for a registration",
    "Phiếu tham dự {noun}": "Bid slip",
    "Phiếu tham dự {noun} lần hai": "Second bid slip",
    # Particulars
    "Kính gửi": "To",
    "Tên tổ chức hoặc cá nhân": "Name",
    "Số ĐKKD/CMND/CCCD/Hộ chiếu": "Registration or passport no.",
    "CMND/CCCD/Hộ chiếu": "ID or passport",
    "Số ĐKKD": "Registration no.",
    "Ngày cấp": "Issued on",
    "Nơi cấp": "Issued by",
    "Địa chỉ": "Address",
    "Điện thoại": "Telephone",
    "Quốc tịch": "Nationality",
    "Mã hồ sơ": "Reference",
    "Mã bảo mật": "Key",
    "Mã số nhà đầu tư": "Investor code",
    "Mã số giao dịch": "Trading code",
    "Số phiếu": "Serial",
    "Số tài khoản": "Account no.",
    "Mở tại": "Held at",
    "Tại": "At",
    "Số tài khoản chứng khoán": "Securities account",
    "Mở tại công ty chứng khoán": "Held at",
    "Đăng ký tại": "Registered at",
    "Chuyển hồ sơ đến": "Move the registration to",
    "Đã nộp tại": "Paid at",
    "Mức đặt cọc": "Rate of deposit",
    "Nơi cấp phiếu đóng dấu treo": "The issuing desk's stamp",
    "Người đại diện": "Representative",
    "Người được ủy quyền": "Proxy",
    "Người ủy quyền": "Principal",
    "Tổ chức nhận ủy thác": "Intermediary",
    "Ông (Bà)": "Mr or Ms",
    "ỦY QUYỀN CHO": "APPOINTS",
    # The registration and the bid
    "Số lượng lô {goods} đăng ký mua": "Lots registered",
    "Số {goods} đăng ký mua": "Quantity registered",
    "Ngày nộp đơn đăng ký": "Applied on",
    "Lý do hủy đăng ký": "Reason",
    "Lý do": "Reason",
    "Tài khoản mới": "New account no.",
    "Giá khởi điểm 1 {goods}": "Reserve price for one",
    "Giá khởi điểm cả lô": "Reserve price of the lot",
    "Thời gian tổ chức {noun}": "Time of the session",
    "Hạn nộp phiếu trực tiếp": "Hand the slip in by",
    "STT lệnh": "No.",
    "Mức giá đặt mua bằng số": "Price in figures",
    "Mức giá đặt mua bằng chữ": "Price in Vietnamese words",
    "Số {goods} đặt mua": "Quantity",
    "Số lô đặt mua": "Lots",
    "Tổng số": "Total",
    "Phiếu đã cấp bị rách nát, tẩy xóa (nộp kèm theo đơn này)": "Damaged (attached)",
    "Phiếu đã cấp bị mất": "Lost",
    "Nhãn phong bì: cắt rời và dán lên phong bì": "Cut off and stick on the envelope",
    # Money
    "Bằng chữ": "In words",
    "Tổng số tiền đặt cọc": "Deposit",
    "Tổng số tiền đặt cọc đã nộp": "Deposit paid",
    "Số tiền đã đặt cọc": "Deposit paid",
    "Tiền đặt cọc cần nộp": "Deposit to pay",
    "Đơn vị thụ hưởng": "Payee",
    "Nội dung chuyển khoản": "Transfer memo",
    "Hạn nộp": "Deadline",
    # Signatures
    "Tổ chức, cá nhân làm đơn": "Applicant",
    "Tổ chức, cá nhân tham gia\n{noun}": "Bidder",
    "Xác nhận của tổ chức\ncung ứng dịch vụ thanh toán": "Confirmed by the bank",
    "Xác nhận của UBND phường, xã\nhoặc cơ quan có thẩm quyền": "Certified by the authority",
    "Phần dành cho nơi nhận đơn": "For the desk",
    "Xác nhận đã nhận đơn vào lúc": "Received at",
    "Đại diện nơi nhận đơn": "For the desk",
    "Ký, ghi họ tên": "Signature and full name",
    "Ký, ghi họ tên, đóng dấu": "Signature, name and seal",
    "Ký, ghi họ tên, đóng dấu nếu có": "Signature, name and any seal",
    "Đối với nhà đầu tư nước ngoài": "For a foreign investor",
    "Trường hợp người ủy quyền là cá nhân": "If the principal is an individual",
}


class SignedPaper(Stationery):
    def __init__(self, offering: Offering, title: str) -> None:
        super().__init__(offering, title)
        self.is_bilingual = False  # set for each sheet before it is drawn
        self._english = {
            label.format(noun=self.noun, goods=self.goods): english.format(
                sale=_SALES[self.terms.method]
            )
            for label, english in _ENGLISH.items()
        }

    def english(self, label: str) -> str:
        return self._english.get(label, "") if self.is_bilingual else ""

    def both(self, label: str, between: str = " / ") -> str:
        """Return the Vietnamese label, followed by its English if the sheet is bilingual."""
        return between.join(filter(None, [label, self.english(label)]))

    def translated(self, english: str) -> None:
        """Print the English of the sentence above, if the sheet is bilingual."""
        if self.is_bilingual:
            self.line(english, Face.ITALIC, scale=0.9)

    def title(self, text: str, subtitle: str = "") -> None:
        super().title(text, subtitle)
        if english := self.english(text):
            self.skip(-0.6)
            self.line(english, Face.ITALIC, CENTRE)

    def addressed_to(self, whom: str) -> None:
        self.line(f"{self.both('Kính gửi')}: {whom}", align=CENTRE)
        self.skip(0.4)

    def fields(self, *fields: Field, width: float = MEASURE) -> None:
        super().fields(*((self.both(label), value) for label, value in fields), width=width)

    def tick(self, text: str, *, ticked: bool) -> None:
        super().tick(self.both(text), ticked=ticked)

    def signatures(self, *signers: Field, **options: Any) -> None:
        worded = ((self.both(who, "\n"), self.both(how)) for who, how in signers)
        super().signatures(*worded, **options)

    def declaration(self, which: Declaration, usual: str, english: str) -> None:
        """Print the organiser's own wording of a declaration, or else the `usual` one.

        Only the usual wording has an English translation.
        """
        own = self.offering.declarations.get(which)
        self.skip(0.3)
        self.paragraph(own or usual)
        self.translated("The declaration above is worded by the regulation." if own else english)
