"""The form in which headers and labels are compared."""

import re

from webapp.vietnamese.text import fold


def plain_words(text: str) -> str:
    """Without accents, case or punctuation: `Số CMND/CCCD (*)` gives `so cmnd cccd`."""
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


def phrases(listed: str) -> tuple[str, ...]:
    """A list of phrases in plain words, written with commas between them."""
    return tuple(listed.split(", "))
