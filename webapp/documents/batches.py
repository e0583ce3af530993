"""A paper for each of many investors: one PDF, or a ZIP of several that a printer can spool."""

import gc
from collections.abc import Callable
from io import BytesIO
from itertools import islice
from typing import TypeVar
from zipfile import ZIP_DEFLATED, ZipFile

import sqlalchemy as sa

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.stationery import Stationery
from webapp.documents.streams import each_of, size_of
from webapp.messages import Message, Refused
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount, StoredOutcome
from webapp.store.slips import Slip

Item = TypeVar("Item", Slip, StoredOutcome, FinalAccount, Registration)
Paper = TypeVar("Paper", bound=Stationery)


def batch(
    query: sa.Select[Item],
    blank: Callable[[], Paper],
    draw: Callable[[Paper, Item], None],
    per_file: int | None,
    if_none: Message,
) -> Document:
    """Draw a paper for each item of `query`, as one PDF or a ZIP of PDFs of `per_file` papers.

    `query` must be in the order of investor codes: each PDF in a ZIP is named for its first and
    last code.
    """
    if not (total := size_of(query)):
        raise Refused(if_none)
    items, paper = each_of(query, total), blank()
    if not per_file or total <= per_file:
        for item in items:
            draw(paper, item)
        return paper.document()
    with ZipFile(archive := BytesIO(), "w", ZIP_DEFLATED, compresslevel=2) as files:
        for _ in range(0, total, per_file):
            part, codes = blank(), []
            gc.collect()  # reference cycles keep the previous PDF in memory
            part.pdf.is_compressed = False  # the ZIP packs what pages repeat far better
            for item in islice(items, per_file):
                draw(part, item)
                codes.append((item if isinstance(item, Registration) else item.registration).code)
            name, _, content = part.document(f"{codes[0]:06} {codes[-1]:06}")
            files.writestr(name, content)
    return Document(wording.file_name(paper.name, "zip"), "application/zip", archive.getvalue())
