"""One table, written so that Excel shows every value as it is and evaluates none."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime
from itertools import chain, islice
from typing import Any, NamedTuple

import xlsxwriter

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.streams import Query, rows_of
from webapp.messages import N_, Labelled, Refused
from webapp.rules.vocabulary import USUAL
from webapp.vietnamese.dates import VIETNAM

Value = str | int | date | None

MOST_ROWS = 1_048_575  # what an Excel sheet holds under a header
_EXACT_BELOW = 10**15  # Excel keeps 15 digits
_LOOKS_NUMERIC = re.compile(r"\d[\d .,/:Ee-]{0,99}", re.ASCII)
_NUMBER_FORMATS = {str: "@", int: "#,##0", date: "dd/mm/yyyy", datetime: "dd/mm/yyyy hh:mm:ss"}
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
Columns = dict[str, Any]  # what to select, by its header


class Format(Labelled):
    XLSX = "xlsx", N_("Excel workbook")
    CSV = "csv", N_("CSV file")


class Sheet(NamedTuple):
    title: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Any]] = ()
    rehearsal: bool = False
    text_headers: Collection[str] = ()  # where what a person types must keep its leading zeros
    made_at: datetime | None = None  # if given, a workbook has the same bytes every time

    def written(self, format: Format) -> Document:
        name = wording.file_name(self.title, format, rehearsal=self.rehearsal)
        rows = ([_value(cell) for cell in row] for row in self.rows)
        if format is Format.CSV:
            return Document(name, "text/csv", _csv(self.headers, rows))
        return Document(name, XLSX_TYPE, _xlsx(self, rows))


def _value(cell: object) -> Value:
    match cell:
        case Labelled() | tuple():
            return wording.vietnamese(cell, USUAL)
        case int():
            return cell if abs(cell) < _EXACT_BELOW else str(cell)
        case datetime():
            return cell.astimezone(VIETNAM).replace(tzinfo=None)
        case str() | date() | None:
            return cell or None
    raise TypeError(f"no cell holds a {type(cell).__name__}")


def _csv(headers: Sequence[str], rows: Iterable[list[Value]]) -> bytes:
    file = io.BytesIO()
    writer = csv.writer(codecs.getwriter("utf-8-sig")(file))
    writer.writerow(headers)
    writer.writerows(map(_guarded, row) for row in rows)
    return file.getvalue()


def _guarded(value: Value) -> Value:
    if not isinstance(value, str):
        return value  # dates come out year first, which Excel reads alike in every region
    if value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return f'="{value}"' if _LOOKS_NUMERIC.fullmatch(value) else value


def _xlsx(sheet: Sheet, rows: Iterator[list[Value]]) -> bytes:
    file, sample = io.BytesIO(), list(islice(rows, 200))
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        if sheet.made_at:
            book.set_properties({"created": sheet.made_at})
        styles = {kind: book.add_format({"num_format": to}) for kind, to in _NUMBER_FORMATS.items()}
        tab = book.add_worksheet(f"{'DIỄN TẬP - ' * sheet.rehearsal}{sheet.title}"[:31].strip())
        for place, header in enumerate(sheet.headers):
            width = _width(header, [row[place] for row in sample])
            tab.set_column(
                place, place, width, styles[str] if header in sheet.text_headers else None
            )
        tab.freeze_panes(1, 0)
        tab.repeat_rows(0)
        tab.write_row(0, 0, sheet.headers, book.add_format({"bold": True, "bg_color": "#E8EDF3"}))
        writers = {str: tab.write_string, int: tab.write_number}
        number = 0
        for number, row in enumerate(chain(sample, rows), 1):
            if number > MOST_ROWS:
                raise Refused("There are more rows than an Excel sheet holds. Choose CSV.")
            for place, value in enumerate(row):
                if value is not None:
                    write = writers.get(type(value), tab.write_datetime)
                    write(number, place, value, styles[type(value)])
        tab.autofilter(0, 0, number, len(sheet.headers) - 1)
    return file.getvalue()


def _width(header: str, values: list[Value]) -> int:
    """Choose a column's width from its header and sample values.

    Numbers get room for the largest possible, since one that does not fit shows as ####.
    """
    lengths = [20 if isinstance(each, int) else len(str(each or "")) + 2 for each in values]
    return min(max(len(header) + 4, 14, *lengths), 50)


def selected_sheet(title: str, query: Query, wanted: Columns) -> Sheet:
    labelled = (column.label(None) for column in wanted.values())
    return Sheet(title, list(wanted), rows_of(query.add_columns(*labelled)))
