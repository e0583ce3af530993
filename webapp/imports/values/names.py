"""Names, which old fonts and wrong encodings garble into other letters."""

import re

from webapp.imports.problems import BadCell
from webapp.imports.sheets import Cell
from webapp.imports.values.cells import quoted, read_text
from webapp.messages import Message
from webapp.vietnamese.text import has_lost_accents

# VNI writes a vowel and then a letter for its marks. None of these is Vietnamese spelling.
_VNI = re.compile(
    r"[ae][âáàåãä]|a[êéèúüë]|[aeouyöô][øùûõï]|o[âåä]|ö(?:[ôaui]|ng\b|[ct]?\b)|\bñ[aeiouöôìíò]",
    re.IGNORECASE,
)
_SYLLABLE = re.compile(
    r"(?:[bcdghklmnpqrstvxñ]{1,3})?[aeiouyà-öø-ü]+(?:ch?|m|n[gh]?|p|t)?", re.IGNORECASE
)
_LETTER = re.compile(r"[^\W\d]")


def read_name(cell: Cell) -> str:
    name = read_text(cell)
    if has_lost_accents(name):
        raise BadCell(
            Message(
                "The accents in “%(value)s” are damaged. Type it again in Unicode, and save the "
                "file as .xlsx or CSV UTF-8.",
                value=quoted(name),
            )
        )
    if not _LETTER.search(name):
        raise BadCell(Message("“%(value)s” is not a name.", value=quoted(name)))
    return name


def check_font(name: str) -> None:
    """Raise BadCell if a name is typed in an old VNI font.

    Use it only on Vietnamese names: `Raúl` and `Loïc` would be taken for VNI too.
    """
    if _VNI.search(name) and any(map(_is_vni, name.split())):
        raise BadCell(
            Message(
                "“%(value)s” is typed in an old VNI font. Convert the file's text to Unicode.",
                value=quoted(name),
            ),
            "name",
        )


def _is_vni(word: str) -> bool:
    return bool(_VNI.search(word) and _SYLLABLE.fullmatch(word))
