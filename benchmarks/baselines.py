"""The least that the work of a row can take, with the libraries alone."""

import sys
from io import BytesIO

import sqlalchemy as sa
from cryptography.hazmat.primitives.asymmetric import ec
from python_calamine import CalamineWorkbook

from benchmarks.measuring import timed
from webapp.rules.keys import SUITE
from webapp.store.base import db

_PASS = (
    "SELECT count(*), sum(lots), sum(held) FROM registrations WHERE offering_id = 1",
    "SELECT count(*), sum(amount) FROM ledger WHERE offering_id = 1",
)


def plain_import(workbook: bytes) -> float:
    """Time reading a workbook with calamine, and committing its rows with `executemany`."""

    def load() -> None:
        header, *rows = (
            CalamineWorkbook.from_filelike(BytesIO(workbook)).get_sheet_by_index(0).to_python()
        )
        mark = "?" if db.engine.name == "sqlite" else "%s"
        with db.engine.begin() as connection:
            columns = ", ".join(f"c{number} text" for number in range(len(header)))
            connection.exec_driver_sql(f"CREATE TABLE plain ({columns})")
            insert = f"INSERT INTO plain VALUES ({', '.join([mark] * len(header))})"
            connection.exec_driver_sql(insert, list(map(tuple, rows)))

    db.session.rollback()
    seconds = timed(load)
    with db.engine.begin() as connection:
        connection.exec_driver_sql("DROP TABLE plain")
    return seconds


def sql_pass() -> float:
    """Time one plain pass over the first offering's registrations and ledger."""
    return timed(lambda: [db.session.execute(sa.text(each)).all() for each in _PASS])


def decrypting(shares: int, size: int) -> float:
    key = ec.generate_private_key(ec.SECP256R1())
    share = SUITE.encrypt(bytes(size), key.public_key(), b"")
    return timed(lambda: [SUITE.decrypt(share, key, b"") for _ in range(shares)])


def reportlab_tables(rows: int) -> None:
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
        for n in range(rows)
    ]
    widths = [35, 130, 70, 55, 55, 50, 55]
    chunks = [[header, *body[start : start + 500]] for start in range(0, len(body), 500)]
    SimpleDocTemplate(BytesIO()).build(
        [Table(c, widths, style=style, repeatRows=1) for c in chunks]
    )


if __name__ == "__main__":
    reportlab_tables(int(sys.argv[1]))  # in a process of its own, as the minutes are
