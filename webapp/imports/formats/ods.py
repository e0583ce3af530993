"""What calamine does not tell of an ods file: errors, displayed text, merges and hidden rows."""

import html
import re
from zipfile import ZipFile

from webapp.imports import limits
from webapp.imports.sheets import SheetAppearance

_PART = "content.xml"
_ERROR = re.compile(rb'(?: office:string-value="")? calcext:value-type="error"')
# A number whose text has leading zeros, or a currency other than đồng.
_SHOWS_MORE = re.compile(
    rb"(<table:table-cell [^<>]*)>(?=\s*<text:p>0\d[\d .-]*</)"
    rb'|(<table:table-cell [^<>]*office:currency="(?!VND)[^<>/]*)>'
)
_VALUE = re.compile(rb' office:(?:value|currency)="[^"]*"')
_KIND = re.compile(rb'office:value-type="(?:float|currency)"')
_STRUCTURE = re.compile(rb"<table:table(|-row|-column)( [^<>]*)?>")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell([^<>]*)>")


def mend(archive: ZipFile) -> tuple[dict[str, bytes], dict[str, SheetAppearance]]:
    """Return the archive's rewritten parts and each sheet's looks, both by name.

    `content.xml` is rewritten only if calamine would not otherwise give what the cells show.
    """
    xml = shown = archive.read(_PART)
    if b'value-type="error"' in xml:
        shown = _ERROR.sub(b"", shown)
    if b"<text:p>0" in xml or b"office:currency" in xml:
        shown = _SHOWS_MORE.sub(_as_text, shown)
    has_looks = b"-spanned=" in xml or b"table:visibility=" in xml
    return {} if shown == xml else {_PART: shown}, _looks(xml) if has_looks else {}


def _as_text(cell: re.Match[bytes]) -> bytes:
    tag, is_number = _KIND.subn(b'office:value-type="string"', cell[0])
    return _VALUE.sub(b"", tag) if is_number else tag


def _looks(xml: bytes) -> dict[str, SheetAppearance]:
    found: dict[str, SheetAppearance] = {}
    looks, row, column = SheetAppearance(), 1, 0
    for tag in _STRUCTURE.finditer(xml):
        attributes = tag[2] or b""
        is_hidden = bool(re.search(rb'visibility="(?:collapse|filter)"', attributes))
        if not tag[1]:
            name = re.search(rb'table:name="([^"]*)"', attributes)
            looks, row, column = SheetAppearance(), 1, 0
            found[html.unescape(name[1].decode()) if name else ""] = looks
        elif tag[1] == b"-column":
            start, column = column, column + _count(attributes, b"columns-repeated")
            if is_hidden:
                looks.hidden_columns.update(range(start, min(column, limits.MAX_COLUMNS)))
        else:
            if not attributes.endswith(b"/"):
                _note_merges(
                    xml[tag.end() : xml.find(b"</table:table-row>", tag.end())], row, looks
                )
            start, row = row, row + _count(attributes, b"rows-repeated")
            if is_hidden:
                looks.hidden_rows.update(range(start, min(row, limits.MAX_ROWS + 1)))
    return found


def _note_merges(cells: bytes, row: int, looks: SheetAppearance) -> None:
    column = 0
    for attributes in _CELL.findall(cells) if b"-spanned=" in cells else ():
        down, across = _count(attributes, b"rows-spanned"), _count(attributes, b"columns-spanned")
        looks.merge(row, column, row + down - 1, column + across - 1)
        column += _count(attributes, b"columns-repeated")


def _count(attributes: bytes, name: bytes) -> int:
    given = re.search(rb'number-%s="(\d{1,9})"' % name, attributes)
    return int(given[1]) if given else 1
