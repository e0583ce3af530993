"""What a file's rows become. `row` is the number that Excel shows; absent text is empty."""

import datetime
from typing import NamedTuple

from webapp.imports.values.dates import Moment


class RegistrationRow(NamedTuple):
    row: int
    name: str
    organisation: bool
    foreign: bool
    nationality: str
    id_number: str
    id_issued_on: datetime.date | None
    id_issued_by: str
    address: str
    phone: str
    email: str
    bank_account: str
    bank_name: str
    securities_account: str
    trading_code: str
    representative: str
    quantity: int
    deposit: int | None
    holding: int | None = None
    related_holding: int | None = None


class ParticipantRow(NamedTuple):
    row: int
    code: str
    name: str
    id_number: str
    address: str
    email: str


class StatementRow(NamedTuple):
    """A line of money in, or of money out if it is in `Statement.debits`. `amount` is positive."""

    row: int
    date: datetime.date
    time: datetime.time | None
    amount: int
    memo: str
    reference: str
    balance: int | None


class Entry(NamedTuple):
    """A statement's row as it is written, before the file as a whole says what that means."""

    row: int
    booked: Moment
    other: Moment | None
    clock: datetime.time | None
    credit: int  # this and the next are negative in a reversal, once the signs are settled
    debit: int
    charges: int  # the sum of the fee and tax columns
    memo: str
    reference: str
    balance: int | None
    account: str
    party: tuple[str, str, str]  # the name, account and bank of the sender, or the recipient


Row = RegistrationRow | ParticipantRow | StatementRow
