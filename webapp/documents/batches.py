"""A paper for each of many investors: one PDF, or a ZIP of several that a printer can spool."""

import gc
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from typing import Any, Generic, TypeVar
from zipfile import ZIP_DEFLATED, ZipFile

import sqlalchemy as sa

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.stationery import Stationery
from webapp.documents.streams import each_of, size_of
from webapp.messages import Message, Refused
from webapp.progress import off_the_loop
from webapp.store.base import every
from webapp.store.bulk import batches
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount, StoredOutcome
from webapp.store.slips import Slip
from webapp.subprocesses import run_in_subprocess, run_on_all_cores

Item = TypeVar("Item", Slip, StoredOutcome, FinalAccount, Registration)
Paper = TypeVar("Paper", bound=Stationery)


@dataclass
class Batch(Generic[Item, Paper]):
    """A paper for each item of `query`, which must be in the order of investor codes."""

    query: sa.Select[Item]
    blank: Callable[[], Paper]
    draw: Callable[[Paper, Item], None]
    if_none: Message

    def codes(self) -> list[int]:
        query = self.query.with_only_columns(Registration.code, maintain_column_froms=True)
        return [code or 0 for code in every(query)]

    def pdf(self, detail: str = "", *, is_compressed: bool = True) -> Document:
        if not (total := size_of(self.query)):
            raise Refused(self.if_none)
        paper = self.blank()
        paper.pdf.is_compressed = is_compressed
        for item in each_of(self.query, total):
            self.draw(paper, item)
        return paper.document(detail)


Select = Callable[[Collection[int]], Batch[Any, Any]]  # gives the batch for some investor codes


def in_files(select: Select, codes: range, per_file: int | None) -> Iterator[Document]:
    """Yield one PDF, or else the first of several PDFs and then a ZIP of them all.

    Each PDF in a ZIP has `per_file` papers, and is named for its first and last code.
    """
    whole = select(codes)
    if not per_file or len(found := whole.codes()) <= per_file:
        yield run_in_subprocess(_one_pdf, select, codes)
        return
    parts = [partial(_part, select, each[0], each[-1]) for each in batches(found, per_file)]
    with ZipFile(archive := BytesIO(), "w", ZIP_DEFLATED, compresslevel=2) as files:
        for part in filter(None, run_on_all_cores(parts)):
            if not files.namelist():
                yield part
            off_the_loop(partial(files.writestr, part.name, part.content))
    name = wording.file_name(whole.blank().name, "zip")
    yield Document(name, "application/zip", archive.getvalue())


def _one_pdf(select: Select, codes: range) -> Document:
    return select(codes).pdf()


def _part(select: Select, first: int, last: int) -> Document | None:
    gc.collect()  # reference cycles keep the previous PDF in memory
    batch = select(range(first, last + 1))
    if not size_of(batch.query):  # as when these slips have been handed in meanwhile
        return None
    # The ZIP packs what pages repeat far better.
    return batch.pdf(f"{first:06} {last:06}", is_compressed=False)
