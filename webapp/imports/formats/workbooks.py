"""xlsx, xls and ods, opened in a process of their own.

calamine allocates the whole rectangle around a sheet's cells, and aborts the process when it
cannot. One stray cell or one damaged length is enough, and no `except` can catch that.
"""

import pickle
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from webapp.imports import limits
from webapp.imports.problems import BadFile
from webapp.imports.sheets import Cell, Sheet
from webapp.messages import Message

_IMPORT_ROOT = Path(__file__).parents[3]


def workbook_sheets(content: bytes) -> list[Sheet]:
    """Read a workbook's sheets in a child process. Raises BadFile."""
    try:
        finished = subprocess.run(
            [sys.executable, "-m", "webapp.imports.formats.workbook_process"],
            input=content,
            capture_output=True,
            cwd=_IMPORT_ROOT,
            timeout=limits.MAX_WORKBOOK_SECONDS,
            check=True,
        )
    except subprocess.SubprocessError:
        raise BadFile(limits.TOO_MUCH_WORK) from None
    answer = pickle.loads(finished.stdout)
    if isinstance(answer, Message):
        raise BadFile(answer)
    return [
        Sheet(name, partial(_grid, batches), looks) for name, (batches, looks) in answer.items()
    ]


def _grid(batches: list[bytes]) -> Iterator[list[Cell]]:
    for batch in batches:
        yield from pickle.loads(batch)
