"""What the site is compared with, each run as its own process: `json FILE` or `tables ROWS`."""

import json
import sys
from io import BytesIO
from pathlib import Path


def reread_json(file: str) -> None:
    print(json.dumps(json.loads(Path(file).read_bytes())))


def reportlab_tables(rows: str) -> None:
    """The minutes' list of bids, in reportlab's own tables of 500 rows, with wrapping names."""
    from reportlab.lib.styles import ParagraphStyle
    from reportlab.pdfbase import pdfmetrics, ttfonts
    from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

    from webapp.settings import ASSETS

    pdfmetrics.registerFont(
        ttfonts.TTFont("T", ASSETS / "static/vendor/tinos/Tinos_400Regular.ttf")
    )
    name = ParagraphStyle("name", fontName="T", fontSize=9)
    style = [("FONT", (0, 0), (-1, -1), "T", 9), ("GRID", (0, 0), (-1, -1), 0.5, "black")]
    header = ["STT", "Tên", "Số giấy tờ", "Khối lượng", "Giá", "Trúng", "Giá trúng"]
    body = [
        [
            n,
            Paragraph(f"Nguyễn Văn Đức {n}", name),
            f"{n:012}",
            "1.000",
            "40.000",
            "1.000",
            "40.000",
        ]
        for n in range(int(rows))
    ]
    widths = [35, 130, 70, 55, 55, 50, 55]
    chunks = [[header, *body[start : start + 500]] for start in range(0, len(body), 500)]
    SimpleDocTemplate(BytesIO()).build(
        [Table(c, widths, style=style, repeatRows=1) for c in chunks]
    )


if __name__ == "__main__":
    {"json": reread_json, "tables": reportlab_tables}[sys.argv[1]](sys.argv[2])
