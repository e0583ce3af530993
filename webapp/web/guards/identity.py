"""What the browser's session proves: a sign-in for staff, and keys for investors."""

import base64
import hmac
from dataclasses import dataclass

from flask import current_app, request, session
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user

from webapp.actions.intake.investor_keys import KEY_DIGITS, Holder, holder_of, opens
from webapp.actions.site import sign_in
from webapp.messages import Message
from webapp.store.staff import Staff
from webapp.vietnamese.codes import grouped

login_manager = LoginManager()
# Flask-Login's protection only marks a sign-in as stale, which nothing here checks.
login_manager.session_protection = None
_KEYS_KEPT = 20


@dataclass
class SignedIn(UserMixin):
    id: str  # the sign-in's token
    staff: Staff
    owes_second_factor: bool = False


@login_manager.user_loader
def _load(token: str) -> SignedIn | None:
    found = sign_in.find_sign_in(token)
    if found is None:
        return None
    user = SignedIn(token, found.staff, found.totp_required and not found.staff.totp_secret)
    # A page that refreshes itself is no sign that anybody is there.
    if "X-Unattended" not in request.headers:
        sign_in.keep_awake(found)
    return user


def signed_in_staff() -> Staff | None:
    return current_user.staff if current_user.is_authenticated else None


def owes_second_factor() -> bool:
    return current_user.owes_second_factor


def sign_in_token() -> str:
    return current_user.get_id() or ""


def start_sign_in(staff: Staff, code: str = "") -> None:
    earlier, token = sign_in_token(), sign_in.sign_in(staff, code)
    if earlier:
        sign_in.sign_out(earlier)
    login_user(SignedIn(token, staff))


def end_sign_in() -> None:
    sign_in.sign_out(sign_in_token())
    logout_user()


def signature(purpose: str, text: str = "") -> str:
    """Derive from `text` a secret that only this site can compute."""
    key = current_app.config["SECRET_KEY"].encode()
    return hmac.digest(key, f"{purpose}:{text}".encode(errors="replace"), "sha256").hex()


def key_from(submission: str) -> str:
    """Derive an investor's new key from a submission, so that a resent form gets the same key."""
    return str(int(signature("key", submission), 16))[-KEY_DIGITS:]


def totp_secret_from(seed: str) -> str:
    return base64.b32encode(bytes.fromhex(signature("totp", seed))[:20]).decode()


def hold_key(key: str) -> None:
    others = [each for each in session.get("keys", []) if each != key]
    session["keys"] = [key, *others][:_KEYS_KEPT]


def holds_keys() -> bool:
    return bool(session.get("keys"))


def key_of(holder: Holder) -> str | None:
    return next((key for key in session.get("keys", []) if opens(key, holder)), None)


def note_opened(holder: Holder) -> None:
    """Remember the holder's reference for the look-up page, since a key does not name its owner."""
    if holder.reference not in (opened := session.get("opened", [])):
        session["opened"] = [holder.reference, *opened][:_KEYS_KEPT]


def held() -> list[Holder]:
    """List the applications and dossiers that this browser has opened, and can still open."""
    found = map(holder_of, session.get("opened", []))
    return [holder for holder in found if holder and key_of(holder)]


def drop_key(holder: Holder) -> None:
    session["keys"] = [key for key in session.get("keys", []) if not opens(key, holder)]
    session["opened"] = [each for each in session.get("opened", []) if each != holder.reference]


def drop_keys() -> None:
    session.pop("keys", None)
    session.pop("opened", None)


def new_key_message(key: str) -> Message:
    return Message("Give the investor this key, which is shown only now: %(key)s", key=grouped(key))
