"""Email addresses and telephone numbers."""

import re

import phonenumbers

_DIALLED = re.compile(r"\(?\+?[0-9 ().-]+")
_WORD = r"[\w!#$%&'*+/=?^`{|}~-]+"
_EMAIL = re.compile(rf"{_WORD}(\.{_WORD})*@[a-z0-9-]+(\.[a-z0-9-]+)+", re.ASCII | re.IGNORECASE)


def is_email(text: str) -> bool:
    """Return whether `text` is an email address.

    `=?` is refused: it starts an encoded word, which mail software would decode into another
    address.
    """
    return bool(_EMAIL.fullmatch(text)) and "=?" not in text and len(text) <= 254


def is_phone(text: str) -> bool:
    """Return whether `text` could be a telephone number.

    The test is loose, since a number may be newer than the library, or foreign without its +.
    """
    digits = sum(map(str.isdecimal, text))
    return (8 <= digits <= 20 and bool(_DIALLED.fullmatch(text))) or is_known_phone(text)


def is_known_phone(text: str) -> bool:
    try:
        return phonenumbers.is_valid_number(phonenumbers.parse(text, "VN"))
    except phonenumbers.NumberParseException:
        return False
