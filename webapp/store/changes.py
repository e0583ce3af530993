"""What an act did to rows, as the journal keeps it: `{"table":{"id":[before,after]}}`.

Each is the row's digest, or null where the row did not exist. Without the first, an honest act on a
row would vouch for whatever was slipped into it earlier.
"""

from collections.abc import Container, Iterator, Mapping

import orjson

Digest = str  # 32 hexadecimal digits
Change = tuple[Digest | None, Digest | None]  # as the act first found the row, and last left it


class TableChanges(dict[int, Change]):
    """The rows of one table that the open act has changed, by id."""

    def replace(self, number: int, found: Digest) -> None:
        """Note a row as it was found, before it is deleted or written anew."""
        self[number] = self[number][0] if number in self else found, None

    def write(self, number: int, written: Digest) -> None:
        self[number] = self[number][0] if number in self else None, written


def write_changes(changes: Mapping[str, TableChanges]) -> str:
    return orjson.dumps(changes, option=orjson.OPT_SORT_KEYS | orjson.OPT_NON_STR_KEYS).decode()


def read_changes(text: str, tables: Container[str]) -> Iterator[tuple[str, int, *Change]]:
    """Yield each changed row of these tables: its table, its id, and its two digests."""
    for table, rows in orjson.loads(text).items():
        if table in tables:
            for number, (before, after) in rows.items():
                yield table, int(number), before, after
