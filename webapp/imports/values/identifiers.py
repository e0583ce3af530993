"""IDs, accounts and contacts, which Excel damages by taking them for numbers."""

import re

from webapp.imports.problems import BadCell
from webapp.imports.sheets import Cell
from webapp.imports.values.cells import quoted, read_text
from webapp.messages import Message
from webapp.vietnamese.contacts import is_email, is_phone
from webapp.vietnamese.identifiers import (
    id_key,
    is_enterprise_code,
    is_personal_id,
    is_securities_account,
)

_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+E\+?|E\+)\d+", re.IGNORECASE)
_ROUNDED = re.compile(r"\d{6}0{6,}")  # 1.23457E+11, once it is read back from a CSV file
_DRESSED_AS_AMOUNT = re.compile(r"[1-9]\d{0,2}(?:,\d{3}){2,}(?:\.0+)?|\d+[.,]00?")


def read_reference(cell: Cell) -> str:
    """Read a code that must keep all its digits, refusing one in scientific notation."""
    if isinstance(cell, str) and cell.isdigit():
        return cell
    text = read_text(cell)
    if _SCIENTIFIC.fullmatch(text):
        raise _turned_into_number(text)
    return text


def read_id_number(cell: Cell) -> str:
    text = read_reference(cell)
    if _DRESSED_AS_AMOUNT.fullmatch(text):
        raise _turned_into_number(text)
    if not isinstance(cell, str) and (not text.isdigit() or _ROUNDED.fullmatch(text)):
        raise _turned_into_number(text)
    if not text.isdigit() and (
        not re.search(r"\d", text) or sum(map(str.isalpha, text.split())) > 2
    ):
        raise BadCell(
            Message("“%(value)s” is not an ID number. Enter the number.", value=quoted(text))
        )
    return text


def read_account(cell: Cell) -> str:
    text = read_reference(cell)
    # Accounts have no fixed length, so nothing shows whether a number cell once began with 0.
    if not isinstance(cell, str) or _DRESSED_AS_AMOUNT.fullmatch(text):
        raise _turned_into_number(text)
    if looks_like_securities_account(text):
        raise BadCell(Message("%(value)s is a securities account, not a bank account.", value=text))
    if re.fullmatch(r"[1-9]\d{0,3}", text):
        raise _lost_zeros(text)
    return text


def read_party_account(cell: Cell) -> str:
    """Read the other party's account. A ledger has short account codes there, which are ignored."""
    return read_account(cell) if len(id_key(read_text(cell))) > 4 else ""


def looks_like_securities_account(text: str) -> bool:
    """Return whether text looks like a securities account, perhaps with a sub-account's number."""
    key = "" if text.isdigit() else id_key(text)
    return len(key) <= 12 and is_securities_account(key[:10]) and bool(re.search(r"\d{4}", key))


def read_phone(cell: Cell) -> str:
    text = read_reference(cell)
    if re.fullmatch(r"[35789]\d{8}|2\d{9}", text):  # a mobile or a fixed line, less its 0
        raise _lost_zeros(text)
    if not is_phone(text):
        raise BadCell(Message("“%(value)s” is not a telephone number.", value=quoted(text)))
    return text


def read_email(cell: Cell) -> str:
    if not is_email(text := read_text(cell)):
        raise BadCell(Message("“%(value)s” is not an email address.", value=quoted(text)))
    return text


def check_leading_zeros(id_number: str, *, organisation: bool) -> None:
    """Raise BadCell if an ID seems to have lost its leading zeros.

    Vietnamese IDs have fixed lengths, so one that lost its zeros is too short.
    """
    if not re.fullmatch(r"[1-9][0-9]{0,11}", id_number):
        return
    if organisation:
        lost = len(id_number) == 9 or is_enterprise_code("0" + id_number)
    else:
        lost = not is_personal_id(id_number)
    if lost:
        raise _lost_zeros(id_number, key="id_number")


def _turned_into_number(text: str) -> BadCell:
    return BadCell(
        Message(
            "Excel stored this as the number %(value)s, so digits or leading zeros may be lost. "
            "Format the column as Text and enter it again from the original.",
            value=quoted(text),
        )
    )


def _lost_zeros(text: str, key: str = "") -> BadCell:
    return BadCell(
        Message(
            "%(value)s is too short: it seems to have lost its leading zeros. Format the column "
            "as Text and enter it again in full.",
            value=text,
        ),
        key,
    )
