"""Filling rows into somebody else's xlsx workbook, and changing nothing else in it.

Spreadsheet libraries write a whole workbook anew, and lose what they do not know, such as a list of
banks to choose from. So only one sheet's XML is edited, and every other part is copied as it is.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from lxml import etree

from webapp.imports.limits import MAX_COLUMNS, MEGABYTE
from webapp.imports.sheets import column_letter
from webapp.messages import Refused
from webapp.vietnamese.text import clean

MOST_MEGABYTES = 2
_MOST_UNPACKED = 10 * MOST_MEGABYTES * MEGABYTE
_BOOK = "xl/workbook.xml"
_PLACES = {column_letter(place): place for place in range(MAX_COLUMNS)}
_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, etree.LxmlError, EOFError, RuntimeError),
    *(LookupError, ValueError, TypeError, OverflowError),
)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except _FAULTS:
        raise Refused(
            "This is not a plain xlsx workbook. Open it in Excel, and save it as .xlsx without a "
            "password or macros.",
            field="files",
        ) from None


class Workbook:
    """A blank workbook. Rows count from 1, and columns from 0. Raises Refused if it is damaged."""

    def __init__(self, content: bytes) -> None:
        with _refusing_damage():
            archive = zipfile.ZipFile(io.BytesIO(content))
            if sum(each.file_size for each in archive.infolist()) > _MOST_UNPACKED:
                raise Refused("This workbook is too large for a blank template.", field="files")
            self._parts = {name: archive.read(name) for name in archive.namelist()}
            if b"sheet.main+xml" not in self._parts["[Content_Types].xml"]:
                raise ValueError("it has macros, or is another kind of document")
            self._paths = self._visible_sheets()
            self.sheets = list(self._paths)
            has_shared = "xl/sharedStrings.xml" in self._parts
            shared = list(map(_text_in, self._xml("xl/sharedStrings.xml"))) if has_shared else []
            self.texts = {name: self._texts(name, shared) for name in self.sheets}
            self.has_formulas = any(_formulas(self._xml(each)) for each in self._paths.values())

    def _xml(self, path: str) -> Any:
        return etree.fromstring(self._parts[path], etree.XMLParser(resolve_entities=False))

    def _linked(self, links: str, kind: str) -> dict[str, str]:
        """Map the id of each link of one kind, in a part's list of links, to the path it names."""
        folder = "/" + links.rpartition("_rels/")[0]
        return {
            each.get("Id"): posixpath.normpath(posixpath.join(folder, each.get("Target")))[1:]
            for each in self._xml(links)
            if each.get("Type", "").endswith(kind)
        }

    def _visible_sheets(self) -> dict[str, str]:
        links = self._linked("xl/_rels/workbook.xml.rels", "/worksheet")
        return {
            sheet.get("name"): links[link]
            for sheet in self._xml(_BOOK).iterfind("{*}sheets/{*}sheet")
            for name, link in sheet.items()
            if name.endswith("}id") and link in links and sheet.get("state", "visible") == "visible"
        }

    def _texts(self, sheet: str, shared: list[str]) -> dict[int, dict[int, str]]:
        """Map each row and column of a sheet that holds anything to its text, or its formula."""

        def text_of(cell: Any) -> str:
            value = cell.findtext("{*}v") or cell.findtext("{*}f") or _text_in(cell)
            return clean(shared[int(value)] if value and cell.get("t") == "s" else value)

        texts = {
            number: {at: text for at, cell in _cells(row).items() if (text := text_of(cell))}
            for number, row in _rows(self._xml(self._paths[sheet])).items()
        }
        return {number: row for number, row in texts.items() if row}

    def filled(self, sheet: str, first_row: int, rows: Iterable[Mapping[int, str | int]]) -> bytes:
        """Return the workbook with `rows` written into a sheet.

        Text is never a formula, and the template's own formulas stay, without their old results.
        """
        root = self._xml(self._paths[sheet])
        table, present = root.find("{*}sheetData"), _rows(root)
        styles, last, width = _styles(root, present.get(first_row)), first_row, 0
        for last, values in enumerate(rows, first_row):
            row = present.setdefault(last, _new(table, "row", r=str(last)))
            cells, width = _cells(row), max(width, *values)
            for place, value in values.items():
                if place in cells and _formulas(cells[place]):
                    continue
                style = cells[place].get("s") if place in cells else styles.get(place)
                cells[place] = _cell(row, f"{column_letter(place)}{last}", style, value)
            beyond = [each for each in row if _place(each) is None]
            row[:] = [*(cells[place] for place in sorted(cells)), *beyond]
            row.attrib.pop("spans", None)
        table[:] = [present[number] for number in sorted(present)]
        for extent in root.iterfind("{*}dimension"):
            right = max(width, _PLACES.get(re.sub(r".*:|\d", "", extent.get("ref", "")), 0))
            extent.set("ref", f"A1:{column_letter(right)}{max(present, default=last)}")
        edited = {self._paths[sheet]: root, **self._tables_grown(sheet, first_row, last)}
        for formula in _formulas(root):
            formula.getparent()[:] = [formula]
        if self.has_formulas:  # such as a total, which Excel must work out again
            edited[_BOOK] = self._xml(_BOOK)
            for calculation in edited[_BOOK].iterfind("{*}calcPr"):
                calculation.set("fullCalcOnLoad", "1")
        return self._packed(edited)

    def _tables_grown(self, sheet: str, first_row: int, last_row: int) -> dict[str, Any]:
        """Stretch any of the sheet's Excel tables that would end among the new rows."""
        folder, name = posixpath.split(self._paths[sheet])
        links = f"{folder}/_rels/{name}.rels"
        paths = self._linked(links, "/table").values() if links in self._parts else ()
        tables = {path: self._xml(path) for path in paths}
        for table in tables.values():
            for part in (table, *table.iterfind("{*}autoFilter")):
                extent = re.fullmatch(r"(\D+(\d+):\D+)(\d+)", part.get("ref", ""))
                if extent and int(extent[2]) < first_row <= int(extent[3]) < last_row:
                    part.set("ref", f"{extent[1]}{last_row}")
        return tables

    def _packed(self, edited: Mapping[str, Any]) -> bytes:
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            for path, content in self._parts.items():
                if path in edited:
                    content = etree.tostring(edited[path], encoding="UTF-8", standalone=True)
                archive.writestr(zipfile.ZipInfo(path), content, zipfile.ZIP_DEFLATED)
        return file.getvalue()


