"""QR codes."""

from io import BytesIO

import segno
from markupsafe import Markup


def qr_code(text: str) -> Markup:
    code = segno.make(text, error="m", micro=False)
    return Markup(code.svg_inline(omitsize=True, light="#fff", svgclass="qr", lineclass=None))


def qr_picture(text: str) -> bytes:
    """A PNG, which banking apps can read from a phone's pictures."""
    picture = BytesIO()
    segno.make(text, error="m", micro=False).save(picture, kind="png", scale=12)
    return picture.getvalue()
