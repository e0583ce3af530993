"""The form in which headers and labels are compared."""

import re

from webapp.vietnamese.text import fold

_CURRENCY = re.compile(
    r"(?<![a-z])(?:usd|eur|jpy|gbp|cny|krw|sgd|aud|cad|chf|hkd|thb|twd|myr)(?![a-z])|[$€£¥₩]"
    r"|\b(?:dollars?|euros?|đô la|đôla)\b",
    re.IGNORECASE,
)


def plain_words(text: str) -> str:
    """Strip accents, case and punctuation: `Số CMND/CCCD (*)` gives `so cmnd cccd`."""
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


def phrases(listed: str) -> tuple[str, ...]:
    """Split a list of phrases that is written with commas between them."""
    return tuple(listed.split(", "))


def foreign_currency(text: str) -> str:
    """Return the first foreign currency that `text` names, as it is written there, or ""."""
    found = _CURRENCY.search(text)
    return found[0] if found else ""
