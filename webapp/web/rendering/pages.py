"""What many views share: lists in pages, query strings and downloads."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Generic, TypeVar
from urllib.parse import urlencode

import sqlalchemy as sa
from flask import request, send_file
from werkzeug.wrappers import Response

from webapp.messages import Labelled, Refused
from webapp.store.base import every
from webapp.vietnamese.text import clean

T = TypeVar("T")
Member = TypeVar("Member", bound=Labelled)

PAGE_SIZE = 50


@dataclass(frozen=True, slots=True)
class Listing(Generic[T]):
    """One page of a list. It never counts the whole, so its cost does not grow with it."""

    items: list[T]
    number: int
    has_next: bool

    @property
    def is_whole(self) -> bool:
        return self.number == 1 and not self.has_next

    def url(self, number: int) -> str:
        return f"{request.path}?{urlencode(request.args.to_dict() | {'page': number})}"


def paginate(source: sa.Select[T] | Sequence[T]) -> Listing[T]:
    number = min(max(request.args.get("page", 1, type=int), 1), 10**6)
    start, stop = (number - 1) * PAGE_SIZE, number * PAGE_SIZE + 1
    items = (
        every(source.slice(start, stop))
        if isinstance(source, sa.Select)
        else list(source[start:stop])
    )
    return Listing(items[:PAGE_SIZE], number, len(items) > PAGE_SIZE)


def search_text() -> str:
    return clean(request.args.get("q", ""))[:200]


def chosen(choices: type[Member], name: str = "show") -> Member | None:
    """Return the enum member that the query string names, if it names one."""
    return request.args.get(name, type=choices)


def ticked_codes() -> list[int] | None:
    """Return the investor codes ticked in a list, or None for a post that came from no list."""
    if "listed" not in request.form:
        return None
    codes = [code for code in request.form.getlist("ticked", type=int) if 0 < code < 2**31]
    if not codes:
        raise Refused("Choose at least one.")
    return codes[:PAGE_SIZE]


def one_of(choices: Iterable[Labelled], name: str) -> str:
    """Build the part of a route that accepts the value of any of these enum members."""
    return f"<any({', '.join(repr(each.value) for each in choices)}):{name}>"


def download(name: str, media_type: str, content: bytes) -> Response:
    return send_file(BytesIO(content), media_type, as_attachment=True, download_name=name)


def safe_next(fallback: str) -> str:
    """Return the address in `?next=` if it is on this site, and otherwise `fallback`."""
    target = request.args.get("next", "")
    local = target.startswith("/") and not target.startswith(("//", "/\\")) and target.isprintable()
    return target if local else fallback


def here_with(**changes: object) -> str:
    """Build this list's URL at its first page, with a changed query. None removes a parameter."""
    wanted = request.args.to_dict() | {"page": None} | changes
    kept = {name: value for name, value in wanted.items() if value or value == 0}
    return f"{request.path}?{urlencode(kept)}"
