"""Tells file formats apart by content, since a name such as `.xls` often lies."""

import re

from webapp.imports import limits
from webapp.imports.formats.delimited import delimited_sheets
from webapp.imports.formats.encoding import TextFile
from webapp.imports.formats.html_tables import html_sheet
from webapp.imports.formats.workbooks import workbook_sheets
from webapp.imports.problems import BadFile
from webapp.imports.sheets import Sheet
from webapp.messages import Message

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and ods; xls
_OTHER_DOCUMENTS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"{\\rtf", b"Rar!", b"\x1f\x8b")
_OTHER_EXCEL_TEXT = re.compile(r"\s*<\?xml.*<Workbook |MIME-Version:", re.DOTALL)
_WEB_PAGE = re.compile(r"\s*(?=<).*<(?:html|table|!doctype)", re.DOTALL | re.IGNORECASE)
_SWIFT = re.compile(r"(?:^|\{4:):20:.*\n\s*:2\d[A-Z]?:", re.MULTILINE)
_FRAME = re.compile(r"\s*(?=<).*<frameset", re.DOTALL | re.IGNORECASE)
_ONLY_A_FRAME = Message(
    "This is only the frame of a web page: Excel has put its table in a folder beside it. Open it "
    "in Excel and save it as .xlsx, or download the original again."
)
_NOT_A_TABLE = Message(
    "This kind of file cannot be read. Open the table in Excel and save it as .xlsx or CSV."
)


def open_sheets(content: bytes) -> list[Sheet]:
    """Open a file of any supported format as sheets that may hold the table. Raises BadFile."""
    if len(content) > limits.MAX_BYTES:
        raise BadFile(limits.TOO_MANY_BYTES)
    if content.startswith(_WORKBOOKS):
        return workbook_sheets(content)
    if content.startswith(_OTHER_DOCUMENTS):
        raise BadFile(_NOT_A_TABLE)
    file = TextFile(content)
    if _OTHER_EXCEL_TEXT.match(file.opening):
        raise BadFile(_NOT_A_TABLE)
    if _SWIFT.search(file.opening):
        from webapp.imports.formats.swift import swift_sheet  # its library is seldom needed

        return [swift_sheet(file)]
    if _FRAME.match(file.opening):
        raise BadFile(_ONLY_A_FRAME)
    return [html_sheet(file)] if _WEB_PAGE.match(file.opening) else delimited_sheets(file)
