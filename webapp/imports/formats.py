"""Tells file formats apart by content, since a name such as `.xls` often lies."""

from webapp.imports import limits
from webapp.imports.delimited import delimited_sheets
from webapp.imports.encoding import TextFile
from webapp.imports.html_tables import html_sheet
from webapp.imports.problems import BadFile
from webapp.imports.sheets import Sheet
from webapp.imports.workbooks import workbook_sheets
from webapp.messages import Message

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and ods; xls
_OTHER_DOCUMENTS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"{\\rtf", b"Rar!", b"\x1f\x8b")
_NOT_A_TABLE = Message(
    "This kind of file cannot be read. Open the table in Excel and save it as .xlsx or CSV."
)


def open_sheets(content: bytes) -> list[Sheet]:
    """The grids in which the table may be found. Raises BadFile."""
    if len(content) > limits.MAX_BYTES:
        raise BadFile(limits.TOO_MANY_BYTES)
    if content.startswith(_WORKBOOKS):
        return workbook_sheets(content)
    if content.startswith(_OTHER_DOCUMENTS):
        raise BadFile(_NOT_A_TABLE)
    file = TextFile(content)
    opening = file.opening.lstrip().lower()
    if "\0" in opening.rstrip("\0") or "<workbook" in opening or opening.startswith("mime-version"):
        raise BadFile(_NOT_A_TABLE)
    if opening.startswith("<") and any(tag in opening for tag in ("<html", "<table", "<!doctype")):
        return [html_sheet(file)]
    return delimited_sheets(file)
