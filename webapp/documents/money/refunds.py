"""A refund batch's file for the bank."""

import sqlalchemy as sa

from webapp.documents.document import Document
from webapp.documents.spreadsheets import Format, Sheet
from webapp.documents.streams import rows_of
from webapp.rules.money.movements import REFUND_MEMO, RefundState
from webapp.store.money import Refund, RefundBatch
from webapp.store.registrations import Registration
from webapp.vietnamese.text import fold


def refund_transfers(batch: RefundBatch, format: Format) -> Document:
    """Write a refund batch's transfers as a spreadsheet for the bank.

    Every download has the same bytes, until a transfer is cancelled and so left out.
    """
    transfers = (
        sa.select(Refund.name, Refund.bank_account, Refund.bank_name, Refund.amount)
        .add_columns(Registration.reference, Refund.bank_code)
        .join_from(Refund, Registration)
        .where(Refund.batch_id == batch.id, Refund.state != RefundState.CANCELLED)
        .order_by(Refund.id)
    )
    headers = ["STT", "Tên người hưởng", "Tên không dấu", "Số tài khoản", "Ngân hàng"]
    rows = (
        (number, name, fold(name).upper(), *transfer, f"{REFUND_MEMO} {reference}", code)
        for number, (name, *transfer, reference, code) in enumerate(rows_of(transfers), 1)
    )
    title, rehearsal = f"Hoàn tiền đợt {batch.number}", batch.offering.rehearsal
    headers += ["Số tiền", "Nội dung", "Mã ngân hàng (BIN)"]
    return Sheet(title, headers, rows, rehearsal, made_at=batch.made_at).written(format)
