"""A paper's outline as a Word file on A4, with real styles, headings and tables."""

from collections.abc import Iterable, Sequence
from functools import singledispatchmethod
from io import BytesIO
from typing import Any

import docx
from docx.enum.section import WD_SECTION
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from webapp.documents.layout import outline
from webapp.documents.layout.type import CENTRE, LEFT, RIGHT, Face
from webapp.progress import tracked
from webapp.vietnamese.numbers import write_number
from webapp.vietnamese.text import clean

_COPY = "BẢN SAO để soạn thảo, đăng tải. Bản chính là bản PDF do hệ thống phát hành."
_FONT, _MEASURE = "Times New Roman", 165  # millimetres
_ALIGN = {LEFT: Align.LEFT, CENTRE: Align.CENTER, RIGHT: Align.RIGHT}
# Each style's size in points, whether it is bold, its alignment, and the points before and after.
_STYLES = {
    "Normal": (13, False, Align.LEFT, 0, 4),
    "Body Text": (13, False, Align.JUSTIFY, 0, 4),
    "Title": (14, True, Align.CENTER, 12, 4),
    "Subtitle": (13, True, Align.CENTER, 0, 10),
    "Heading 1": (13, True, Align.LEFT, 10, 4),
    "Heading 2": (13, True, Align.JUSTIFY, 6, 4),
    "No Spacing": (11.5, False, Align.LEFT, 1, 1),  # for tables
    "Header": (13, False, Align.CENTER, 0, 0),
    "Footer": (9, False, Align.CENTER, 0, 0),
}
_FORM_SIZE = 11  # points, so that a form keeps to one page


def word_of(paper: outline.Outline) -> bytes:
    writer = _Writer(paper)
    writer.add_all(paper.blocks)
    writer.file.save(content := BytesIO())
    return content.getvalue()


