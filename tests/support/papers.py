"""Papers and spreadsheets, read back as a person or a scanner would."""

import csv
import io
import zipfile

import openpyxl
import pypdfium2
import zxingcpp

from webapp.documents.document import Document
from webapp.documents.layout.outline import Outline
from webapp.documents.outlined import as_pdf


def pages_of(document):
    """Each page's text, with line breaks as spaces."""
    document = as_pdf(document) if isinstance(document, Outline) else document
    assert document.media_type == "application/pdf"
    assert document.name.isascii()
    pdf = pypdfium2.PdfDocument(document.content)
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pdf]


def files_in(document):
    assert document.media_type == "application/zip"
    with zipfile.ZipFile(io.BytesIO(document.content)) as files:
        return [Document(name, "application/pdf", files.read(name)) for name in files.namelist()]


def text_of(document):
    return " ".join(pages_of(document))


def codes_on(document, page=0):
    """Scanned at 150 dots an inch."""
    image = pypdfium2.PdfDocument(document.content)[page].render(scale=150 / 72).to_pil()
    return [code.text for code in zxingcpp.read_barcodes(image)]


def sheet_of(document):
    return openpyxl.load_workbook(io.BytesIO(document.content)).active


def records_of(document):
    """A workbook's rows, each by its headers."""
    headers, *rows = sheet_of(document).values
    return [dict(zip(headers, row, strict=True)) for row in rows]


def csv_rows_of(document):
    return list(csv.reader(io.StringIO(document.content.decode("utf-8-sig"))))
