"""The site's settings."""

import hashlib
from io import BytesIO
from typing import Any

from PIL import Image, ImageOps

from webapp.actions import announcing, issuing
from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store.site import the_site

_LOGO_SIZE, _MOST_PIXELS = (240, 80), 16_000_000


def edit_site(actor: Actor, **values: Any) -> None:
    issuing.freeze_all()
    with perform(Act.EDIT_SITE, actor):
        the_site().assign(values)
        announcing.follow_site_change()


def as_logo(picture: bytes) -> bytes:
    """Redraw an uploaded picture as a small PNG, so that the logo keeps every page light."""
    try:
        with Image.open(BytesIO(picture), formats=("PNG", "JPEG")) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise Refused("Use a picture of at most 16 megapixels.", field="files")
            small = ImageOps.exif_transpose(image).convert("RGBA")
            small.thumbnail(_LOGO_SIZE)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise Refused("This is not a PNG or JPEG picture.", field="files") from None
    logo = BytesIO()
    small.quantize(128).save(logo, "PNG", optimize=True)
    return logo.getvalue()


def set_logo(actor: Actor, logo: bytes | None) -> None:
    with perform(Act.EDIT_SITE, actor):
        the_site().assign({"logo": logo, "logo_sha256": logo and hashlib.sha256(logo).hexdigest()})
