"""Readers of one cell. Each gets a cell that is not blank, and raises BadCell rather than guess."""

import re
from contextlib import suppress
from datetime import MAXYEAR, date, datetime, time, timedelta

from webapp.imports.problems import BadCell
from webapp.imports.sheets import Cell, SheetRow
from webapp.imports.vocabulary import foreign_currency
from webapp.messages import Message
from webapp.vietnamese.numbers import MAX_DIGITS, read_number
from webapp.vietnamese.text import clean, fold

_GUARD = re.compile(r"""="([^"]*)"$|'((?:[=+@-]|\d).*)|=([+-][\d., ]*)$""")
_FORMULA_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:REF|VALUE|NUM|NULL|DIV/0|SPILL)!|#{2,})")
_SIGNED = re.compile(r"[-−] ?(?P<minus>.+)|\((?P<brackets>.+)\)|\+? ?(?P<plus>.+)")
_SIDED = re.compile(r"(\d[\d., ]*\d|\d) ?(CR|DR|[+−-])(?: ?VND)?", re.IGNORECASE)
_EXPONENT = re.compile(r"([1-9])[.,]([0-9]+)[Ee]\+?([0-9]{1,2})")
_HALF_SECOND = timedelta(milliseconds=500)
_NO_DECIMALS = re.compile(r"(?<=\d)[.,]00?(?=[)+−-]?(?: ?[^\W\d]{1,4}| ?₫)?$)")


def tidy(cell: Cell) -> Cell:
    """Clean a text cell, and strip what keeps Excel from evaluating it, or Excel adds to a sign."""
    if not isinstance(cell, str):
        return cell
    text = clean(cell)
    guarded = text.startswith(("=", "'")) and _GUARD.match(text)
    return "".join(guarded.groups("")).strip() if guarded else text


def shown(cell: Cell) -> str:
    """Return the cell's text, much as Excel shows it."""
    match cell:
        case str():
            return cell
        case bool():
            return str(cell).upper()
        case float():
            return f"{cell:.15g}"  # Excel's own precision, which hides a formula's rounding error
        case datetime():
            # Excel holds a time as a fraction of a day, so 16:00:00 may come as 15:59:59.999.
            rounded = cell + _HALF_SECOND if cell.year < MAXYEAR else cell
            return f"{rounded:%d/%m/%Y %H:%M:%S}"
        case date():
            return f"{cell:%d/%m/%Y}"
        case _:
            return str(cell)


def quoted(cell: Cell, most: int = 60) -> str:
    """Return the cell's text, cut short enough to stand in a message."""
    text = shown(cell)
    return text if len(text) <= most else text[: most - 1] + "…"


def texts_of(line: SheetRow) -> dict[int, str]:
    """Map each column to the line's text in it, leaving out blanks and cells merged from above."""
    own = ((at, cell) for at, cell in enumerate(line.cells) if at not in line.from_above)
    return {at: text for at, cell in own if cell != "" and (text := shown(tidy(cell)))}


def wording_of(line: SheetRow) -> str:
    return " · ".join(texts_of(line).values())


def read_text(cell: Cell) -> str:
    if isinstance(cell, date | time | timedelta):
        raise BadCell(
            Message(
                "Excel turned this text into the date or time %(value)s. Format the column as "
                "Text and type it again.",
                value=quoted(cell),
            )
        )
    text = shown(cell)
    if _FORMULA_ERROR.fullmatch(text):
        raise BadCell(
            Message("The cell shows the error %(value)s. Type the value itself.", value=text)
        )
    return text


def read_signed(cell: Cell) -> int | None:
    """Read a whole number, perhaps negative. Return None for the dash that stands for nothing."""
    text = shown(cell)
    if text.isascii() and text.isdigit() and len(text) <= MAX_DIGITS:
        return int(text)
    if not text.strip("-–— "):
        return None
    if sided := _SIDED.fullmatch(text):
        text = ("" if sided[2].upper() in ("CR", "+") else "-") + sided[1]
    if (power := _EXPONENT.fullmatch(text)) and len(power[2]) == int(power[3]):
        text = power[1] + power[2]  # every digit is there, so nothing was rounded away
    parts = _SIGNED.fullmatch(text)
    # A typed 1.234 is a fraction, whatever the same characters would mean as text.
    if parts and (isinstance(cell, str) or "." not in text):
        with suppress(ValueError):
            number = read_number(parts["plus"] or parts["minus"] or parts["brackets"])
            return number if parts["plus"] else -number
    if foreign_currency(text):
        raise BadCell(Message("“%(value)s” is not in đồng.", value=quoted(cell)))
    raise BadCell(
        Message(
            "“%(value)s” is not a whole number. Write it like 1.360.500 or 1360500.",
            value=quoted(cell),
        )
    )


def has_sign(cell: Cell) -> bool:
    """Return whether the cell is a figure that is marked as money in or out, before or after."""
    text = shown(cell)
    return bool(figure_in(cell) and (text.startswith(("+", "-", "−", "(")) or _SIDED.match(text)))


def without_decimals(cell: Cell) -> Cell:
    """Turn `137.00` into `137`. Use it only where that is known not to be a mistyped `137.000`."""
    return _NO_DECIMALS.sub("", cell) if isinstance(cell, str) else cell


def figure_in(cell: Cell) -> int | None:
    """Return the cell's whole number, or None. This is for figures that are only compared."""
    try:
        return read_signed(without_decimals(tidy(cell)))
    except BadCell:
        return None


def read_amount(cell: Cell) -> int | None:
    amount = read_signed(cell)
    if amount is not None and amount < 0:
        raise BadCell(Message("“%(value)s” is negative. Correct it.", value=quoted(cell)))
    return amount


def read_quantity(cell: Cell) -> int:
    if quantity := read_amount(cell):
        return quantity
    raise BadCell(Message("Enter a quantity above 0, or delete the row."))


def read_is_incoming(cell: Cell) -> bool:
    mark = fold(shown(cell)).removeprefix("ghi ")
    if mark in (
        "+",
        "c",
        "cr",
        "co",
        "credit",
        "thu",
        "vao",
        "tien vao",
        "tang",
        "in",
        "nhan",
        "nhan tien",
        "den",
        "chuyen den",
        "tien den",
    ):
        return True
    if mark in (
        "-",
        "d",
        "dr",
        "n",
        "no",
        "debit",
        "chi",
        "ra",
        "tien ra",
        "giam",
        "out",
        "di",
        "chuyen di",
        "tien di",
        "rut tien",
    ):
        return False
    raise BadCell(
        Message("Write + for money in or - for money out, not “%(value)s”.", value=quoted(cell))
    )
