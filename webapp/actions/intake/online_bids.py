"""An investor's posts to the box: a sealed bid, its replacement or its withdrawal."""

import hashlib
import hmac
from datetime import datetime
from functools import cache
from typing import NamedTuple

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from flask import current_app

from webapp.actions import second_person
from webapp.actions.acts import Actor, perform, require
from webapp.actions.intake.acceptance import lapse_requests
from webapp.actions.mail import tell
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules import slip_states
from webapp.rules.registrations import RequestKind
from webapp.rules.sealing import HASH_BYTES, NOTHING, encrypted_size, receipt_text
from webapp.rules.stages import BEFORE_THE_SESSION
from webapp.rules.timetable import Step
from webapp.store.approvals import Approval, Matter
from webapp.store.base import db
from webapp.store.bulk import unused_codes
from webapp.store.online_bids import BidBox, Post, box_of, posts_of
from webapp.store.registrations import Registration, Request
from webapp.store.slips import SERIAL_DIGITS, Slip, live_slip
from webapp.store.transactions import transaction

_RELOAD = Message("Something has changed since this page was opened. Reload it, and look first.")
KEYS_AWAITED = Message("The council's keys are not all in yet. Please come back later.")


class Sealed(NamedTuple):
    """What a browser sends. A withdrawal has no seal and no shares."""

    box: str
    sequence: int
    lots: int  # the registered quantity that the bid was judged by
    password: bytes  # stretched
    seal: bytes = b""
    shares: bytes = b""

    @property
    def hashes(self) -> tuple[str, str]:
        digest = hashlib.sha256(self.shares).digest() if self.seal else NOTHING
        return (self.seal or NOTHING).hex(), digest.hex()


@cache
def _key_from(secret: str) -> Ed25519PrivateKey:
    return Ed25519PrivateKey.from_private_bytes(hmac.digest(secret.encode(), b"receipts", "sha256"))


def receipt_key() -> str:
    """Return the public half of the site's key for receipts, which follows from its secret."""
    return _key_from(current_app.config["SECRET_KEY"]).public_key().public_bytes_raw().hex()


def receipt_for(post: Post) -> dict[str, int | str]:
    token, code = post.box.token, post.registration.code or 0
    time, hashes = int(post.at.timestamp()), map(bytes.fromhex, (post.seal, post.digest))
    text = receipt_text(bytes.fromhex(token), code, post.sequence, time, *hashes)
    signature = _key_from(current_app.config["SECRET_KEY"]).sign(text).hex()
    said: dict[str, int | str] = {
        "box": token,
        "code": code,
        "sequence": post.sequence,
        "time": time,
    }
    return said | {"seal": post.seal, "digest": post.digest, "signature": signature}


def why_not_bid(registration: Registration, at: datetime) -> Message | None:
    """Return why this investor cannot post at this time, or None if they can."""
    return _obstacle(registration, box_of(registration.offering), live_slip(registration), at)


def _obstacle(
    registration: Registration, box: BidBox | None, slip: Slip | None, at: datetime
) -> Message | None:
    offering = registration.offering
    if box is None:
        return Message("This sale takes no bids online.")
    if box.closed_at or offering.stage not in BEFORE_THE_SESSION:
        return Message("The box of online bids is closed.")
    if at > (deadline := offering.timetable[Step.BIDS_ONLINE]):
        return Message("The deadline passed at %(deadline)s.", deadline=deadline)
    if not registration.may_bid:
        return Message("You can bid once your application is accepted and your deposit is in.")
    if slip and not (slip.is_in_hand or slip.is_online):
        return Message("Your paper envelope is in, so you cannot bid online too.")
    return None if box.has_all_keys else KEYS_AWAITED