def _formulas(element: Any) -> list[Any]:
    return element.findall(".//{*}f")


def _text_in(element: Any) -> str:
    return "".join(each.text or "" for each in element.iter("{*}t"))


def _rows(sheet: Any) -> dict[int, Any]:
    return {int(row.get("r")): row for row in sheet.iterfind("{*}sheetData/{*}row")}


def _place(cell: Any) -> int | None:
    return _PLACES.get(cell.get("r", "").rstrip("0123456789"))


def _cells(row: Any) -> dict[int, Any]:
    return {place: cell for cell in row if (place := _place(cell)) is not None}


def _styles(sheet: Any, first_row: Any) -> dict[int, str | None]:
    """Map each column to the style of its first empty cell, or else of the whole column."""
    styles = {
        place: columns.get("style")
        for columns in sheet.iterfind("{*}cols/{*}col")
        for place in range(int(columns.get("min")) - 1, min(int(columns.get("max")), MAX_COLUMNS))
    }
    cells = {} if first_row is None else _cells(first_row)
    return styles | {place: cell.get("s") for place, cell in cells.items()}


def _new(parent: Any, name: str, **attributes: str) -> Any:
    return parent.makeelement(etree.QName(etree.QName(parent).namespace, name), attributes)


def _cell(row: Any, address: str, style: str | None, value: str | int) -> Any:
    cell = _new(row, "c", r=address, **({"s": style} if style else {}))
    if isinstance(value, int):
        cell.append(holder := _new(row, "v"))
    else:
        cell.set("t", "inlineStr")
        cell.append(_new(row, "is"))
        cell[0].append(holder := _new(row, "t"))
    holder.text = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", str(value))  # Excel's own escape
    return cell
