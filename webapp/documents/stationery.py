"""What an offering's papers have in common: heads, addresses, particulars and payment details."""

from collections.abc import Sequence
from datetime import datetime
from typing import Self

from reportlab.lib.units import mm

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.layout.heads import draw_address, draw_head
from webapp.documents.layout.outline import Address, Field, Head, Outline
from webapp.documents.layout.pages import MARGIN, MEASURE, TOP, Pages
from webapp.documents.layout.type import CENTRE, Face
from webapp.rules.particulars import Particulars
from webapp.rules.recount import Failure
from webapp.rules.terms import SaleKind
from webapp.store.issued_papers import IssuedPaper
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money.bills import Bill
from webapp.store.registrations import Registration
from webapp.store.site import Agent, the_site
from webapp.vietnamese.codes import grouped
from webapp.vietnamese.dates import write_date
from webapp.vietnamese.numbers import write_number
from webapp.vietnamese.words import write_dong, write_words

_REHEARSAL = "DIỄN TẬP – KHÔNG CÓ GIÁ TRỊ GIAO DỊCH"
_NO_DAY = "ngày …… tháng …… năm ………"
_QR_SIDE = 30 * mm


class Letterhead(Pages):
    """A paper of the organiser or an agent, which need not concern one offering."""

    def __init__(self, name: str, *, rehearsal: bool) -> None:
        self.name, self.site = name, the_site()
        super().__init__(name, self.site.organiser, _REHEARSAL if rehearsal else "")

    def document(self, detail: object = "") -> Document:
        """Finish the PDF and return it. `detail`, such as a serial, is added to the file's name."""
        if self.y > TOP:
            self.end_paper()
        name = wording.file_name(f"{self.name} {detail}", "pdf")
        return Document(name, "application/pdf", self.pdf.content())

    def describing(self) -> Self:
        """Have this paper noted as an outline, from which its files are made later."""
        self.blocks, self.draws = [], False
        return self

    def outline(self, detail: object = "") -> Outline:
        return self.as_outline(wording.file_name(f"{self.name} {detail}", "").rstrip("."))

    def form_head(self, indent: float = 0) -> None:
        """Draw the national heading with a blank place and date, for an investor to fill in."""
        draw_head(self, Head(f"……………, {_NO_DAY}"), indent)

    def letterhead(self, at: datetime | None, agent: Agent | None = None, number: str = "") -> None:
        """Draw the issuer's name and the national heading. With no time, the date is left blank."""
        day = wording.long_date(at) if at else _NO_DAY
        dateline = f"{(agent and agent.place) or self.site.place}, {day}"
        issuer = agent.name if agent else self.site.organiser
        draw_head(self, Head(dateline, issuer, number and f"Số: {number}"))


