"""VietQR: the text of a QR code that fills in a bank transfer."""

import re
from binascii import crc_hqx

MAX_AMOUNT = 10**13 - 1
MAX_MEMO = 25
INSTANT_CAP = 500_000_000  # at its launch in 2021, NAPAS 247 carried only sums under this


def payload(bank_bin: str, account: str, amount: int, memo: str, *, bill: str = "") -> str:
    """Build the text of a transfer's QR code. Raises ValueError if the format cannot carry it."""
    if not 0 < amount <= MAX_AMOUNT:
        raise ValueError("a VietQR amount has 1 to 13 digits")
    if len(memo) > MAX_MEMO or not memo.isascii():
        raise ValueError("a VietQR memo has at most 25 plain characters")
    if not re.fullmatch("[0-9]{6}", bank_bin) or not re.fullmatch("[0-9A-Za-z]{1,19}", account):
        raise ValueError("a VietQR names a 6-digit BIN and an account of 1 to 19 characters")
    beneficiary = _fields({0: bank_bin, 1: account})
    body = _fields(
        {
            0: "01",
            1: "12",  # for one payment
            38: _fields({0: "A000000727", 1: beneficiary, 2: "QRIBFTTA"}),
            53: "704",  # đồng
            54: str(amount),
            58: "VN",
            62: _fields({1: bill, 8: memo}),
        }
    )
    body += "6304"
    return f"{body}{crc_hqx(body.encode(), 0xFFFF):04X}"


def _fields(values: dict[int, str]) -> str:
    return "".join(f"{tag:02}{len(value):02}{value}" for tag, value in values.items() if value)
