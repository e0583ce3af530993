"""Combining the decrypted shares of online bids, and judging what they say."""

import json
from collections.abc import Sequence
from datetime import datetime

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.rules import slip_states
from webapp.rules.box_list import BoxList, ListedBid, read_list
from webapp.rules.judging import judge
from webapp.rules.record import Defect, Paper
from webapp.rules.sealing import combine, read_plain, seal_of, share_size
from webapp.rules.slip_states import SlipState
from webapp.store.base import db, every, first, mapping
from webapp.store.bulk import update_many
from webapp.store.digests import Values
from webapp.store.offerings import Offering
from webapp.store.online_bids import STANDS, BidBox, Decrypted, Fault, Post, closed_box
from webapp.store.registrations import Registration
from webapp.store.results import drop_draft_result
from webapp.store.slips import Slip

_ILLEGIBLE = Paper(defects=(Defect.ILLEGIBLE,))


class Mark:
    """The byte that stands before each stored share."""

    OPENED, SHUT, DAMAGED = b"o", b"s", b"d"


def list_of(box: BidBox) -> BoxList:
    assert box.list_file
    return read_list(box.list_file.content)


def _read(listed: BoxList, bid: ListedBid, plain: bytes | None) -> Paper | None:
    fits = plain and seal_of(listed.box, bid.code, plain).hex() == bid.seal
    return read_plain(plain, listed.levels) if plain and fits else None


def _opened(listed: BoxList, bid: ListedBid, marked: Sequence[bytes]) -> Paper | None:
    """Return what a bid says, or None if the site has failed to keep what would open it."""
    marks = {each[:1] for each in marked}
    if not marks or Mark.DAMAGED in marks:
        return None
    plain = None if Mark.SHUT in marks else combine([each[1:] for each in marked])
    return _read(listed, bid, plain) or _ILLEGIBLE


def open_waiting_bids(offering: Offering) -> None:
    """Open every online bid that is not set aside. Call this inside an act, after the opening."""
    waiting = sa.select(Registration.code, Slip.id, Registration.lots).join_from(Slip, Registration)
    rows = db.session.execute(
        waiting.where(Slip.offering_id == offering.id, Slip.state == SlipState.ONLINE)
    ).all()
    if not rows or (box := closed_box(offering)) is None:
        return
    listed, stored = (
        list_of(box),
        every(sa.select(Decrypted.content).filter_by(offering_id=offering.id)),
    )
    stored = stored if len(stored) >= box.needed else []
    size, places = (
        1 + share_size(listed.levels),
        dict[int | None, int]((it.code, n) for n, it in enumerate(listed.bids)),
    )
    found, faults = {}, {}
    for code, slip_id, lots in rows:
        at = places[code] * size
        paper = _opened(listed, listed.bids[places[code]], [it[at : at + size] for it in stored])
        found[slip_id] = paper, lots
        if paper in (None, _ILLEGIBLE):
            faults[code] = Fault.ILLEGIBLE if paper else Fault.DAMAGED
    now = offering.now()
    update_many(Slip, list(found), lambda row: _judged(offering, row, *found[row["id"]], now))
    _note(box, faults)


def _judged(
    offering: Offering, row: Values, paper: Paper | None, lots: int, now: datetime
) -> Values:
    """Return a slip's new columns. As on paper, anything irregular awaits a ruling."""
    is_regular = paper and not judge(offering.terms, lots, paper).violations
    move = (
        slip_states.CONFIRM
        if is_regular
        else slip_states.FLAG
        if paper
        else slip_states.FIND_DAMAGED
    )
    return {
        "state": move.applied_to(row["state"]),
        "paper": paper,
        "confirmed_at": now if is_regular else None,
    }


def _note(box: BidBox, faults: dict[int | None, Fault]) -> None:
    query = sa.select(Post.id, Registration.code).join_from(Post, Registration)
    codes = mapping(query.where(Post.box_id == box.id, STANDS)) if faults else {}
    faulty = [number for number, code in codes.items() if code in faults]
    update_many(Post, faulty, lambda row: {"fault": faults[codes[row["id"]]]})


def open_from_receipt(actor: Actor, offering: Offering, receipt: bytes) -> None:
    """Open a damaged bid from its investor's receipt. Only the true bid fits the listed seal."""
    with perform(Act.OPEN_FROM_RECEIPT, actor, offering):
        try:
            data = json.loads(receipt)
            code, plain = int(data["code"]), bytes.fromhex(data["plain"])
        except (ValueError, LookupError, TypeError, ArithmeticError, RecursionError):
            raise Refused("This file is not the receipt of a sealed bid.", field="files") from None
        box = closed_box(offering)
        listed = list_of(box) if box else BoxList(b"", 0, [])
        bid = next((each for each in listed.bids if each.code == code), None)
        if not (box and bid and (paper := _read(listed, bid, plain))):
            raise Refused("This receipt is not of a bid on the box's list.", field="files")
        damaged = Slip.of(offering).filter_by(state=SlipState.MISSING, is_sealed_online=True)
        if (slip := first(damaged.join(Registration).where(Registration.code == code))) is None:
            raise Refused(
                "Only a bid that the site cannot open is opened from its receipt.", field="files"
            )
        drop_draft_result(offering)
        lots, now = slip.registration.lots, offering.now()
        update_many(Slip, [slip.id], lambda row: _judged(offering, row, paper, lots, now))
        _note(box, {code: Fault.MENDED})
