"""A generated file, as every writer of a paper or a spreadsheet returns it."""

from typing import NamedTuple


class Document(NamedTuple):
    name: str
    media_type: str
    content: bytes
