"""What calamine does not tell of an xlsx file: errors, number formats and what is hidden."""

import html
import re
from contextlib import suppress
from xml.etree import ElementTree
from zipfile import ZipFile

from webapp.imports import limits
from webapp.imports.formats.number_formats import Display, display_of
from webapp.imports.sheets import SheetAppearance

_ERROR = re.compile(rb'(<(?:\w+:)?c [^<>]*)t="e"')
_NEVER_CALCULATED = re.compile(
    rb'(<c r="\w+")(?: s="\d+")?(?: t="n")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_HIDDEN = re.compile(rb' hidden="(?:1|true)"| ht="0(?:\.0+)?"| width="0(?:\.0+)?"')
_ROW_OR_COLUMNS = re.compile(rb"<(?:\w+:)?(row|col)( [^<>]*)?>")


def mend(archive: ZipFile) -> tuple[dict[str, bytes], dict[str, SheetAppearance]]:
    """Return the archive's rewritten parts and each sheet's looks, both by name.

    A sheet's part is rewritten only if calamine would not otherwise give what the cells show.
    """
    displays, rewritten, looks = _displays(archive), {}, {}
    for name, part in _sheet_parts(archive).items():
        xml = archive.read(part)
        looks[name] = _looks(xml)
        if (shown := _with_formats_shown(_with_errors_shown(xml), displays)) != xml:
            rewritten[part] = shown
    return rewritten, looks


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    parts = {name.lower().removeprefix("xl/"): name for name in archive.namelist()}
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {
        each.get("Id"): parts.get(each.get("Target", "").lower().removeprefix("/xl/"))
        for each in relations
    }
    return {
        sheet.get("name", ""): part
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id") and (part := targets.get(value))
    }


def _displays(archive: ZipFile) -> dict[bytes, Display]:
    """Map each style's number to its display function, if its number format needs one."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = {
        each.get("numFmtId"): display_of(each.get("formatCode", ""))
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        b"%d" % number: display
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (display := formats.get(style.get("numFmtId")))
    }


def _with_errors_shown(xml: bytes) -> bytes:
    """Turn errors and uncalculated formulas into text, since calamine gives them as empty cells."""
    if b' t="e"' in xml:
        xml = _ERROR.sub(rb'\1t="str"', xml)
    if b"</f>" in xml:
        xml = _NEVER_CALCULATED.sub(rb'\1 t="str"><v>#VALUE!</v></c>', xml)
    return xml


def _with_formats_shown(xml: bytes, displays: dict[bytes, Display]) -> bytes:
    def shown(cell: re.Match[bytes]) -> bytes:
        tag = cell["tag"].replace(b' t="n"', b"")
        with suppress(ValueError, OverflowError):
            if b' t="' not in tag and (text := displays[cell["style"]](float(cell["value"]))):
                return b'%s t="str">%s%s<' % (tag, cell["opening"], html.escape(text).encode())
        return cell[0]

    if not displays:
        return xml
    styled = rb'(?P<tag><(?:\w+:)?c(?: [^<>]*)? s="(?P<style>%s)"[^<>/]*)>' % b"|".join(displays)
    value = rb"(?P<opening>(?:<f[^<]*(?:</f>)?)?<(?:\w+:)?v>)(?P<value>[^<]+)<"
    return re.sub(styled + value, shown, xml)


def _looks(xml: bytes) -> SheetAppearance:
    looks, row = SheetAppearance(), 0
    if not any(sign in xml for sign in (b' hidden="1', b' hidden="t', b' ht="0', b' width="0')):
        return looks
    for tag, attributes in _ROW_OR_COLUMNS.findall(xml):
        numbers = {key: int(value) for key, value in re.findall(rb' (\w+)="(\d+)"', attributes)}
        if tag == b"row":
            row = numbers.get(b"r", row + 1)
        if _HIDDEN.search(attributes):
            last = min(numbers.get(b"max", 0), limits.MAX_COLUMNS)
            looks.hidden_columns.update(range(numbers.get(b"min", 1) - 1, last))
            looks.hidden_rows.update([row] if tag == b"row" else [])
    return looks
