"""QR codes."""

from io import BytesIO

from markupsafe import Markup
from PIL import Image, ImageDraw

from webapp import barcodes

_QUIET = 4  # modules around the code
_PIXELS = 12  # the side of one module in a PNG


def qr_code(text: str) -> Markup:
    width, runs = barcodes.qr(text)
    side = width + 2 * _QUIET
    dark = "".join(f"M{x + _QUIET} {y + _QUIET}.5h{length}" for x, y, length in runs)
    return Markup(
        f'<svg viewBox="0 0 {side} {side}" class="qr">'
        f'<path fill="#fff" d="M0 0h{side}v{side}H0z"/><path stroke="#000" d="{dark}"/></svg>'
    )


def qr_picture(text: str) -> bytes:
    """Draw a QR code as a PNG, which banking apps can read from a phone's pictures."""
    width, runs = barcodes.qr(text)
    side = width + 2 * _QUIET
    image, file = Image.new("1", (side, side), "white"), BytesIO()
    pen = ImageDraw.Draw(image)
    for x, y, length in runs:
        pen.line((x + _QUIET, y + _QUIET, x + _QUIET + length - 1, y + _QUIET), "black")
    image.resize((side * _PIXELS,) * 2).save(file, "PNG")
    return file.getvalue()
