"""Makes a row from its cells' values, with the checks that need more than one of them.

`values` has an entry for each column that the file has: None where the cell is blank. What
the headings above the row say is under `section_organisation` and `section_foreign`.
"""

from collections.abc import Mapping
from typing import Any

from webapp.imports.problems import BadCell
from webapp.imports.rows import Entry, ParticipantRow, RegistrationRow
from webapp.imports.values.identifiers import check_leading_zeros
from webapp.imports.values.investors import (
    InvestorKind,
    Nationality,
    is_foreign,
    sounds_like_organisation,
)
from webapp.imports.values.names import check_font
from webapp.messages import Message

Values = Mapping[str, Any]


def build_registration(row: int, values: Values) -> RegistrationRow:
    kind = values.get("organisation") or InvestorKind(
        bool(_said_to_be_organisation(values)), foreign=None
    )
    nationality = values.get("nationality") or Nationality("", foreign=None)
    stated = values.get("foreign")
    if stated is None and kind.foreign is None:
        stated = values.get("section_foreign")
    foreign = is_foreign(kind, nationality, stated)
    if not foreign:
        check_font(values["name"])
        _check_id_number(values)
    return RegistrationRow(
        row=row,
        name=values["name"],
        organisation=kind.organisation,
        foreign=foreign,
        nationality=nationality.country,
        id_number=values["id_number"],
        id_issued_on=values.get("id_issued_on"),
        id_issued_by=values.get("id_issued_by") or "",
        address=values.get("address") or "",
        phone=values.get("phone") or "",
        email=values.get("email") or "",
        bank_account=values.get("bank_account") or "",
        bank_name=values.get("bank_name") or "",
        securities_account=values.get("securities_account") or "",
        trading_code=values.get("trading_code") or "",
        representative=values.get("representative") or "",
        quantity=values["quantity"],
        deposit=values.get("deposit"),
        holding=values.get("holding"),
        related_holding=values.get("related_holding"),
    )


def build_participant(row: int, values: Values) -> ParticipantRow:
    if values["id_number"].isdigit() and not values.get("section_foreign"):
        check_font(values["name"])
    _check_id_number(values)
    return ParticipantRow(
        row=row,
        code=values["code"],
        name=values["name"],
        id_number=values["id_number"],
        address=values.get("address") or "",
        email=values.get("email") or "",
    )


def _said_to_be_organisation(values: Values) -> bool | None:
    return values.get("is_organisation") or values.get("section_organisation")


def _check_id_number(values: Values) -> None:
    kind = values.get("organisation")
    organisation = kind.organisation if kind else _said_to_be_organisation(values)
    if organisation is None:
        organisation = sounds_like_organisation(values["name"])
    check_leading_zeros(values["id_number"], organisation=organisation)


def build_entry(row: int, values: Values) -> Entry:
    credit, debit = _sides(values)
    return Entry(
        row=row,
        booked=values["date"],
        other=values.get("other_date"),
        clock=values.get("time"),
        credit=credit,
        debit=debit,
        charges=(values.get("fee") or 0) + (values.get("tax") or 0),
        memo=values["memo"] or "",
        reference=values.get("reference") or values["date"].document,
        balance=values.get("balance"),
        account=values.get("account") or "",
        party=(
            values.get("party_name") or "",
            values.get("party_account") or "",
            values.get("party_bank") or "",
        ),
    )


def _sides(values: Values) -> tuple[int, int]:
    """Return the row's money in and money out.

    Where a column or a mark gives the side, each keeps the sign that it is written with, since only
    the whole file shows what that sign means.
    """
    amount, debit = values["amount"], values.get("debit")
    has_both_sides = "debit" in values or "direction" in values
    has_charges = values.get("fee") or values.get("tax")
    if has_both_sides and amount is None and debit is None and not has_charges:
        raise BadCell(Message("This row has no amount. Enter it, or delete the row."), "amount")
    if not amount:
        return 0, debit or 0
    if debit:
        raise BadCell(Message("This row has money both in and out. Keep one of them."), "amount")
    if (is_incoming := values.get("direction", True)) is None:
        raise BadCell(Message("Write + for money in or - for money out."), "direction")
    if has_both_sides:
        return (amount, 0) if is_incoming else (0, amount)
    return max(amount, 0), max(-amount, 0)
