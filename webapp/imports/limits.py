"""How much is read. A file past a limit is refused before it can fill the memory."""

from webapp.messages import Message

MEGABYTE = 2**20

MAX_BYTES = 120 * MEGABYTE
MAX_UNPACKED_BYTES = 400 * MEGABYTE
MAX_ROWS = 300_000
MAX_COLUMNS = 100
MAX_PROBLEMS = 100_000
MAX_WORKBOOK_MEMORY = 900 * MEGABYTE
MAX_WORKBOOK_SECONDS = 120

TOO_MANY_BYTES = Message(
    "The file is larger than %(limit)s MB. Split it into smaller files.",
    limit=MAX_BYTES // MEGABYTE,
)
TOO_MUCH_UNPACKED = Message(
    "The workbook unpacks to more than %(limit)s MB. Copy only the table into a new workbook.",
    limit=MAX_UNPACKED_BYTES // MEGABYTE,
)
TOO_MANY_ROWS = Message(
    "The sheet goes past row %(limit)s. Delete stray cells below the table, or split the file.",
    limit=MAX_ROWS,
)
TOO_MANY_COLUMNS = Message(
    "The sheet is wider than %(limit)s columns. Delete stray cells to the right of the table.",
    limit=MAX_COLUMNS,
)
TOO_MANY_PROBLEMS = Message(
    "Reading stopped here, after %(limit)s problems. Mend those and try again.",
    limit=MAX_PROBLEMS,
)
TOO_MUCH_WORK = Message(
    "The file is too large to open, or is damaged. Copy only the table into a new workbook, "
    "without stray cells far below or beside it."
)
