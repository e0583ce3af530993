"""A paper as a list of blocks. Its PDF, its Word file and its web page are all made from this."""

import json
import re
from collections.abc import Sequence
from typing import Any, NamedTuple, Self, get_args

from webapp.documents.layout.type import LEFT, RIGHT, Face
from webapp.vietnamese.numbers import write_number

Field = tuple[str, str]  # a label and its value
NATION = "CỘNG HÒA XÃ HỘI CHỦ NGHĨA VIỆT NAM", "Độc lập - Tự do - Hạnh phúc"
_LEAD = re.compile(r"Điều \d+\. ")


class Column(NamedTuple):
    """A table's column. Its width is in ems; columns without one share what the others leave."""

    title: str
    width: float = 0
    align: float = LEFT

    @classmethod
    def figures(cls, title: str, largest: int | None) -> Self:
        width = Face.BOLD.width(write_number(largest or 0))
        return cls(title, max(width + 0.1, 4.6), RIGHT)


class Noted(NamedTuple):
    """Text with a remark under it."""

    text: str
    note: str


Cell = str | int | Noted | None


class Head(NamedTuple):
    """The national heading with the place and date, and beside it any issuer and number."""

    dateline: str
    issuer: str = ""
    number: str = ""
    nation: Sequence[str] = NATION


class Address(NamedTuple):
    """Whom a letter is for, placed for a window envelope."""

    name: str
    lines: Sequence[str]
    references: Sequence[Field]


class Title(NamedTuple):
    text: str
    subtitle: str = ""


class Heading(NamedTuple):
    text: str
    face: Face = Face.BOLD


class Chapter(NamedTuple):
    number: str
    title: str


class Article(NamedTuple):
    """The heading of an article, which `key` names in links and between versions."""

    key: str
    text: str


class Paragraph(NamedTuple):
    text: str
    face: Face = Face.REGULAR


class Line(NamedTuple):
    """A line of text. Stored outlines carry this name, so write `outline.Line` for it."""

    text: str
    face: Face = Face.REGULAR
    align: float = LEFT
    scale: float = 1


class Fields(NamedTuple):
    """Labelled values side by side. An empty one is left to be written in."""

    fields: Sequence[Field]


class Facts(NamedTuple):
    """Labels on the left, with their values on the right."""

    rows: Sequence[Field]


class Tick(NamedTuple):
    text: str
    is_ticked: bool


class Grid(NamedTuple):
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    total: Sequence[Cell] = ()
    row_height: float = 0
    is_signed: bool = False


class Signatures(NamedTuple):
    signers: Sequence[Field]  # who signs, and how
    after: str = ""
    room: float = 5
    names: Sequence[str] = ()
    copies_to: Sequence[str] = ()
    is_followed: bool = False  # by a second row


class Space(NamedTuple):
    ems: float


class End(NamedTuple):
    """The end of one paper in a file of several. The next starts a page, and is paged afresh."""


class Sheet(NamedTuple):
    """A form, which keeps to one page of its own."""

    blocks: Sequence["Block"]


Block = (
    Head
    | Address
    | Title
    | Heading
    | Chapter
    | Article
    | Paragraph
    | Line
    | Fields
    | Facts
    | Tick
    | Grid
    | Signatures
    | Space
    | End
    | Sheet
)


class Outline(NamedTuple):
    name: str  # of its file, without the ending
    title: str
    author: str
    mark: str  # such as a draft's, at the head of every page
    seal: Sequence[str] | None  # the address at which it is checked, and a caption for that
    blocks: Sequence[Block]


def split_lead(text: str) -> tuple[str, str]:
    """Split off the `Điều 1. ` that starts a paragraph of a decision, which is set in bold."""
    lead = _LEAD.match(text)
    return (lead[0], text[lead.end() :]) if lead else ("", text)


# Stored outlines hold these names, so none may change.
_KINDS = {kind.__name__: kind for kind in (Outline, Column, Noted, *get_args(Block))}


def write_outline(outline: Outline) -> bytes:
    def plain(value: Any) -> Any:
        if isinstance(value, Face):
            return {"Face": [value.name]}
        if not isinstance(value, list | tuple):
            return value
        parts, kind = list(map(plain, value)), type(value).__name__
        return {kind: parts} if kind in _KINDS else parts

    return json.dumps(plain(outline), ensure_ascii=False, separators=(",", ":")).encode()


def read_outline(content: bytes) -> Outline:
    def typed(tagged: dict[str, list[Any]]) -> Any:
        ((kind, parts),) = tagged.items()
        return Face[parts[0]] if kind == "Face" else _KINDS[kind](*parts)

    return json.loads(content, object_hook=typed)
