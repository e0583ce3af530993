"""What every writer returns."""

from typing import NamedTuple


class Document(NamedTuple):
    name: str
    media_type: str
    content: bytes
