"""An account's reconciliation with the bank, to be signed."""

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.layout.outline import Column
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import CENTRE, Face
from webapp.documents.stationery import Letterhead
from webapp.messages import Message, Refused
from webapp.store.queries.money.accounts import now_at
from webapp.store.queries.money.reconciliation import Reconciliation, open_items
from webapp.vietnamese.dates import write_date
from webapp.vietnamese.numbers import write_number
from webapp.vietnamese.words import write_dong

_MOST_LISTED = 100


def reconciliation_paper(found: Reconciliation) -> Document:
    account, figures = found.account, found.sum
    if figures is None:
        raise Refused(Message("It starts with the first statement whose closing balance is known."))
    paper = Letterhead("Bảng đối chiếu số dư tài khoản", rehearsal=account.rehearsal)
    paper.letterhead(now_at(account), account.agent)
    paper.title(paper.name, f"Đến hết ngày {write_date(figures.day)}")
    paper.fields(("Số tài khoản", account.bank_account), ("Tại", account.bank_name))
    paper.fields(("Chủ tài khoản", account.account_holder))
    paper.fields(("Đối chiếu từ ngày", write_date(figures.since)))
    *rows, last = [(wording.vietnamese(label), amount) for label, amount in figures.rows]
    largest = max(abs(amount) for _, amount in figures.rows) * 10
    Table(paper, Column("Nội dung"), Column.figures("Số tiền (đồng)", largest)).draw(rows, last)
    if figures.bank >= 0:
        paper.fields(("Số dư tại ngân hàng bằng chữ", write_dong(figures.bank)))
    for gap in (each for each in found.gaps if each.before <= figures.day):
        paper.paragraph(
            f"Thiếu sao kê giữa ngày {write_date(gap.after)} và ngày {write_date(gap.before)}."
        )
    verdict = "Số liệu trên sổ khớp đúng với số dư tại ngân hàng."
    if items := open_items(account, figures, _MOST_LISTED):
        paper.heading(
            f"Các khoản còn phải xử lý (tối đa {_MOST_LISTED} khoản mỗi loại)", Face.ITALIC
        )
        sums = Column.figures("Số tiền (đồng)", 10 * max(abs(each.amount) for each in items))
        Table(paper, Column("Ngày", 5.5, CENTRE), Column("Loại", 8), Column("Nội dung"), sums).draw(
            (write_date(day), wording.vietnamese(kind), text, amount)
            for day, kind, text, amount in items
        )
        verdict = "Số dư tại ngân hàng khớp với sổ sau khi tính các khoản còn phải xử lý nêu trên."
    if figures.difference:
        apart = write_number(figures.difference)
        verdict = f"Số liệu trên sổ còn chênh lệch {apart} đồng so với ngân hàng."
    how = "Ký, ghi rõ họ tên"
    paper.signatures(("Người lập", how), ("Người kiểm soát", how), after=verdict)
    return paper.document(f"{account.number} {figures.day}")
