"""ID numbers and the QR on an ID card. Identifiers are always text: leading zeros matter."""

import re
from datetime import date
from typing import NamedTuple

from stdnum.vn import mst

from webapp.vietnamese.codes import read_code
from webapp.vietnamese.text import clean, fold


def id_key(id_number: str) -> str:
    """Reduce an ID to its letters and digits, which all its spellings have in common."""
    if id_number.isascii() and id_number.isalnum():
        return id_number.upper()
    return re.sub(r"[^0-9a-z]", "", fold(id_number)).upper()


def is_personal_id(id_number: str) -> bool:
    """Return whether an ID has the form of a citizen's CMND, CCCD or passport.

    A CMND has 9 or 12 digits, a CCCD has 12, and a passport has letters and then digits.
    """
    return bool(re.fullmatch(r"\d{9}|\d{12}|[A-Z]{1,2}\d{6,9}", id_key(id_number)))


def is_enterprise_code(id_number: str) -> bool:
    """Return whether an ID is a valid enterprise (tax) code.

    Older and foreign registrations have other forms, so a False is only worth a warning.
    """
    return bool(mst.is_valid(id_key(id_number)))


def is_securities_account(account: str) -> bool:
    """Return whether an account has the form of a securities account, like `001C123456`.

    The form is unconfirmed, so a False is only worth a warning.
    """
    return bool(re.fullmatch(r"[0-9A-Z]{3}[A-Z][0-9A-Z]{6}", id_key(account)))


class IdCard(NamedTuple):
    id_number: str
    name: str
    address: str
    issued_on: date
    former_id: str = ""  # the CMND that it replaced

    @property
    def issued_by(self) -> str:
        """The issuing office. The QR does not say, but all cards of a period name the same one."""
        if self.issued_on >= date(2024, 7, 1):
            return "Bộ Công an"
        return "Cục Cảnh sát quản lý hành chính về trật tự xã hội"


def read_id_card(scanned: str) -> IdCard:
    """Read `id|old id|name|birth|sex|address|issue`, and ignore later fields. Raises ValueError."""
    id_number, former, name, _, _, address, issued, *_ = map(clean, scanned.strip("* ").split("|"))
    id_number = read_code(id_number)
    if not (re.fullmatch("[0-9]{12}", id_number) and re.fullmatch("[0-9]{8}", issued) and name):
        raise ValueError("not the QR of an ID card")
    day = date(*map(int, (issued[4:], issued[2:4], issued[:2])))
    return IdCard(id_number, name, address, day, id_key(former))
