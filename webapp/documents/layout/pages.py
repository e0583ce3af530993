"""Text that flows down the page, and on to the next."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property

from reportlab.lib.units import mm

from webapp.documents.layout import outline
from webapp.documents.layout.outline import Field
from webapp.documents.layout.pdf import HEIGHT, WIDTH, Pdf
from webapp.documents.layout.type import CENTRE, GAP, LEFT, RIGHT, Face, Run, TypesetLine, wrap_runs

MARGIN, TOP, BOTTOM = 30 * mm, 20 * mm, HEIGHT - 20 * mm
_SECOND_ROW = 15  # ems, for a row of signatures with titles and names of two lines
MEASURE = WIDTH - MARGIN - 15 * mm
LEADING = 1.25
BODY_SIZE = 13.0  # points, as official papers have it
_TITLE_SIZE = 14
_INDENT = 2  # ems
_FIELD_GAP = 8


class _Overflow(Exception):
    """A paper that should keep to one page has reached its foot."""


class Pages:
    """One paper, or a batch of them. `y` is where the next thing goes.

    If `blocks` is a list, what is drawn is noted in it, for the paper's outline. Without `draws`
    it is only noted, which is quick.
    """

    def __init__(self, title: str, author: str, mark: str = "") -> None:
        self._title, self._author = title, author
        self.blocks: list[outline.Block] | None = None
        self.draws = True
        self.y, self.size = TOP, BODY_SIZE
        self._mark = mark
        self.seal: tuple[str, str] | None = None  # a QR's content and caption, for a first page
        self._number = 1
        self._may_turn = True

    @cached_property
    def pdf(self) -> Pdf:
        return Pdf(self._title, self._author)

    def takes(self, block: outline.Block) -> bool:
        """Note a block if an outline is kept, and tell whether to draw it."""
        if self.blocks is not None:
            self.blocks.append(block)
        return self.draws

    def as_outline(self, name: str) -> outline.Outline:
        return outline.Outline(
            name, self._title, self._author, self._mark, self.seal, self.blocks or []
        )

    def add_mark(self, mark: str) -> None:
        """Add a text, such as a draft warning, to the banner at the head of every page."""
        if mark not in self._mark:
            self._mark = " · ".join(filter(None, [self._mark, mark]))

    def keep(self, height: float) -> None:
        """Start a new page unless `height` points are left on this one."""
        if self.y + height > BOTTOM:
            self.turn()

    def turn(self) -> None:
        if not self._may_turn:
            raise _Overflow
        self._end_page()
        self._number += 1

    def end_paper(self) -> None:
        if self.takes(outline.End()):
            self._end_page()
        self._number, self.size = 1, BODY_SIZE

    def _end_page(self) -> None:
        if self._mark:
            self.pdf.shade(MARGIN, 5 * mm, MEASURE, 16)
            self.place(Face.BOLD.wrap(self._mark, MEASURE), 5 * mm + 2, 10, align=CENTRE)
        beside = 17 * mm if self.seal and self._number == 1 else 0
        if self.seal and beside:
            self.pdf.qr(self.seal[0], MARGIN, BOTTOM + 1 * mm, 14 * mm)
            runs = [(self.seal[1], Face.ITALIC)]
            self.squeeze(runs, MARGIN + beside, BOTTOM + 2 * mm, MEASURE - 40 * mm, 8 * mm, LEFT)
        if self.pdf.has_gap:
            note = f"{GAP}: ký tự không in được; xem nguyên văn trên hệ thống hoặc trong hồ sơ gốc."
            self.place(Face.ITALIC.wrap(note, MEASURE), BOTTOM + (-2 if beside else 5) * mm, 9)
        if self._number > 1:
            number = Face.REGULAR.wrap(str(self._number), MEASURE)
            self.place(number, 12 * mm, BODY_SIZE, align=CENTRE)
        self.pdf.end_page()
        self.y = TOP

    def on_one_page(
        self, draw: Callable[[], None], largest: float = BODY_SIZE, smallest: float = 9
    ) -> None:
        """Draw a whole slip or form with `draw`, in smaller type if that saves a second page."""
        if (before := self.blocks) is not None:
            assert not self.draws, "a form in an outline is drawn from that outline"
            self.blocks = []
            draw()
            self.blocks = [*before, outline.Sheet(self.blocks)]
            return None
        self._may_turn, self.size = False, largest
        while self.size >= smallest:
            with suppress(_Overflow):
                draw()
                self._may_turn = True
                return self.end_paper()
            self.pdf.clear_page()
            self.y, self.size = TOP, self.size - 0.75
        self._may_turn, self.size = True, largest
        draw()
        return self.end_paper()

    def place(
        self,
        lines: Sequence[TypesetLine],
        top: float,
        size: float,
        x: float = MARGIN,
        width: float = MEASURE,
        align: float = LEFT,
    ) -> None:
        """Draw lines at a fixed position, without moving `y`."""
        baseline = top + size * 0.95
        for text, face, ems in lines:
            if text:
                self.pdf.text(text, x + (width - ems * size) * align, baseline, face, size)
            baseline += size * LEADING

    def squeeze(
        self, runs: list[Run], x: float, top: float, width: float, height: float, align: float
    ) -> float:
        """Draw text in a fixed box, shrinking the type until it fits. Return the y of its foot."""
        size = self.size
        while len(lines := wrap_runs(runs, width / size, align)) * size * LEADING > height:
            size *= 0.95
        self.place(lines, top, size, x, width, align)
        return top + len(lines) * size * LEADING

    def skip(self, ems: float = 0.5) -> None:
        if self.takes(outline.Space(ems)):
            self._skip(ems)

    def _skip(self, ems: float = 0.5) -> None:
        self.y += ems * self.size

    def line(
        self, text: str, face: Face = Face.REGULAR, align: float = LEFT, scale: float = 1
    ) -> None:
        if self.takes(outline.Line(text, face, align, scale)):
            self._line(text, face, align, scale)

    def _line(self, text: str, face: Face, align: float = LEFT, scale: float = 1) -> None:
        size = self.size * scale
        for line in wrap_runs([(text, face)], MEASURE / size, align):
            self.keep(size * LEADING)
            self.place([line], self.y, size, align=align)
            self.y += size * LEADING
        self._skip(0.3)

    def title(self, text: str, subtitle: str = "") -> None:
        if not self.takes(outline.Title(text, subtitle)):
            return
        self._skip()
        self._line(text.upper(), Face.BOLD, CENTRE, scale=min(7 / 6, _TITLE_SIZE / self.size))
        if subtitle:
            self._line(subtitle, Face.BOLD, CENTRE)
        self._skip()

    def heading(self, text: str, face: Face = Face.BOLD) -> None:
        if self.takes(outline.Heading(text, face)):
            self._skip()
            self.keep(self.size * 7)
            self._line(text, face)

    def chapter(self, number: str, title: str) -> None:
        if self.takes(outline.Chapter(number, title)):
            self._skip()
            self.keep(self.size * 10)
            for text in (number, title):
                self._line(text, Face.BOLD, CENTRE)

    def article(self, key: str, text: str) -> None:
        if self.takes(outline.Article(key, text)):
            self._skip(0.3)
            self.keep(self.size * 6)
            self._paragraph(text, Face.BOLD)

    def paragraph(self, text: str, face: Face = Face.REGULAR) -> None:
        """Draw justified text. Each line of `text` is a paragraph of its own."""
        if self.takes(outline.Paragraph(text, face)):
            self._paragraph(text, face)

    def _paragraph(self, text: str, face: Face) -> None:
        room = MEASURE / self.size
        for part in filter(str.strip, text.splitlines()):
            lead, rest = outline.split_lead(part)
            indent = _INDENT + Face.BOLD.width(lead)
            lines = face.wrap(rest, room, indent)
            self.keep(self.size * LEADING * min(len(lines), 2))
            if lead:
                x = MARGIN + _INDENT * self.size
                self.pdf.text(lead, x, self.y + self.size * 0.95, Face.BOLD, self.size)
            for line in lines:
                self.keep(self.size * LEADING)
                stretch = (room - indent - line.width) / max(line.text.count(" "), 1)
                if line is lines[-1] or stretch > 1:
                    stretch = 0
                x, baseline = MARGIN + indent * self.size, self.y + self.size * 0.95
                self.pdf.text(line.text, x, baseline, face, self.size, stretch)
                self._skip(LEADING)
                indent = 0
            self._skip(0.3)

    def fields(self, *fields: Field, width: float = MEASURE) -> None:
        """Draw labelled values, side by side if they fit. An empty one leaves dots to write on."""
        if self.takes(outline.Fields(fields)):
            self._fields(fields, width)

    def facts(self, rows: Iterable[Field]) -> None:
        """Draw labels on the left and their values on the right, with dots to lead the eye."""
        if not self.takes(outline.Facts(rows := list(rows))):
            return
        for label, value in rows:
            size = self.size
            spare = MEASURE - (Face.REGULAR.width(label) + Face.BOLD.width(value) + 1) * size
            if spare < 0:
                self._fields([(label, value)], MEASURE)
                continue
            self.keep(size * LEADING)
            [left] = Face.REGULAR.wrap(label, MEASURE)
            self.place([left], self.y, size)
            self.pdf.dots(MARGIN + (left.width + 0.5) * size, self.y + size * 0.95, spare)
            self._line(value, Face.BOLD, RIGHT)

    def _fields(self, fields: Sequence[Field], width: float) -> None:
        needs = [
            (Face.REGULAR.width(f"{label}: ") + (Face.BOLD.width(value) or 5)) * self.size
            for label, value in fields
        ]
        spare = (width - sum(needs) - _FIELD_GAP * (len(fields) - 1)) / len(fields)
        if spare < 0 and len(fields) > 1:
            for part in (fields[:-1], fields[-1:]):
                self._fields(part, width)
            return
        if not any(value for _, value in fields):
            self._skip(0.35)  # handwriting is taller than type
        self.keep(self.size * LEADING)
        x = MARGIN
        for (label, value), need in zip(fields, needs, strict=True):
            self._field(f"{label}: ", value, x, need + spare)
            x += need + spare + _FIELD_GAP
        self._skip(LEADING + 0.3)

    def _field(self, label: str, value: str, x: float, width: float) -> None:
        indent = Face.REGULAR.width(label)
        self.place([TypesetLine(label, Face.REGULAR, indent)], self.y, self.size, x)
        start = x + indent * self.size
        if not value:
            self.pdf.dots(start, self.y + self.size, x + width - start)
        first, *others = Face.BOLD.wrap(value, width / self.size + 0.01, indent)
        self.place([first], self.y, self.size, start)
        for line in others:
            self._skip(LEADING)
            self.keep(self.size * LEADING)
            self.place([line], self.y, self.size, x)

    def tick(self, text: str, *, ticked: bool) -> None:
        if not self.takes(outline.Tick(text, ticked)):
            return
        self.keep(self.size * LEADING)
        x, side = MARGIN + _INDENT * self.size, self.size * 0.8
        top = self.y + self.size * 0.2
        self.pdf.frame(x, top, side, side)
        if ticked:
            self.pdf.rule(x, top, side, side)
            self.pdf.rule(x + side, top, -side, side)
        self.place(Face.REGULAR.wrap(text, MEASURE), self.y, self.size, x + side * 1.6)
        self._skip(LEADING + 0.3)

    def signatures(
        self,
        *signers: Field,
        after: str = "",
        room: float = 5,
        names: Sequence[str] = (),
        copies_to: Sequence[str] = (),
        is_followed: bool = False,
    ) -> None:
        """Draw the closing words `after` and, on the same page, signature blocks side by side.

        Each signer is a pair: who signs, and how. `names` go under the room left for each
        signature. `copies_to` stands beside a single signer. If the row `is_followed` by another,
        room is kept for that one too.
        """
        if not self.takes(outline.Signatures(signers, after, room, names, copies_to, is_followed)):
            return
        is_crowded = len(signers) > 2 or self.size < BODY_SIZE
        width, size = MEASURE / max(len(signers), 2), self.size * (0.92 if is_crowded else 1)
        blocks = [wrap_runs(_signer(*each), width / size - 1, CENTRE) for each in signers]
        named = [wrap_runs([(name, Face.BOLD)], width / size - 1, CENTRE) for name in names]
        above = max(map(len, blocks)) * size * LEADING + room * self.size
        height = above + max(map(len, named), default=0) * size * LEADING
        closing = len(Face.REGULAR.wrap(after, MEASURE / self.size, _INDENT)) if after else 0
        self.keep(height + (closing * LEADING + 0.8 + _SECOND_ROW * is_followed) * self.size)
        self._paragraph(after, Face.REGULAR)
        self._skip()
        left = MARGIN + MEASURE - len(blocks) * width
        for top, row in ((self.y, blocks), (self.y + above, named)):
            for place, lines in enumerate(row):
                self.place(lines, top, size, left + place * width, width, CENTRE)
        if copies_to:
            runs = [("Nơi nhận:", Face.BOLD), *((f"– {each}", Face.REGULAR) for each in copies_to)]
            self.squeeze(
                runs, MARGIN, self.y, width - 5 * mm, min(height, 5 * len(runs) * mm), LEFT
            )
        self.y += height + self.size * is_followed


def _signer(who: str, how: str) -> list[Run]:
    return [*((line, Face.BOLD) for line in who.upper().splitlines()), (f"({how})", Face.ITALIC)]
