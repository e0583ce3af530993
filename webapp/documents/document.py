"""A generated file, as every writer of a paper or a spreadsheet returns it."""

from typing import NamedTuple

PDF = "application/pdf"
WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


class Document(NamedTuple):
    name: str
    media_type: str
    content: bytes
