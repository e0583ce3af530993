"""What a reader would find in a file that the site sent."""

from io import BytesIO

import docx
import openpyxl
import pypdfium2


def text_in(content):
    if content.startswith(b"%PDF") and b"%%EOF" in content:
        pages = pypdfium2.PdfDocument(content)
        return " ".join(" ".join(page.get_textpage().get_text_range() for page in pages).split())
    if content.startswith(b"PK") and b"word/document.xml" in content:
        return " ".join(docx.Document(BytesIO(content)).element.body.itertext())
    if content.startswith(b"PK"):
        rows = openpyxl.load_workbook(BytesIO(content)).active.values
        return " ".join(str(cell) for row in rows for cell in row)
    return content.decode(errors="replace")
