"""Marks on A4 pages, placed in points from the top left corner.

Reportlab embeds the fonts and assembles the file. The drawing operators are written here,
because its own calls take most of the time of a paper with 25,000 rows.
"""

import zlib
from functools import cache, lru_cache

from reportlab.lib.pagesizes import A4
from reportlab.pdfbase.pdfdoc import (
    PDFArray,
    PDFDictionary,
    PDFDocument,
    PDFName,
    PDFPage,
    PDFResourceDictionary,
    PDFStream,
)

from webapp import barcodes
from webapp.documents.layout.type import GAP, Face

WIDTH, HEIGHT = A4


class _Glyphs(dict[int, str]):
    """A table for `str.translate`, from characters to one file's codes for them."""

    def __init__(self, face: Face, document: PDFDocument) -> None:
        self.font, self.document = face.font, document
        self.select = self._selecting(0)
        self.set = lru_cache(maxsize=512)(self._set)

    def _set(self, text: str, x: float, baseline: float, size: float, stretch: float) -> str:
        return (
            f"BT {self.select} {stretch:.3f} Tw {size:.2f} 0 0 {size:.2f} {x:.1f} "
            f"{HEIGHT - baseline:.1f} Tm<{text.translate(self)}>Tj ET"
        )

    def _selecting(self, subset: int) -> str:
        return f"{self.font.getSubsetInternalName(subset, self.document)} 1 Tf"

    def __missing__(self, character: int) -> str:
        [(subset, code)] = self.font.splitString(chr(character), self.document)
        glyph = code.hex()
        if subset:  # an embedded font holds 256 glyphs, and further ones go into another
            glyph = f">Tj {self._selecting(subset)}<{glyph}>Tj {self.select}<"
        self[character] = glyph
        return glyph


class Pdf:
    def __init__(self, title: str, author: str) -> None:
        self._document = PDFDocument(lang="vi")
        self._document.setTitle(title)
        self._document.setAuthor(author)
        self._document.setSubject("")
        self._document.setCreator("Hòm Phiếu")
        self._glyphs = {face: _Glyphs(face, self._document) for face in Face}
        self._marks: list[str] = []
        self.has_gap = False  # whether this page has a character that the typeface lacks
        self.is_compressed = True

    def text(
        self, text: str, x: float, baseline: float, face: Face, size: float, stretch: float = 0
    ) -> None:
        """Draw one line of text. `stretch` widens each space, in ems."""
        self.has_gap |= GAP in text
        self._marks.append(self._glyphs[face].set(text, x, baseline, size, stretch))

    def rule(self, x: float, y: float, across: float = 0, down: float = 0) -> None:
        self._marks.append(
            f".5 w {x:.1f} {HEIGHT - y:.1f} m {x + across:.1f} {HEIGHT - y - down:.1f} l S"
        )

    def dots(self, x: float, y: float, across: float) -> None:
        path = f"{x:.1f} {HEIGHT - y:.1f} m {x + across:.1f} {HEIGHT - y:.1f} l"
        self._marks.append(f"q .9 w 1 J [0 3] 0 d {path} S Q")

    def frame(self, x: float, y: float, width: float, height: float) -> None:
        self._marks.append(f".5 w {_rectangle(x, y, width, height)} S")

    def shade(self, x: float, y: float, width: float, height: float) -> None:
        self._marks.append(f"q .93 g {_rectangle(x, y, width, height)} f Q")

    def qr(self, content: str, x: float, y: float, side: float) -> None:
        """Draw a QR code. The caller leaves the quiet zone around it."""
        symbol = barcodes.qr(content)
        self._fill(symbol, x, y, side, side / symbol.width)

    def barcode(self, digits: str, x: float, y: float, width: float, height: float) -> None:
        """Draw a Code 128 barcode, which any scanner reads. The caller leaves the quiet zone."""
        self._fill(barcodes.code_128(digits), x, y, width, height)

    def _fill(self, symbol: barcodes.Symbol, x: float, y: float, width: float, row: float) -> None:
        scale = f"{width / symbol.width:.3f} 0 0 {-row:.3f} {x:.1f} {HEIGHT - y:.1f} cm"
        self._marks += f"q {scale}", *map(_run, symbol.runs), "f Q"

    def clear_page(self) -> None:
        self._marks.clear()
        self.has_gap = False

    def end_page(self) -> None:
        """Add the page to the file, compressing it at once if `is_compressed`.

        Reportlab would keep every page as plain text until the end.
        """
        content, filters = "\n".join(self._marks).encode(), []
        if self.is_compressed:
            content, filters = zlib.compress(content, 3), [PDFName("FlateDecode")]
        page = PDFPage()
        page.pagewidth, page.pageheight, page.Resources = WIDTH, HEIGHT, PDFResourceDictionary()
        page.Resources.basicFonts()
        page.Contents = PDFStream(PDFDictionary({"Filter": PDFArray(filters)}), content)
        self._document.addPage(page)
        self.clear_page()

    def content(self) -> bytes:
        return self._document.GetPDFData(None)


@cache
def _run(run: tuple[int, int, int]) -> str:
    return "{} {} {} 1 re".format(*run)


def _rectangle(x: float, y: float, width: float, height: float) -> str:
    return f"{x:.1f} {HEIGHT - y - height:.1f} {width:.1f} {height:.1f} re"
