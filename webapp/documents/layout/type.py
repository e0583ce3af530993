"""The typeface: how wide text is, and where its lines break."""

from collections.abc import Iterator, Sequence
from enum import Enum
from functools import cached_property, lru_cache
from typing import NamedTuple

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from webapp.settings import ASSETS
from webapp.vietnamese.text import clean

LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0  # the share of a line's spare room that goes before it
GAP = "□"  # stands for a character that the typeface lacks, which would leave no trace
_repeated = lru_cache(maxsize=1024)  # most of a batch's text is the same on every page


class _Printable(dict[int, str]):
    """A table for `str.translate` that turns each character that the font lacks into `GAP`."""

    def __init__(self, font: TTFont) -> None:
        self.font = font

    def __missing__(self, code: int) -> str:
        self[code] = printed = chr(code) if self.font.face.charToGlyph.get(code) else GAP
        return printed


class _Widths(dict[str, float]):
    def __init__(self, font: TTFont) -> None:
        self.font = font

    def __missing__(self, character: str) -> float:
        printed = character if self.font.face.charToGlyph.get(ord(character)) else GAP
        self[character] = width = self.font.stringWidth(printed, 1)
        return width


class Face(Enum):
    """A style of the typeface. Widths are in ems, so they hold at every size."""

    REGULAR = "Tinos_400Regular"
    BOLD = "Tinos_700Bold"
    ITALIC = "Tinos_400Regular_Italic"

    __hash__ = object.__hash__  # Enum's own is slow

    @cached_property
    def font(self) -> TTFont:
        font = TTFont(self.value, ASSETS / "static/vendor/tinos" / f"{self.value}.ttf")
        pdfmetrics.registerFont(font)
        return font

    @cached_property
    def _widths(self) -> _Widths:
        return _Widths(self.font)

    @cached_property
    def _printable(self) -> _Printable:
        return _Printable(self.font)

    @_repeated
    def width(self, text: str) -> float:
        return sum(map(self._widths.__getitem__, text))

    @_repeated
    def wrap(self, text: str, room: float, indent: float = 0) -> Sequence["TypesetLine"]:
        """Clean a paragraph and break it into one or more lines. `indent` shortens the first."""
        text = clean(text).translate(self._printable)
        if (width := self.width(text)) <= room - indent:
            return [TypesetLine(text, self, width)]
        lines, space = [], self.width(" ")
        words: list[str] = []
        used = -space
        for word, width in self._words(text, room):
            if used + space + width > room - indent:
                lines.append(TypesetLine(" ".join(words), self, used))
                words, used, indent = [], -space, 0
            words.append(word)
            used += space + width
        return [*lines, TypesetLine(" ".join(words), self, used)]

    @_repeated
    def balance(self, text: str, room: float) -> Sequence["TypesetLine"]:
        """Break text into lines of about equal length, so that no word is alone on the last."""
        lines = self.wrap(text, room)
        if len(lines) == 1:
            return lines
        longest_word = max(map(self.width, text.split()))
        while (room := room * 0.94) > longest_word:
            if len(narrower := self.wrap(text, room)) > len(lines):
                break
            lines = narrower
        return lines

    def _words(self, text: str, room: float) -> Iterator[tuple[str, float]]:
        """Yield each word with its width, cutting up any word that is too wide for a line."""
        for word in text.split():
            while (width := self.width(word)) > room and len(word) > 1:
                cut = min(len(word) - 1, int(room * 5) + 1)  # no letter is under a fifth of an em
                while cut > 1 and self.width(word[:cut]) > room:
                    cut -= 1
                yield word[:cut], self.width(word[:cut])
                word = word[cut:]
            yield word, width


class TypesetLine(NamedTuple):
    text: str
    face: Face
    width: float


Run = tuple[str, Face]


def wrap_runs(runs: list[Run], room: float, align: float = LEFT) -> list[TypesetLine]:
    """Break runs of text into lines. Each run starts a new line, and empty runs are skipped."""
    wrap = Face.balance if align == CENTRE else Face.wrap
    return [line for text, face in runs if text for line in wrap(face, text, room)]
