"""SWIFT MT940 statements, laid out as a sheet so that they are proved like any other.

Each row has the number of its line in the file, as far as there is room.
"""

import io
import logging
import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

import mt940

from webapp.imports import limits
from webapp.imports.formats.encoding import TextFile
from webapp.imports.problems import BadFile
from webapp.imports.sheets import Cell, Sheet
from webapp.messages import Message

_HEADER = [
    *("Ngày hạch toán", "Ngày hiệu lực", "Số tham chiếu"),
    *("Ghi nợ", "Ghi có", "Nội dung", "Số dư"),
]
_STATEMENT = re.compile(r"(?:^|(?<=\{4:)):20:", re.MULTILINE)
_CLOSING = re.compile(r"^:62[FM]?:.*", re.MULTILINE)
_DAMAGED = Message(
    "The MT940 statement that starts here is damaged or cut short. Download it again from the bank."
)
_Row = tuple[int, list[Cell]]  # with the number of its line

logging.getLogger("mt940").setLevel(logging.CRITICAL)  # it would log the text of a damaged line


class Statement(mt940.tags.Statement):
    """The library's tag 61, without its cuts of long amounts and references.

    The library finds a tag's processors by the name of its class.
    """

    pattern = mt940.tags.Statement.pattern.replace("{1,15}", "+").replace("{0,16}", "*")


def swift_sheet(file: TextFile) -> Sheet:
    text = file.open().read()
    if text.count("\n") > limits.MAX_ROWS:
        raise BadFile(limits.TOO_MANY_ROWS)
    grid: list[list[Cell]] = []
    for number, cells in _rows(text):
        grid += [[]] * (number - 1 - len(grid))
        grid.append(cells)
    return Sheet("", lambda: grid)


def _rows(text: str) -> list[_Row]:
    before, *blocks = _STATEMENT.split(text)
    rows: list[_Row] = []
    days: list[date] = []
    start = before.count("\n") + 1
    for block in blocks:
        try:
            rows += _rows_of(f":20:{block}", start, days)
        except (ArithmeticError, LookupError, RuntimeError, StopIteration, TypeError, ValueError):
            raise BadFile(_DAMAGED, start) from None
        start += block.count("\n")
    rows[0][1].insert(0, f"Từ ngày {min(days)} đến ngày {max(days)}")
    return rows


def _rows_of(block: str, start: int, days: list[date]) -> list[_Row]:
    """Lay out one statement, whose first line has the number `start`. Add its days to `days`."""
    block = block[: next(_CLOSING.finditer(block)).end()]  # what follows is about no transaction
    parsed = mt940.parse(
        io.StringIO(block),
        processors={"post_transaction_details": []},  # it reads German banks' codes in a memo
        tags={Statement.id: Statement()},
        options=mt940.Options.all(),
    )
    opening, closing = (_balance(parsed.data, end) for end in ("opening", "closing"))
    days += [opening.date, closing.date]
    lines = list(enumerate(block.split("\n"), start))
    numbers = [number for number, line in lines if line.startswith(":61:")]
    moves = list(_moves([each.data for each in parsed], opening.amount.amount))
    if moves:  # so that the sum of each statement is checked, also in a file of several
        moves[-1][-1] = _figure(closing.amount.amount)
    return [
        (start, ["Loại tiền", opening.amount.currency]),
        (start, ["Số tài khoản", parsed.data["account_identification"]]),
        (start, [*_HEADER]),
        (start, ["Số dư đầu kỳ", _figure(opening.amount.amount)]),
        *zip(numbers, moves, strict=True),
        (lines[-1][0], ["Số dư cuối kỳ", _figure(closing.amount.amount)]),
    ]


def _balance(data: dict[str, Any], end: str) -> Any:
    return next(
        data[key]
        for kind in ("final_", "intermediate_", "")
        if (key := f"{kind}{end}_balance") in data
    )


def _moves(transactions: list[dict[str, Any]], balance: Decimal) -> Iterator[list[Cell]]:
    for each in transactions:
        balance += (amount := each["amount"].amount)
        ours = (each.get("customer_reference") or "").removeprefix("NONREF")
        words = each.get("transaction_details"), each.get("extra_details")
        yield [
            str(each.get("entry_date") or each["date"]),
            str(each["date"]),
            each.get("bank_reference") or ours,
            _figure(-amount) if amount < 0 else "",
            _figure(amount) if amount >= 0 else "",
            " ".join(filter(None, words)) or ours,
            _figure(balance),
        ]


def _figure(amount: Decimal) -> str:
    """Write a signed sum. A fraction keeps two decimals, so that it is refused as one."""
    return f"{amount:+.0f}" if amount == amount.to_integral() else f"{amount:+.2f}"
