"""The bytes of a bid that is sealed online. docs/online-bids.md gives these public formats.

static/sealing.js is the browser's side. The ciphers are in `keys`, which `recount` does not need.
"""

import hashlib
from collections.abc import Sequence
from functools import cache, reduce

from webapp.rules.record import Line, Paper

SALT_BYTES, HASH_BYTES, BOX_BYTES = 32, 32, 16
NOTHING = bytes(HASH_BYTES)  # a withdrawal's seal, and its digest
_ENCRYPTION_BYTES = 65 + 16  # HPKE's encapsulated key and its tag
_LIMIT = 10**15


def _numbers(*numbers: int) -> bytes:
    return b"".join(each.to_bytes(8, "big") for each in numbers)


def share_size(levels: int) -> int:
    """Return the length of one holder's share: that of the plain bid, and then its x."""
    return SALT_BYTES + 16 * levels + 1


def encrypted_size(levels: int) -> int:
    return share_size(levels) + _ENCRYPTION_BYTES


def write_plain(salt: bytes, lines: Sequence[Line], levels: int) -> bytes:
    pairs = _numbers(*(number or 0 for line in lines for number in line[:2]))
    return salt + pairs.ljust(16 * levels, b"\0")


def read_plain(plain: bytes, levels: int) -> Paper | None:
    """Read a bid's lines and salt. Return None unless it is laid out as `write_plain` does."""
    numbers = [int.from_bytes(plain[at : at + 8], "big") for at in range(SALT_BYTES, len(plain), 8)]
    while numbers[-2:] == [0, 0]:
        del numbers[-2:]
    if (
        len(plain) != share_size(levels) - 1
        or not numbers
        or not all(0 < n < _LIMIT for n in numbers)
    ):
        return None
    return Paper(tuple(map(Line, numbers[::2], numbers[1::2])), salt=plain[:SALT_BYTES].hex())


def seal_of(box: bytes, code: int, plain: bytes) -> bytes:
    return hashlib.sha256(b"homphieu-bid-1" + box + _numbers(code) + plain).digest()


def share_info(box: bytes, code: int, seal: bytes) -> bytes:
    return b"homphieu-share-1" + box + _numbers(code) + seal


def receipt_text(
    box: bytes, code: int, sequence: int, time: int, seal: bytes, digest: bytes
) -> bytes:
    return b"homphieu-receipt-1" + box + _numbers(code, sequence, time) + seal + digest


def fingerprint(public_key: bytes) -> str:
    return hashlib.sha256(public_key).hexdigest()[:20]


# Shamir's scheme works byte by byte in the field of AES, where adding is XOR.


def _times(a: int, b: int) -> int:
    product = 0
    for bit in range(8):
        product ^= a * (b >> bit & 1)
        a = a << 1 ^ 0x11B * (a >> 7)
    return product


@cache
def times_table(factor: int) -> bytes:
    """Return every byte's product with `factor`, as a table for `bytes.translate`."""
    return bytes(_times(factor, byte) for byte in range(256))


def combine(shares: Sequence[bytes]) -> bytes | None:
    """Interpolate the secret at 0, or return None if two shares have the same x.

    Too few shares, or shares that disagree, give a wrong secret. Only its seal can tell.
    """
    xs, secret = [share[-1] for share in shares], 0
    if len(set(xs)) < len(xs):
        return None
    for share in shares:
        # Lagrange's weight is the product of x / (x + own) over the other shares.
        others = (x for x in xs if x != share[-1])
        factors = (times_table(x ^ share[-1]).index(x) for x in others)
        weight = reduce(lambda a, b: times_table(a)[b], factors, 1)
        secret ^= int.from_bytes(share[:-1].translate(times_table(weight)), "big")
    return secret.to_bytes(len(shares[0]) - 1, "big")
