"""What calamine does not tell of an xls file: errors, number formats and what is hidden.

A library that does tell takes several times as long, so the few records are picked out here.
"""

import io
import struct
from collections import defaultdict
from collections.abc import Iterator

import olefile

from webapp.imports import limits
from webapp.imports.formats.number_formats import Display, display_of
from webapp.imports.sheets import SheetAppearance

Shown = dict[int, dict[int, str]]  # by row from 0 and column, the text that stands for a value

_BOF, _SHEET, _FORMAT, _STYLE = 0x809, 0x85, 0x41E, 0xE0
_ROW, _COLUMNS, _NUMBER, _SHORT, _SHORTS = 0x208, 0x7D, 0x203, 0x27E, 0xBD
_FORMULA, _TRUTH_OR_ERROR = 0x06, 0x205
_WANTED = {_BOF, _SHEET, _FORMAT, _STYLE, _ROW, _COLUMNS, _FORMULA, _TRUTH_OR_ERROR}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def is_encrypted(content: bytes) -> bool:
    """Return whether the file is an xlsx with a password, which is kept in an xls's container."""
    return olefile.OleFileIO(io.BytesIO(content)).exists("EncryptedPackage")


def examine(content: bytes) -> list[tuple[SheetAppearance, Shown]]:
    """List each sheet's looks and displayed texts, in the workbook's order.

    The list is empty for a file older than Excel 97.
    """
    container = olefile.OleFileIO(io.BytesIO(content))
    if not container.exists("Workbook"):
        return []
    sheets: dict[int, tuple[SheetAppearance, Shown]] = {}
    formats: dict[int, Display | None] = {}
    displays: list[Display | None] = []
    shown: Shown = defaultdict(dict)
    looks, wanted = SheetAppearance(), set(_WANTED)
    for at, kind, data in _records(container.openstream("Workbook").read(), wanted):
        first = int.from_bytes(data[:2], "little")
        if kind == _SHEET:
            sheets[int.from_bytes(data[:4], "little")] = SheetAppearance(), defaultdict(dict)
        elif kind == _BOF:
            looks, shown = sheets.get(at, (looks, shown))
        elif kind == _FORMAT:
            code = data[5:].decode("utf-16-le" if data[4] & 1 else "latin-1", "replace")
            formats[first] = display_of(code)
        elif kind == _STYLE:
            displays.append(formats.get(int.from_bytes(data[2:4], "little")))
            wanted.update([_NUMBER, _SHORT, _SHORTS] if displays[-1] else [])
        elif kind == _ROW:
            looks.hidden_rows.update([first + 1] if data[12] & 0x20 else [])
        elif kind == _COLUMNS:
            last = min(int.from_bytes(data[2:4], "little"), limits.MAX_COLUMNS)
            looks.hidden_columns.update(range(first, last + 1) if data[8] & 1 else [])
        else:
            for column, text in _texts(kind, data, displays):
                shown[first][column] = text
    return list(sheets.values())


def _records(stream: bytes, wanted: set[int]) -> Iterator[tuple[int, int, bytes]]:
    at, head = 0, struct.Struct("<HH").unpack_from
    while at + 4 <= len(stream):
        kind, size = head(stream, at)
        if kind in wanted:
            yield at, kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _texts(kind: int, data: bytes, displays: list[Display | None]) -> Iterator[tuple[int, str]]:
    first, style = struct.unpack_from("<HH", data, 2)
    numbers: list[tuple[int, float]] = []
    if kind == _TRUTH_OR_ERROR:
        if data[7]:
            yield first, _ERRORS.get(data[6], "#N/A")
    elif kind == _FORMULA and data[12:14] == b"\xff\xff":
        if data[6] == 2:
            yield first, _ERRORS.get(data[8], "#N/A")
    elif kind in (_NUMBER, _FORMULA):
        numbers = [(style, struct.unpack_from("<d", data, 6)[0])]
    else:
        packed = struct.iter_unpack("<Hi", data[4:] if kind == _SHORT else data[4:-2])
        numbers = [(style, _unpacked(short)) for style, short in packed]
    for column, (style, number) in enumerate(numbers, first):
        if style < len(displays) and (display := displays[style]) and (text := display(number)):
            yield column, text


def _unpacked(short: int) -> float:
    """Decode an RK number: 30 bits of an integer or of a float's start, perhaps in hundredths."""
    number = short >> 2 if short & 2 else struct.unpack("<d", struct.pack("<ii", 0, short & -4))[0]
    return number / 100 if short & 1 else number