def _element(name: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{name}", {qn(f"w:{key}"): value for key, value in attributes.items()})


def _set_styles(file: Any) -> None:
    for name, (size, is_bold, align, before, after) in _STYLES.items():
        style = file.styles[name]
        for inherited in (style.element.rPr, style.element.pPr):  # the theme's faces and borders
            if inherited is not None:
                style.element.remove(inherited)
        style.font.name, style.font.size, style.font.bold = _FONT, Pt(size), is_bold
        style.font.color.rgb = RGBColor(0, 0, 0)
        style.element.rPr.append(_element("lang", val="vi-VN"))
        form = style.paragraph_format
        form.alignment, form.space_before, form.space_after = align, Pt(before), Pt(after)
        form.line_spacing, form.keep_with_next, form.widow_control = 1, is_bold, True
        if name in ("Body Text", "Heading 2"):
            form.first_line_indent = Mm(10)
        if name.startswith("Heading"):
            style.element.pPr.append(_element("outlineLvl", val=str(int(name[-1]) - 1)))


class _Writer:
    def __init__(self, paper: outline.Outline) -> None:
        self.file = docx.Document()
        self.size: float | None = None  # set within a form
        self.has_ended = False  # whether the next block starts a paper of its own
        about = self.file.core_properties
        about.title, about.author, about.comments = (
            clean(paper.title),
            clean(paper.author)[:255],
            "",
        )
        _set_styles(self.file)
        self._set_page(paper)

    def _set_page(self, paper: outline.Outline) -> None:
        page = self.file.sections[0]
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.top_margin = page.bottom_margin = Mm(20)
        page.left_margin, page.right_margin = Mm(30), Mm(15)
        page.header_distance = page.footer_distance = Mm(8)
        page.different_first_page_header_footer = True
        page.first_page_header.is_linked_to_previous = False
        number = _element("fldSimple", instr="PAGE")
        page.header.paragraphs[0].paragraph_format.element.append(number)
        for footer in (page.footer, page.first_page_footer):
            self._write(
                footer.paragraphs[0], " · ".join(filter(None, [paper.mark, _COPY])), Face.BOLD
            )
        if paper.seal:
            self._write(
                page.first_page_footer.add_paragraph(style="Footer"), paper.seal[1], Face.ITALIC
            )

    def _write(self, paragraph: Any, text: str, face: Face = Face.REGULAR, size: float = 0) -> Any:
        """Add a run of text, which keeps a space at its end."""
        run = paragraph.add_run(clean(text) + " " * text.endswith(" "))
        run.bold, run.italic = face is Face.BOLD or None, face is Face.ITALIC or None
        if points := size or self.size:
            run.font.size = Pt(points)
        return run

    def _paragraph(self, style: str = "Normal", align: Align | None = None) -> Any:
        paragraph = self.file.add_paragraph(style=style)
        if align is not None:
            paragraph.alignment = align
        return paragraph

    def _table(self, widths: Sequence[float], style: str | None = None) -> Any:
        table = self.file.add_table(0, len(widths), style)
        table.autofit = False
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Mm(_MEASURE * width / sum(widths))
        return table

    def _fill(
        self, cell: Any, runs: Iterable[tuple[str, Face]], align: float, size: float = 0
    ) -> list[Any]:
        """Put each run into a cell as a paragraph of its own, and return the runs."""
        written = []
        for place, (text, face) in enumerate(runs):
            paragraph = cell.add_paragraph() if place else cell.paragraphs[0]
            paragraph.style, paragraph.alignment = "No Spacing", _ALIGN[align]
            written.append(self._write(paragraph, text, face, size))
        return written

    def _whole_row(self, table: Any, *marks: str) -> Any:
        """Add a row that no page break splits, and return its cells."""
        cells = table.add_row().cells
        properties = cells[0].paragraphs[0].paragraph_format.element.getparent().getparent()
        for mark in ("cantSplit", *marks):
            properties.get_or_add_trPr().append(_element(mark))
        return cells

    def add_all(self, blocks: Iterable[outline.Block]) -> None:
        for block in blocks:
            if self.has_ended:
                self.has_ended = False
                self.file.add_section(WD_SECTION.NEW_PAGE)
                _restart_numbers(self.file.element.body.sectPr)
            self.add(block)

    @singledispatchmethod
    def add(self, block: object) -> None:
        raise TypeError(f"no Word form of {type(block).__name__}")

    @add.register
    def _head(self, head: outline.Head) -> None:
        cells = self._whole_row(self._table([66, 99] if head.issuer else [1]))
        if head.issuer:
            issuer = [(head.issuer.upper(), Face.BOLD), ("———", Face.REGULAR)]
            self._fill(cells[0], [*issuer, (head.number, Face.REGULAR)], CENTRE, 12)
        lines = [*((line, Face.BOLD) for line in head.nation), (head.dateline, Face.ITALIC)]
        _, motto, dateline = self._fill(cells[-1], lines, CENTRE, 12)
        motto.underline, dateline.font.size = True, Pt(self.size or 13)
        cells[-1].paragraphs[-1].paragraph_format.space_before = Pt(6)

    @add.register
    def _address(self, address: outline.Address) -> None:
        left, right = self._whole_row(self._table([3, 2]))
        lines = [(line, Face.REGULAR) for line in address.lines if line]
        self._fill(left, [("Kính gửi:", Face.ITALIC), (address.name, Face.BOLD), *lines], LEFT, 13)
        beside = [(f"{label}: {value}", Face.REGULAR) for label, value in address.references]
        self._fill(right, beside, LEFT, 13)

    @add.register
    def _title(self, title: outline.Title) -> None:
        self._write(self._paragraph("Title"), title.text.upper())
        if title.subtitle:
            self._write(self._paragraph("Subtitle"), title.subtitle)

    @add.register
    def _heading(self, heading: outline.Heading) -> None:
        self._write(self._paragraph("Heading 1"), heading.text, heading.face)

    @add.register
    def _chapter(self, chapter: outline.Chapter) -> None:
        paragraph = self._paragraph("Heading 1", Align.CENTER)
        self._write(paragraph, chapter.number).add_break()
        self._write(paragraph, chapter.title)

    @add.register
    def _article(self, article: outline.Article) -> None:
        self._write(self._paragraph("Heading 2"), article.text)

    @add.register
    def _body(self, block: outline.Paragraph) -> None:
        for part in filter(str.strip, block.text.splitlines()):
            paragraph, (lead, rest) = self._paragraph("Body Text"), outline.split_lead(part)
            if lead:
                self._write(paragraph, lead, Face.BOLD)
            self._write(paragraph, rest, block.face)

    @add.register
    def _line(self, line: outline.Line) -> None:
        size = 0 if line.scale == 1 else round((self.size or 13) * line.scale)
        self._write(self._paragraph(align=_ALIGN[line.align]), line.text, line.face, size)

    @add.register
    def _fields(self, block: outline.Fields) -> None:
        paragraph = self._paragraph()
        for place, (label, value) in enumerate(block.fields, 1):
            leader = WD_TAB_LEADER.SPACES if value else WD_TAB_LEADER.DOTS
            stop = Mm(_MEASURE * place / len(block.fields))
            paragraph.paragraph_format.tab_stops.add_tab_stop(stop, WD_TAB_ALIGNMENT.LEFT, leader)
            self._write(paragraph, f"{label}: ")
            run = self._write(paragraph, value, Face.BOLD if value else Face.REGULAR)
            if place < len(block.fields) or not value:
                run.add_tab()

    @add.register
    def _facts(self, facts: outline.Facts) -> None:
        table = self._table([1, 1])
        for label, value in facts.rows:
            left, right = self._whole_row(table)
            self._fill(left, [(label, Face.REGULAR)], LEFT, 13)
            self._fill(right, [(value, Face.BOLD)], RIGHT, 13)

    @add.register
    def _tick(self, tick: outline.Tick) -> None:
        self._write(self._paragraph("Body Text"), f"{'☒' if tick.is_ticked else '☐'} {tick.text}")

    @add.register
    def _grid(self, grid: outline.Grid) -> None:
        table = self._table([(each.width or 13) + 1 for each in grid.columns], "Table Grid")
        for cell, column in zip(self._whole_row(table, "tblHeader"), grid.columns, strict=True):
            self._fill(cell, [(column.title, Face.BOLD)], CENTRE)
        rows = [(row, Face.REGULAR) for row in grid.rows] + [(grid.total, Face.BOLD)] * bool(
            grid.total
        )
        for row, face in tracked(rows, len(rows)):
            for cell, value, column in zip(self._whole_row(table), row, grid.columns, strict=True):
                self._fill(cell, _runs_of(value, face), column.align)
        self._paragraph("No Spacing")

    @add.register
    def _signatures(self, block: outline.Signatures) -> None:
        self._body(outline.Paragraph(block.after))
        for closing in self.file.paragraphs[-1:]:  # so that no page has signatures alone
            closing.paragraph_format.keep_with_next = True
        cells = self._whole_row(self._table([1] * max(len(block.signers), 2)))
        if block.copies_to:
            copies = ((f"– {each}", Face.REGULAR) for each in block.copies_to)
            self._fill(cells[0], [("Nơi nhận:", Face.BOLD), *copies], LEFT, 11)[0].italic = True
        names = [*block.names, *[""] * len(block.signers)]
        for cell, (who, how), name in zip(
            cells[-len(block.signers) :], block.signers, names, strict=False
        ):
            lines = [(line, Face.BOLD) for line in who.upper().splitlines()]
            self._fill(
                cell,
                [*lines, (f"({how})", Face.ITALIC), (name, Face.BOLD)],
                CENTRE,
                self.size or 13,
            )
            cell.paragraphs[-1].paragraph_format.space_before = Pt(block.room * 10)
            for each in cell.paragraphs:
                each.paragraph_format.keep_with_next = block.is_followed

    @add.register
    def _space(self, space: outline.Space) -> None:
        """Word's styles do the spacing."""

    @add.register
    def _end(self, end: outline.End) -> None:
        self.has_ended = True

    @add.register
    def _sheet(self, sheet: outline.Sheet) -> None:
        self.size = _FORM_SIZE
        self.add_all(sheet.blocks)
        self.size, self.has_ended = None, True


def _restart_numbers(section: Any) -> None:
    if section.find(qn("w:pgNumType")) is None:
        section.find(qn("w:pgMar")).addnext(_element("pgNumType", start="1"))


def _runs_of(cell: outline.Cell, face: Face) -> list[tuple[str, Face]]:
    if isinstance(cell, outline.Noted):
        return [(cell.text, face), *[(cell.note, Face.ITALIC)] * bool(cell.note)]
    return [(write_number(cell) if isinstance(cell, int) else cell or "", face)]
