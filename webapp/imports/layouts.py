"""The kinds of table that users bring, and the columns of each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from webapp.imports import builders, columns
from webapp.imports.columns import Column
from webapp.messages import N_, Labelled

__all__ = ["LAYOUTS", "Column", "Kind", "Layout"]


class Kind(Labelled):
    REGISTRATIONS = "registrations", N_("Registration list")
    PARTICIPANTS = "participants", N_("List of earlier participants")
    STATEMENT = "statement", N_("Bank statement")


@dataclass(frozen=True, eq=False)
class Layout:
    columns: tuple[Column, ...]
    build: Callable[[int, builders.Values], Any]
    # The columns by which data is told from totals and footers:
    anchor: str  # the column that every data row fills, and no total does
    figures: tuple[str, ...]  # what a total adds up
    subject: str  # whom or what the row is about
    wraps: tuple[str, ...]  # the columns whose text may go on in the next row


LAYOUTS = {
    Kind.REGISTRATIONS: Layout(
        (
            columns.NAME,
            columns.ORGANISATION,
            columns.IS_ORGANISATION,
            columns.NATIONALITY,
            columns.FOREIGN,
            columns.ID_NUMBER,
            columns.ID_ISSUED_ON,
            columns.ID_ISSUED_BY,
            columns.ADDRESS,
            columns.PHONE,
            columns.EMAIL,
            columns.BANK_ACCOUNT,
            columns.BANK_NAME,
            columns.SECURITIES_ACCOUNT,
            columns.TRADING_CODE,
            columns.REPRESENTATIVE,
            columns.QUANTITY,
            columns.DEPOSIT,
            columns.HOLDING,
            columns.RELATED_HOLDING,
            columns.CURRENCY,
            columns.STATUS,
        ),
        builders.build_registration,
        anchor="id_number",
        figures=("quantity", "deposit"),
        subject="name",
        wraps=("address", "id_issued_by", "bank_name"),
    ),
    Kind.PARTICIPANTS: Layout(
        (
            columns.CODE,
            columns.NAME,
            columns.ID_NUMBER,
            columns.ADDRESS,
            columns.EMAIL,
            columns.STATUS,
        ),
        builders.build_participant,
        anchor="id_number",
        figures=(),
        subject="name",
        wraps=("address",),
    ),
    Kind.STATEMENT: Layout(
        (
            columns.DATE,
            columns.TIME,
            columns.REFERENCE,
            columns.DEBIT,
            columns.AMOUNT,
            columns.DIRECTION,
            columns.BALANCE,
            columns.MEMO,
            columns.OTHER_DATE,
            columns.FEE,
            columns.TAX,
            columns.ACCOUNT,
            columns.PARTY_NAME,
            columns.PARTY_ACCOUNT,
            columns.PARTY_BANK,
            columns.CURRENCY,
            columns.STATUS,
        ),
        builders.build_entry,
        anchor="date",
        figures=("amount", "debit"),
        subject="memo",
        wraps=("memo", "reference", "party_name", "party_bank"),
    ),
}