class Stationery(Letterhead):
    def __init__(self, offering: Offering, title: str) -> None:
        """Start a paper. `{}` in the title stands for the method's noun, such as `đấu giá`."""
        self.offering, self.terms = offering, offering.terms
        self.noun = wording.NOUNS[self.terms.method]
        if self.terms.kind is SaleKind.AGREEMENT:
            self.noun = "bán thỏa thuận"
        self.council = wording.COUNCILS[self.terms.method]
        if self.terms.is_fixed:
            self.noun, self.council = "chào bán", "Hội đồng phân bổ"
        # `word` rewords a sentence for what is sold. Never give it one that holds a user's text.
        self.word = offering.vocabulary._replace(method=None).word
        self.goods = self.word("cổ phần")
        self.unit = (
            "lô" if self.terms.lot_size > 1 else self.goods
        )  # what a slip's quantities count
        self.price_unit = f"đồng/{'lô' if self.terms.shares_priced > 1 else self.goods}"
        self.sale = f"{self.noun} {self.goods} của {offering.company}"
        super().__init__(self.titled(title), rehearsal=offering.rehearsal)

    def numbered_head(self, issued: IssuedPaper | None, at: datetime) -> None:
        """Draw the letterhead with an issued paper's number and date, and set its look-up QR.

        A draft, or any other paper that has no number, is dated `at` instead.
        """
        if issued is None:
            self.letterhead(at)
            return
        self.letterhead(issued.issued_at, number=issued.number)
        self.seal_as(issued)

    def numbered_or_draft(self, issued: IssuedPaper | None) -> None:
        """Draw an issued paper's head, or mark the paper as a draft with no number or date."""
        if issued:
            self.numbered_head(issued, issued.issued_at)
        else:
            self.add_mark("DỰ THẢO")
            self.letterhead(None, number="……")

    def begin_decision(self, about: str, *citing: str) -> None:
        self.title("Quyết định", about)
        self.line(self.site.organiser.upper(), Face.BOLD, CENTRE)
        self.cite_the_law(*citing)
        self.paragraph(f"Theo đề nghị của Ban tổ chức cuộc {self.noun}.", Face.ITALIC)
        self.line("QUYẾT ĐỊNH:", Face.BOLD, CENTRE)

    def seal_as(self, issued: IssuedPaper) -> None:
        where = f"{issued.site_url}/papers"
        caption = f"Mã tra cứu: {grouped(issued.code)}. Kiểm tra hiệu lực của văn bản tại {where}"
        self.seal = f"{where}/{issued.code}", caption

    def titled(self, title: str) -> str:
        return self.word(title).format(self.noun)

    @property
    def whose_goods(self) -> str:
        offering = self.offering
        if offering.issuer_sells:
            return f"{self.goods} do {offering.company} phát hành"
        return f"{self.goods} của {offering.owner} tại {offering.company}"

    def say(self, value: object) -> str:
        return wording.vietnamese(value, self.offering.vocabulary)

    def shares(self, count: int) -> str:
        return f"{write_number(count)} {self.goods}"

    def price(self, amount: int | None) -> str:
        return "Không có" if amount is None else f"{write_number(amount)} {self.price_unit}"

    def own_title(self) -> None:
        of_shares = f"{self.goods.capitalize()} của {self.offering.company}"
        self.title(self.name, of_shares if self.noun in self.name else f"Cuộc {self.sale}")

    def state_version(self, *, is_current: bool) -> None:
        """Print which version of the result this is, and mark it if it is no longer current.

        Nothing is printed for a first version that is still current.
        """
        version = self.offering.version
        if not is_current:
            self.add_mark(f"BẢN {version} – HẾT HIỆU LỰC")
            self.line("BẢN NÀY ĐÃ HẾT HIỆU LỰC SAU RÀ SOÁT", Face.BOLD, CENTRE, scale=1.15)
            self.skip(0.4)
        if version > 1:
            standing = ", là bản hiện hành" * is_current
            self.line(
                f"Bản số {version}{standing}; thay thế bản số {version - 1}.", Face.BOLD, CENTRE
            )
            self.skip(0.4)

    def addressed_to(self, whom: str) -> None:
        self.line(f"Kính gửi: {whom}", align=CENTRE)
        self.skip(0.4)

    def window(self, party: Party, *references: Field) -> None:
        phone = party.phone and f"Điện thoại: {party.phone}"
        draw_address(self, Address(party.name, (party.address, phone), references))

    def identity(self, who: Particulars | Party) -> None:
        self.fields((wording.INVESTOR_NAME, who.name))
        self.fields((wording.ID_NUMBER, who.id_number))
        issued_on = write_date(who.id_issued_on) if who.id_issued_on else ""
        self.fields(("Ngày cấp", issued_on), ("Nơi cấp", who.id_issued_by))
        self.fields(("Địa chỉ", who.address))

    def bank_account(self, who: Particulars | Party) -> None:
        self.fields(("Số tài khoản", who.bank_account), ("Mở tại", who.bank_name))

    def investor(self, registration: Registration) -> None:
        """Print the investor's name, ID number, code and reference, as receipts show them."""
        self.fields((wording.INVESTOR_NAME, registration.party.name))
        self.fields((wording.ID_NUMBER, registration.party.id_number))
        self.fields(*references_of(registration))

    def agent(self, agent: Agent) -> None:
        """Print an agent's name, with any code and contract."""
        self.fields(("Đại lý", agent.name), *[("Mã đại lý", agent.code or "")] * bool(agent.code))
        if contract := self.offering.contract_of(agent):
            self.fields(("Hợp đồng đại lý", f"số {contract.number} {wording.moment(contract.day)}"))

    def quantity(self, lots: int | None, *, in_words: bool = False) -> None:
        lot_size = self.terms.lot_size
        counts = {f"Số lượng lô {self.goods} đăng ký mua": (1, "lô")} if lot_size > 1 else {}
        counts[f"Số {self.goods} đăng ký mua"] = lot_size, self.goods
        for label, (times, unit) in counts.items():
            figures = f"{write_number(lots * times)} {unit}" if lots else ""
            words = f"{write_words(lots * times)} {unit}".capitalize() if lots else ""
            self.fields((label, figures), *[("Bằng chữ", words)] * in_words)

    def money(self, label: str, amount: int | None) -> None:
        self.fields((label, "" if amount is None else wording.dong(amount)))
        self.fields(("Bằng chữ", "" if amount is None else write_dong(amount)))

    def failure(self, why: Failure | None) -> None:
        if why:
            reason = self.say(why)
            self.paragraph(f"Cuộc {self.noun} không thành công. Lý do: {reason}.", Face.BOLD)

    def how_to_pay(self, heading: str, bill: Bill) -> None:
        self.skip(0.3)
        self.keep(_QR_SIDE + self.size * 3)
        self.pdf.rule(MARGIN, self.y, MEASURE)
        self.skip()
        width, foot = MEASURE, self.y
        if bill.qr:
            x, width = MARGIN + MEASURE - _QR_SIDE, MEASURE - _QR_SIDE - 6 * mm
            self.pdf.qr(bill.qr, x, self.y + 4, _QR_SIDE)
            caption = Face.ITALIC.wrap("Quét mã VietQR", MEASURE)
            self.place(caption, self.y + _QR_SIDE + 11, 9, x, _QR_SIDE, CENTRE)
            foot += _QR_SIDE + 24
        payee = bill.payee
        self.fields((heading, wording.dong(bill.amount)), width=width)
        self.fields(("Bằng chữ", write_dong(bill.amount)), width=width)
        self.fields(("Đơn vị thụ hưởng", payee.account_holder), width=width)
        self.fields(("Số tài khoản", payee.bank_account), ("Tại", payee.bank_name), width=width)
        self.fields(("Nội dung chuyển khoản", bill.memo), width=width)
        if bill.deadline:
            self.fields(("Hạn nộp", wording.moment(bill.deadline)), width=width)
        if not bill.is_instant:
            self.line(
                "Số tiền vượt hạn mức chuyển tiền nhanh. Đề nghị chuyển khoản thường trong giờ làm "
                "việc của ngân hàng, để tiền đến tài khoản trước hạn nộp.",
                Face.ITALIC,
            )
        self.y = max(self.y, foot)
        self.skip(0.3)

    def signed_by_organiser(self, after: str = "", to: Sequence[str] = ("Như trên",)) -> None:
        profile = self.offering.profile
        signer = (profile.signer_title or "Đại diện\nBan tổ chức", wording.SIGN_AND_SEAL)
        copies_to = recipients(*to) if to else ()
        self.signatures(signer, after=after, names=[profile.signer], copies_to=copies_to)

    def cite_the_law(self, *more: str) -> None:
        """Print the offering's legal basis, and then `more`, one instrument a line."""
        for instrument in filter(None, [*self.offering.legal_basis.splitlines(), *more]):
            cited = instrument.lstrip("-– ").removeprefix("Căn cứ ").rstrip(".;, ")
            self.paragraph(f"Căn cứ {cited};", Face.ITALIC)


def recipients(*others: str) -> list[str]:
    return [*(f"{each};" for each in others), "Lưu: VT."]


def references_of(registration: Registration) -> list[Field]:
    code = [(wording.INVESTOR_CODE, str(registration.code))] if registration.code else []
    return [*code, (wording.REFERENCE, grouped(registration.reference))]
