"""Marks on A4 pages, placed in points from the top left corner.

Reportlab embeds the fonts and assembles the file. The drawing operators are written here,
because its own calls take most of the time of a paper with 25,000 rows.
"""

import re
import zlib
from itertools import accumulate

import segno
from reportlab.graphics.barcode.code128 import Code128
from reportlab.lib.pagesizes import A4
from reportlab.pdfbase.pdfdoc import (
    PDFDictionary,
    PDFDocument,
    PDFName,
    PDFPage,
    PDFResourceDictionary,
    PDFStream,
)

from webapp.documents.layout.type import GAP, Face

WIDTH, HEIGHT = A4
_DARK_MODULES = re.compile(b"\x01+")


class _Glyphs(dict[int, str]):
    """A table for `str.translate`, from characters to one file's codes for them."""

    def __init__(self, face: Face, document: PDFDocument) -> None:
        self.font, self.document = face.font, document
        self.select = self._selecting(0)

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
        self.has_gap = False  # on this page

    def text(
        self, text: str, x: float, baseline: float, face: Face, size: float, stretch: float = 0
    ) -> None:
        """`stretch` widens each space, in ems."""
        glyphs = self._glyphs[face]
        self.has_gap |= GAP in text
        self._marks.append(
            f"BT {glyphs.select} {stretch:.3f} Tw {size:.2f} 0 0 {size:.2f} {x:.1f} "
            f"{HEIGHT - baseline:.1f} Tm<{text.translate(glyphs)}>Tj ET"
        )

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
        """The caller leaves the quiet zone around it."""
        # Any mask is valid, and choosing the best one takes ten times as long as encoding.
        rows = segno.make_qr(content, error="m", mask=2).matrix
        module = side / len(rows)
        self._marks.append(f"q {module:.3f} 0 0 {-module:.3f} {x:.1f} {HEIGHT - y:.1f} cm")
        self._marks.extend(
            f"{run.start()} {number} {len(run[0])} 1 re"
            for number, row in enumerate(rows)
            for run in _DARK_MODULES.finditer(row)
        )
        self._marks.append("f Q")

    def barcode(self, digits: str, x: float, y: float, width: float, height: float) -> None:
        """Code 128, which any scanner reads. The caller leaves the quiet zone."""
        code = Code128(digits)
        code.validate()
        code.encode()
        runs = code.decompose()  # a letter for each width: capitals are bars, the others spaces
        widths = [ord(run.lower()) - ord("a") + 1 for run in runs]
        self._marks.append(
            f"q {width / sum(widths):.3f} 0 0 {-height:.1f} {x:.1f} {HEIGHT - y:.1f} cm"
        )
        self._marks.extend(
            f"{end - wide} 0 {wide} 1 re"
            for run, wide, end in zip(runs, widths, accumulate(widths), strict=True)
            if run.isupper()
        )
        self._marks.append("f Q")

    def clear_page(self) -> None:
        self._marks.clear()
        self.has_gap = False

    def end_page(self) -> None:
        """Compress it now: reportlab would keep every page as plain text until the end."""
        content = zlib.compress("\n".join(self._marks).encode(), 3)
        page = PDFPage()
        page.pagewidth, page.pageheight, page.Resources = WIDTH, HEIGHT, PDFResourceDictionary()
        page.Resources.basicFonts()
        page.Contents = PDFStream(PDFDictionary({"Filter": PDFName("FlateDecode")}), content)
        self._document.addPage(page)
        self.clear_page()

    def content(self) -> bytes:
        return self._document.GetPDFData(None)


def _rectangle(x: float, y: float, width: float, height: float) -> str:
    return f"{x:.1f} {HEIGHT - y - height:.1f} {width:.1f} {height:.1f} re"
