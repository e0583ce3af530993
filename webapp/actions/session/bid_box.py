"""Closing the box of online bids, and handing in its keys."""

import hashlib
import time
from collections.abc import Callable, Iterator

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform, require
from webapp.actions.files import keep_record
from webapp.actions.intake.acceptance import cancel
from webapp.actions.permits import Act
from webapp.actions.session.unsealing import Mark, list_of
from webapp.documents.wording import vietnamese
from webapp.messages import Message, Refused
from webapp.rules.box_list import BoxList, ListedBid, write_list
from webapp.rules.keys import PrivateKey, decrypt, public_bytes
from webapp.rules.sealing import encrypted_size, share_info, share_size
from webapp.rules.timetable import last_moment_for_bids
from webapp.store.base import db, every, mapping
from webapp.store.offerings import Offering
from webapp.store.online_bids import (
    STANDS,
    BidBox,
    Decrypted,
    KeyHolder,
    Post,
    box_of,
    closed_box,
    lapsed_bidders,
)
from webapp.store.queries.session.bids import has_bid_in_time
from webapp.store.queries.session.opening import obstacles_to_opening
from webapp.store.queries.session.tallies import attendance
from webapp.store.registrations import Registration
from webapp.store.transactions import transaction


def close_box(actor: Actor, offering: Offering) -> None:
    """Freeze the list of standing bids, once and for good."""
    with perform(Act.CLOSE_BOX, actor, offering):
        if (box := box_of(offering)) is None or box.closed_at:
            raise Refused("The box of online bids is closed.")
        if offering.now() <= (last := last_moment_for_bids(offering.timetable)):
            raise Refused("Bids can come until %(at)s.", at=last)
        rows = db.session.execute(
            sa.select(Registration.code, Post.sequence, Post.at, Post.seal, Post.digest)
            .join_from(Post, Registration)
            .where(Post.box_id == box.id, STANDS)
            .order_by(Registration.code)
        )
        bids = [
            ListedBid(code or 0, n, int(at.timestamp()), *hashes) for code, n, at, *hashes in rows
        ]
        listed = BoxList(bytes.fromhex(box.token), offering.terms.max_price_levels, bids)
        box.list_file, box.list_sha256 = keep_record(offering, "box.json", write_list(listed))
        box.closed_at, box.listed = offering.now(), len(bids)
        _cancel_who_did_not_bid_again(offering)


def _cancel_who_did_not_bid_again(offering: Offering) -> None:
    lapsed = Registration.id.in_(lapsed_bidders(offering))
    silent = Registration.of(offering).where(
        lapsed, Registration.may_bid, ~has_bid_in_time(offering)
    )
    for registration in every(silent):
        cancel(
            registration, vietnamese(Message("The bid lapsed with its box, and no new one came."))
        )


def why_no_key_now(offering: Offering) -> Message | None:
    """Return why no key is taken now. None is taken for a session that cannot be held."""
    failure = attendance(offering).failure
    if found := obstacles_to_opening(offering, failure):
        return Message("Not yet. %(why)s", why=found[0])
    return Message("The session cannot be held: %(why)s.", why=failure) if failure else None


def enter_key(
    actor: Actor,
    offering: Offering,
    key: PrivateKey,
    open_session: Callable[[], None] | None = None,
) -> KeyHolder:
    """Decrypt one holder's share of every listed bid, store those shares, and forget the key.

    The last key that is needed comes with `open_session`, and the two succeed or fail together.
    """
    require(Act.ENTER_KEY, actor, offering)
    box, holder = _whose(offering, key)
    content = b"".join(_decrypted(box, box.holders.index(holder), key))
    with transaction():
        with perform(Act.ENTER_KEY, actor, offering, holder.member.username):
            box, holder = _whose(offering, key)
            if (len(box.entered) + 1 == box.needed) != (open_session is not None):
                raise Refused(
                    "Another key has come meanwhile. Reload the page, and hand this one in again."
                )
            holder.entered_at = offering.now()
            db.session.add(Decrypted(offering=offering, holder_id=holder.id, content=content))
        if open_session:
            open_session()
    return holder


def _whose(offering: Offering, key: PrivateKey) -> tuple[BidBox, KeyHolder]:
    if why := why_no_key_now(offering):
        raise Refused(why)
    if (box := closed_box(offering)) is None:
        raise Refused("This sale takes no bids online.")
    public = public_bytes(key).hex()
    if (holder := next((it for it in box.holders if it.public_key == public), None)) is None:
        raise Refused(
            "This key is of another sale, or has been replaced. Check the sheet.", field="key"
        )
    if holder.entered_at:
        raise Refused("The key of %(name)s is in already.", field="key", name=holder.member.name)
    return box, holder


def _decrypted(box: BidBox, place: int, key: PrivateKey) -> Iterator[bytes]:
    """Yield a mark and a share for each listed bid."""
    listed = list_of(box)
    size, blank = encrypted_size(listed.levels), bytes(share_size(listed.levels))
    query = sa.select(Registration.code, Post.shares).join_from(Post, Registration)
    stored = mapping(query.where(Post.box_id == box.id, STANDS))
    for number, bid in enumerate(listed.bids):
        shares = stored.get(bid.code) or b""
        if hashlib.sha256(shares).hexdigest() != bid.digest:
            yield Mark.DAMAGED + blank
            continue
        info = share_info(listed.box, bid.code, bytes.fromhex(bid.seal))
        share = decrypt(shares[place * size :][:size], key, info)
        yield Mark.OPENED + share if share else Mark.SHUT + blank
        if number % 100 == 0:
            time.sleep(0.001)  # lets the server answer others, such as the room's screen
