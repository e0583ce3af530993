"""What an act did to rows, as the journal keeps it: `{"table":{"id":[before,after]}}`.

Each is the row's digest, or null where it did not exist. Without the first, an honest act on a row
would vouch for whatever was slipped into it earlier. One act can change a million rows.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterator

Digest = bytes  # 32 hexadecimal digits

_SIZE, _TO_A_PAGE = 32, 64
ABSENT: Digest = bytes(_SIZE)
_DELETED: Digest = b"-" * _SIZE
_TABLE = re.compile(rb'"(\w+)":\{([^}]*)')
_ROW = re.compile(rb'"(\d+)":\[(?:null|"(\w{32})"),(?:null|"(\w{32})")')


class Digests:
    """By row id, in a fifth of the memory that a dict would take."""

    def __init__(self) -> None:
        self._pages = defaultdict[int, bytearray](lambda: bytearray(_SIZE * _TO_A_PAGE))

    def swap(self, number: int, digest: Digest) -> Digest:
        """Put this one in, and return what was there."""
        page, at = self._pages[number // _TO_A_PAGE], number % _TO_A_PAGE * _SIZE
        found, page[at : at + _SIZE] = page[at : at + _SIZE], digest
        return bytes(found)

    def __iter__(self) -> Iterator[tuple[int, Digest]]:
        for index, page in sorted(self._pages.items()):
            if page != ABSENT * _TO_A_PAGE:
                whole = bytes(page)
                for number, at in enumerate(range(0, len(whole), _SIZE), index * _TO_A_PAGE):
                    if (digest := whole[at : at + _SIZE]) != ABSENT:
                        yield number, digest


class TableChanges:
    def __init__(self) -> None:
        self._before, self._after = Digests(), Digests()

    def replace(self, number: int, found: Digest) -> None:
        """A row as it was found, before it is deleted or written anew."""
        if self._after.swap(number, _DELETED) == ABSENT:
            self._before.swap(number, found)

    def write(self, number: int, written: Digest) -> None:
        self._after.swap(number, written)

    def as_json(self) -> Iterator[bytes]:
        found = iter(self._before)
        replaced, before = next(found, (None, ABSENT))
        for number, after in self._after:
            left = b"null" if after == _DELETED else b'"%b"' % after
            if number == replaced:
                yield b'"%d":["%b",%b]' % (number, before, left)
                replaced, before = next(found, (None, ABSENT))
            else:
                yield b'"%d":[null,%b]' % (number, left)


def write_changes(changes: dict[str, TableChanges]) -> str:
    text = bytearray(b"{")
    for table, rows in sorted(changes.items()):
        text += b'"%b":{' % table.encode()
        for row in rows.as_json():
            text += row + b","
        _close(text)
        text += b","
    _close(text)
    return text.decode()


def _close(text: bytearray) -> None:
    """End an object, in place of its last comma if it has one."""
    text[len(text) - text.endswith(b",") :] = b"}"


def read_changes(text: str, tables: Container[str]) -> Iterator[tuple[str, int, Digest, Digest]]:
    """Of these tables, each row's table and id, with its digests before and after."""
    whole = text.encode()
    for table in _TABLE.finditer(whole):
        if (name := table[1].decode()) in tables:
            for row in _ROW.finditer(whole, *table.span(2)):
                number, before, after = row.groups(ABSENT)
                yield name, int(number), before, after