def post_bid(actor: Actor, registration: Registration, sealed: Sealed, arrived: datetime) -> Post:
    """Store a post whose whole request came at `arrived`. Sending it again changes nothing."""
    with transaction():
        posts = posts_of(registration)
        box, slip = box_of(registration.offering), live_slip(registration)
        # Only the latest post can be sent again: an earlier one's receipt would now mislead.
        last = posts[0] if posts else None
        if box and last and last.box_id == box.id:
            stored = (last.sequence, last.seal, last.digest)
            if stored == (sealed.sequence, *sealed.hashes):
                return last
        if why := _obstacle(registration, box, slip, arrived):
            raise Refused(why)
        assert box
        with perform(Act.BID_ONLINE, actor, registration):
            _check(registration, box, posts, sealed)
            for replaced in (each for each in posts if each.is_standing and each.box_id == box.id):
                replaced.is_standing, replaced.shares = False, None
            post = Post(offering=box.offering, box=box, registration=registration)
            post.sequence, post.at = sealed.sequence, arrived.replace(microsecond=0)
            post.seal, post.digest = sealed.hashes
            post.is_standing, post.shares = bool(sealed.seal), sealed.shares or None
            db.session.add(post)
            if receipt_key() not in box.receipt_keys:  # the site's secret is a new one
                box.receipt_keys = (*box.receipt_keys, receipt_key())
            (_stand if sealed.seal else _withdraw)(registration, slip, post)
            return post


def _check(registration: Registration, box: BidBox, posts: list[Post], sealed: Sealed) -> None:
    if (sealed.box, sealed.sequence, sealed.lots) != (box.token, len(posts) + 1, registration.lots):
        raise Refused(_RELOAD)
    size = len(box.holders) * encrypted_size(box.offering.terms.max_price_levels)
    is_laid_out = (len(sealed.seal), len(sealed.shares)) in ((HASH_BYTES, size), (0, 0))
    if not is_laid_out or sealed.seal == NOTHING or len(sealed.password) != HASH_BYTES:
        raise Refused("This is not a sealed bid of this sale.")
    hashed = hashlib.sha256(sealed.password).hexdigest()
    if not hmac.compare_digest(registration.bid_password or hashed, hashed):
        raise Refused(
            "This is not the password that you chose with your first bid.", field="password"
        )
    registration.bid_password = hashed


def _stand(registration: Registration, slip: Slip | None, post: Post) -> None:
    """Have the bid count as the investor's envelope, signed for."""
    offering = registration.offering
    if slip is None:
        (serial,) = unused_codes(Slip.serial, SERIAL_DIGITS, 1)
        slip = Slip(offering=offering, registration=registration, serial=serial, issued_at=post.at)
        db.session.add(slip)
        db.session.flush()
    slip.move(slip_states.BID_ONLINE)
    slip.is_sealed_online = True
    registration.earlier_lots = registration.asked_lots = registration.asked_deposit = None
    if offering.has_slips and registration.requests:
        for_a_slip = Request.kind.in_([RequestKind.LOST_SLIP, RequestKind.DAMAGED_SLIP])
        lapse_requests(offering, Request.registration_id == registration.id, for_a_slip)
    tell(
        registration,
        Message(
            "Your sealed bid came at %(at)s. If that was not you, tell the desk at once.",
            at=post.at,
        ),
    )


def _withdraw(registration: Registration, slip: Slip | None, post: Post) -> None:
    if not (slip and slip.is_online):
        raise Refused(_RELOAD)
    slip.move(slip_states.WITHDRAW_BID if registration.offering.has_slips else slip_states.VOID)
    slip.is_sealed_online = None
    tell(registration, Message("Your sealed bid was withdrawn at %(at)s.", at=post.at))


def reset_password(
    actor: Actor, registration: Registration, reason: str, *, approved: bool = False
) -> Approval | None:
    """Let the investor choose a new password with their next post, once a second person agrees."""
    with transaction():
        require(Act.RESET_BID_PASSWORD, actor, registration)
        if registration.bid_password is None:
            raise Refused("This investor has chosen no password for bids.")
        if not approved:
            return second_person.ask(
                actor, Matter.BID_PASSWORD, registration, reason, registration.offering
            )
        with perform(Act.RESET_BID_PASSWORD, actor, registration, reason):
            registration.bid_password = None
            tell(
                registration,
                Message("Your password for bids has been reset. Your bid still stands."),
            )
        return None
