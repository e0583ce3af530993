"""QR codes and Code 128, as dark runs for a page or a paper to draw."""

import re
from typing import Any, NamedTuple

from zxingcpp import BarcodeFormat, create_barcode

_DARK = re.compile(b"\0+")


class Symbol(NamedTuple):
    """A barcode's dark runs, measured in modules and without the quiet zone."""

    width: int
    # Each run is the column and row at which it starts, and its length.
    runs: list[tuple[int, int, int]]


def qr(text: str) -> Symbol:
    return _symbol(text, BarcodeFormat.QRCode, ec_level="M")


def code_128(text: str) -> Symbol:
    """Encode `text` as Code 128, in a symbol that is one row high."""
    return _symbol(text, BarcodeFormat.Code128, height=1)


def _symbol(text: str, kind: BarcodeFormat, height: int = 0, **options: str) -> Symbol:
    image: Any = create_barcode(text, kind, **options).to_image(add_quiet_zones=False)
    pixels, width = bytes(image), image.shape[1]
    rows = (pixels[top * width : (top + 1) * width] for top in range(height or width))
    runs = [
        (run.start(), number, len(run[0]))
        for number, row in enumerate(rows)
        for run in _DARK.finditer(row)
    ]
    return Symbol(width, runs)
