"""What importing a file would do."""

import zlib
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from webapp.imports.problems import Problem
from webapp.messages import Message
from webapp.spool import Spool

Added = TypeVar("Added")
Changed = TypeVar("Changed")

SHOWN = 20


class Sample(NamedTuple):
    row: int
    what: str
    detail: Message


@dataclass
class Plan(Generic[Added, Changed]):
    since: int  # the journal's number when it was drawn up
    added: Spool[Added] = field(default_factory=Spool)
    changed: list[Changed] = field(default_factory=list)
    unchanged: int = 0
    problems: list[Problem] = field(default_factory=list)
    samples: dict[str, list[Sample]] = field(default_factory=lambda: {"added": [], "changed": []})
    checksum: int = 0  # of what would happen to every row, shown or not
    warnings: list[Message] = field(default_factory=list)
    has_effect: bool = False  # although it may add and change no row
    # Rows side by side: the file's, then the stored one.
    compared: list[tuple[Message | None, ...]] = field(default_factory=list)

    def add(self, item: Added, sample: Sample) -> None:
        self.added.append(item)
        self._show("added", sample)

    def change(self, item: Changed, sample: Sample) -> None:
        self.changed.append(item)
        self._show("changed", sample)

    def _show(self, group: str, sample: Sample) -> None:
        self.checksum = zlib.crc32(f"{sample.row} {sample.detail}".encode(), self.checksum)
        if len(self.samples[group]) < SHOWN:
            self.samples[group].append(sample)
