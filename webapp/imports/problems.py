"""What is wrong with a file, and where the user will find it."""

from typing import NamedTuple

from webapp.messages import Message


class Problem(NamedTuple):
    row: int | None  # as Excel numbers it; None when the whole file is at fault
    column: str  # like `E (Số CMND/CCCD)`; empty when the whole row is at fault
    message: Message


class BadFile(Exception):
    """A fault that stops the whole file from being read."""

    def __init__(self, message: Message, row: int | None = None) -> None:
        super().__init__(message)
        self.problem = Problem(row, "", message)


class BadCell(Exception):
    """One value cannot be read. A check that sees several columns names the faulty one by `key`."""

    def __init__(self, message: Message, key: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.key = key
