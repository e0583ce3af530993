"""A refund batch's file for the bank."""

from collections.abc import Iterator
from itertools import starmap
from typing import NamedTuple

import sqlalchemy as sa

from webapp.documents.document import Document
from webapp.documents.spreadsheets import XLSX_TYPE, Format, Sheet
from webapp.documents.streams import rows_of
from webapp.documents.wording import file_name
from webapp.documents.workbook import Workbook
from webapp.messages import Refused
from webapp.rules.money.bank_templates import MAY_BE_PRINTED, Content
from webapp.rules.money.movements import REFUND_MEMO, STOPPED, RefundState
from webapp.store.bank_templates import BankTemplate
from webapp.store.money import Refund, RefundBatch
from webapp.store.queries.money.bank_templates import bank_key
from webapp.store.registrations import Registration
from webapp.vietnamese.identifiers import id_key
from webapp.vietnamese.text import fold


class _Transfer(NamedTuple):
    name: str
    bank_account: str
    bank_name: str
    amount: int
    reference: str
    bank_code: str | None

    @property
    def plain_name(self) -> str:
        return fold(self.name).upper()

    @property
    def memo(self) -> str:
        return f"{REFUND_MEMO} {self.reference}"


def _transfers(batch: RefundBatch) -> Iterator[tuple[int, _Transfer]]:
    """Number the batch's transfers, without those that were stopped before it was paid."""
    left_out = STOPPED if batch.awaits_payment else [RefundState.CANCELLED]
    query = (
        sa.select(Refund.name, Refund.bank_account, Refund.bank_name, Refund.amount)
        .add_columns(Registration.reference, Refund.bank_code)
        .join_from(Refund, Registration)
        .where(Refund.batch_id == batch.id, Refund.state.not_in(left_out))
        .order_by(Refund.id)
    )
    return enumerate(map(_Transfer._make, rows_of(query)), 1)


def _title(batch: RefundBatch) -> str:
    return f"Hoàn tiền đợt {batch.number}"


def refund_transfers(batch: RefundBatch, format: Format) -> Document:
    """Write a refund batch's transfers as a spreadsheet for the bank.

    Every download has the same bytes, until a transfer is cancelled and so left out.
    """
    headers = ["STT", "Tên người hưởng", "Tên không dấu", "Số tài khoản", "Ngân hàng"]
    headers += ["Số tiền", "Nội dung", "Mã ngân hàng (BIN)"]
    rows = (
        (
            number,
            it.name,
            it.plain_name,
            it.bank_account,
            it.bank_name,
            it.amount,
            it.memo,
            it.bank_code,
        )
        for number, it in _transfers(batch)
    )
    rehearsal = batch.offering.rehearsal
    return Sheet(_title(batch), headers, rows, rehearsal, made_at=batch.made_at).written(format)


def first_occupied_row(template: BankTemplate, book: Workbook) -> int | None:
    """Find the first row from the template's `first_row` that a transfer would write over."""
    places = {each.place for each in template.columns if each.content not in MAY_BE_PRINTED}
    rows = book.texts[template.sheet].items()
    return min(
        (at for at, row in rows if at >= template.first_row and places & {*row}), default=None
    )


def refunds_in_template(batch: RefundBatch, template: BankTemplate) -> Document:
    """Fill a batch into the bank's own template, whose table must name all its banks."""
    book, table = Workbook(template.content), template.table
    paying = id_key((batch.agent or batch.offering).bank_account)
    occupied = first_occupied_row(template, book)

    def row(number: int, transfer: _Transfer) -> dict[int, str | int]:
        if template.first_row + number - 1 == occupied:
            raise Refused(
                "The template has room for only %(most)s transfers, since its row %(row)s is not "
                "empty. Delete that row or move it down, and upload the template again.",
                most=number - 1,
                row=str(occupied),
            )
        bank = bank_key(transfer.bank_name, transfer.bank_code)
        values: dict[Content, str | int] = {
            Content.NUMBER: number,
            Content.ACCOUNT: id_key(transfer.bank_account),
            Content.NAME: transfer.name,
            Content.PLAIN_NAME: transfer.plain_name,
            Content.BANK_AS_GIVEN: transfer.bank_name,
            Content.AMOUNT: transfer.amount,
            Content.MEMO: transfer.memo,
            Content.PAYING_ACCOUNT: paying,
            **{each: table[bank, each] for each in template.from_the_table},
        }
        return {each.place: values.get(each.content, each.constant) for each in template.columns}

    content = book.filled(template.sheet, template.first_row, starmap(row, _transfers(batch)))
    title = f"{_title(batch)} theo mẫu ngân hàng"
    return Document(
        file_name(title, "xlsx", rehearsal=batch.offering.rehearsal), XLSX_TYPE, content
    )
