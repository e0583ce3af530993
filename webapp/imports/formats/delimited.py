"""CSV and its relatives."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from webapp.imports import limits
from webapp.imports.formats.encoding import TextFile
from webapp.imports.problems import BadFile
from webapp.imports.sheets import Sheet
from webapp.messages import Message

DELIMITERS = ",;\t|"

_DECLARATION = re.compile(r'"?sep=([^"\n ])"?[,;\t]*\n', re.IGNORECASE)
_LONGEST_LINE = 2**16


def delimited_sheets(file: TextFile) -> list[Sheet]:
    """Return a sheet for each plausible delimiter. The right one is that in which a header appears.

    Counting delimiters would be misled by titles, addresses and decimal commas.
    """
    if declared := _DECLARATION.match(file.opening):
        # Excel hides this line, so its row numbers start after it.
        return [Sheet("", partial(_grid, file, declared[1], skip=1))]
    present = [delimiter for delimiter in DELIMITERS if delimiter in file.opening]
    return [Sheet("", partial(_grid, file, delimiter)) for delimiter in present or ","]


def _grid(file: TextFile, delimiter: str, skip: int = 0) -> Iterator[list[str]]:
    lines = islice(_lines(file), skip, None)
    rows_read = 0
    try:
        # Unless strict, a quotation mark left open would swallow the rows after it.
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            rows_read += 1
            yield cells
    except csv.Error:
        message = Message("A quotation mark in this row has no partner. Close it or delete it.")
        raise BadFile(message, rows_read + 1) from None


def _lines(file: TextFile) -> Iterator[str]:
    for line in iter(partial(file.open().readline, _LONGEST_LINE), ""):
        if len(line) == _LONGEST_LINE:
            raise BadFile(limits.TOO_MANY_COLUMNS)
        yield line
