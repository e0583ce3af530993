"""Drawing a paper's PDF from its outline."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from webapp.documents.layout import outline
from webapp.documents.layout.heads import draw_address, draw_head
from webapp.documents.layout.pages import TOP, Pages
from webapp.documents.layout.tables import Table


def pdf_of(paper: outline.Outline) -> bytes:
    pages = Pages(paper.title, paper.author, paper.mark)
    pages.seal = (paper.seal[0], paper.seal[1]) if paper.seal else None
    draw_blocks(pages, paper.blocks)
    if pages.y > TOP:
        pages.end_paper()
    return pages.pdf.content()


def draw_blocks(pages: Pages, blocks: Iterable[outline.Block]) -> None:
    for block in blocks:
        _DRAWN_BY[type(block)](pages, block)


def _by_method(name: str) -> Callable[[Pages, Any], None]:
    """Draw a block whose fields are the arguments of the method of `Pages` with this name."""
    return lambda pages, block: getattr(pages, name)(*block)


def _grid(pages: Pages, grid: outline.Grid) -> None:
    table = Table(pages, *grid.columns, row_height=grid.row_height)
    table.draw(grid.rows, grid.total, signed=grid.is_signed)


def _signatures(pages: Pages, block: outline.Signatures) -> None:
    options = block._asdict()
    pages.signatures(*options.pop("signers"), **options)


def _sheet(pages: Pages, sheet: outline.Sheet) -> None:
    pages.on_one_page(partial(draw_blocks, pages, sheet.blocks), smallest=7.5)


_DRAWN_BY: dict[type, Callable[[Pages, Any], None]] = {
    outline.Head: draw_head,
    outline.Address: draw_address,
    outline.Title: _by_method("title"),
    outline.Heading: _by_method("heading"),
    outline.Chapter: _by_method("chapter"),
    outline.Article: _by_method("article"),
    outline.Paragraph: _by_method("paragraph"),
    outline.Line: _by_method("line"),
    outline.Facts: _by_method("facts"),
    outline.Space: _by_method("skip"),
    outline.End: _by_method("end_paper"),
    outline.Fields: lambda pages, block: pages.fields(*block.fields),
    outline.Tick: lambda pages, block: pages.tick(block.text, ticked=block.is_ticked),
    outline.Grid: _grid,
    outline.Signatures: _signatures,
    outline.Sheet: _sheet,
}
