"""The frozen list of a box's standing bids, and checking a record against it."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from webapp.rules.record import Defect, Investor, Paper, Record
from webapp.rules.record_json import BadRecord
from webapp.rules.recount import NO_QUORUM, is_eligible, recount
from webapp.rules.sealing import read_plain, seal_of, write_plain


class ListedBid(NamedTuple):
    code: int
    sequence: int
    time: int  # Unix time, in seconds
    seal: str  # in hex
    digest: str


class BoxList(NamedTuple):
    box: bytes
    levels: int
    bids: Sequence[ListedBid]  # in code order


def write_list(listed: BoxList) -> bytes:
    bids = [each._asdict() for each in listed.bids]
    data = {"format": 1, "box": listed.box.hex(), "levels": listed.levels, "bids": bids}
    return json.dumps(data, separators=(",", ":")).encode()


def read_list(content: bytes) -> BoxList:
    try:
        data = json.loads(content)
        bids = [ListedBid(*(each[name] for name in ListedBid._fields)) for each in data["bids"]]
        is_sound = all(tuple(map(type, each)) == (int, int, int, str, str) for each in bids)
        if is_sound and data["format"] == 1 and data["levels"] in range(1, 1000):
            return BoxList(bytes.fromhex(data["box"]), int(data["levels"]), bids)
    except (ValueError, LookupError, TypeError, RecursionError):
        pass
    raise BadRecord("", "this is not a box's list of format 1")


class Finding(NamedTuple):
    text: str
    is_fault: bool


def check_against_box(record: Record, content: bytes) -> Iterator[Finding]:
    """Yield each listed bid that was not counted, and each way in which the two files disagree."""
    listed = read_list(content)
    if hashlib.sha256(content).hexdigest() != record.box:
        yield Finding("The list's SHA-256 is not the one in the record.", is_fault=True)
    seals, investors = (
        {it.code: it.seal for it in listed.bids},
        {it.code: it for it in record.investors},
    )
    for code, investor in investors.items():
        slip = investor.slip
        if slip and slip.salt and _seal_of(listed, code, slip) != seals.get(code, ""):
            yield Finding(f"Code {code}: the slip fits no listed seal.", is_fault=True)
    is_held = recount(record).failure not in NO_QUORUM
    for code in seals:
        found = investors.get(code)
        excuse = found and _why_not_counted(record, found, is_held=is_held)
        if found and found.slip and found.slip.salt and not excuse:
            continue
        reason = excuse or "the record gives no reason"
        yield Finding(f"Code {code} was not counted: {reason}.", is_fault=not excuse)


def _seal_of(listed: BoxList, code: int, slip: Paper) -> str | None:
    try:
        plain = write_plain(bytes.fromhex(slip.salt or ""), slip.lines, listed.levels)
        opened = read_plain(plain, listed.levels)
        # Words, a blank line or a paper's defect would change the result and not the bytes.
        defects = set(slip.defects) - {Defect.VOIDED_BY_COUNCIL}
        is_whole = opened and opened.lines == slip.lines and not (slip.late or defects)
        return seal_of(listed.box, code, plain).hex() if is_whole else None
    except (ValueError, OverflowError):
        return None


def _why_not_counted(record: Record, investor: Investor, *, is_held: bool) -> str | None:
    slip = investor.slip or Paper()
    reasons = {
        "the registration was cancelled": investor.cancelled,
        "the deposit was not paid in full": not is_eligible(record.terms, investor),
        "the investor was disqualified": investor.disqualified,
        "the session was not held": not is_held,
        "it did not open": Defect.ILLEGIBLE in slip.defects,
        "the council voided it": slip.salt and Defect.VOIDED_BY_COUNCIL in slip.defects,
    }
    return next((reason for reason, is_so in reasons.items() if is_so), None)
