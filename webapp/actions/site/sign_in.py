"""Signing in and out, and time-outs."""

import hmac
import secrets
from contextlib import suppress
from datetime import timedelta

import pyotp
import sqlalchemy as sa

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.actions.site.passwords import hash_secret, password_matches
from webapp.messages import Refused
from webapp.store import clock
from webapp.store.base import db, first
from webapp.store.engine import Busy
from webapp.store.queries.offering.appointments import is_still_appointed
from webapp.store.staff import SignIn, Staff
from webapp.store.transactions import transaction
from webapp.vietnamese.codes import read_code

IDLE_LIMIT = timedelta(minutes=60)
ABSOLUTE_LIMIT = timedelta(hours=14)
_TOUCH_EVERY = timedelta(minutes=1)
_BY_TOKEN = sa.select(SignIn).filter_by(token_hash=sa.bindparam("hash"))


def authenticate(username: str, password: str) -> Staff:
    staff = first(sa.select(Staff).filter_by(username=username.lower(), active=True))
    if not password_matches(staff.password_hash if staff else None, password) or not staff:
        raise Refused("The user name or the password is wrong.")
    if _has_lapsed(staff):
        raise Refused(
            "No sale appoints you now: yours have ended, or the appointment awaits approval. Ask "
            "the organiser."
        )
    return staff


def _has_lapsed(staff: Staff) -> bool:
    return staff.is_outsider and not is_still_appointed(staff)


def sign_in(staff: Staff, code: str = "") -> str:
    """Start a sign-in for someone whose password was right, and return its token."""
    token = secrets.token_urlsafe(32)
    with perform(Act.SIGN_IN, Actor.of(staff), staff):
        if staff.totp_secret:
            spend_code(staff, read_code(code))
        now = clock.now()
        db.session.add(
            SignIn(token_hash=hash_secret(token), staff=staff, started_at=now, seen_at=now)
        )
    return token


def find_sign_in(token: str) -> SignIn | None:
    found = db.session.scalar(_BY_TOKEN, {"hash": hash_secret(token)})
    if not found or not found.staff.active or _has_lapsed(found.staff):
        return None
    now = clock.now()
    fresh = now - found.seen_at <= IDLE_LIMIT and now - found.started_at <= ABSOLUTE_LIMIT
    return found if fresh else None


def keep_awake(current: SignIn) -> None:
    """Put off the idle time-out. Reading a page never waits for this, nor fails with it."""
    if clock.now() - current.seen_at >= _TOUCH_EVERY:
        touch = sa.update(SignIn).filter_by(token_hash=current.token_hash)
        with suppress(Busy, sa.exc.OperationalError), transaction(patience=0):
            db.session.execute(touch.values(seen_at=clock.now()))


def sign_out(token: str) -> None:
    with transaction():
        db.session.execute(sa.delete(SignIn).filter_by(token_hash=hash_secret(token)))


def end_sign_ins(staff: Staff) -> None:
    db.session.execute(sa.delete(SignIn).filter_by(staff_id=staff.id))


def spend_code(staff: Staff, code: str) -> None:
    if hash_secret(code) in staff.recovery_hashes:
        staff.recovery_hashes = tuple(h for h in staff.recovery_hashes if h != hash_secret(code))
        return
    totp = pyotp.TOTP(staff.totp_secret)
    now = totp.timecode(clock.now())
    for step in range(max(now - 1, staff.totp_last_step + 1), now + 2):
        if hmac.compare_digest(totp.generate_otp(step).encode(), code.encode()):
            staff.totp_last_step = step
            return
    raise Refused("This code is wrong or already used. Enter the next one.", field="code")
