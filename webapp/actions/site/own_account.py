"""One's own password and second factor."""

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.actions.site.passwords import hash_password, hash_secret, password_matches
from webapp.actions.site.sign_in import end_sign_ins, spend_code
from webapp.messages import Refused
from webapp.store.staff import Staff
from webapp.vietnamese.codes import new_code, read_code

RECOVERY_CODES = 8


def change_password(staff: Staff, current: str, new: str) -> None:
    _confirm_password(staff, current)
    password_hash = hash_password(new)
    with perform(Act.SECURE_ACCOUNT, Actor.of(staff), staff):
        staff.password_hash = password_hash
        end_sign_ins(staff)


def enable_totp(staff: Staff, password: str, secret: str, code: str) -> list[str]:
    """Turn on the second factor, and return the recovery codes, which are shown only this once."""
    _confirm_password(staff, password)
    recovery = [new_code(16) for _ in range(RECOVERY_CODES)]
    with perform(Act.SECURE_ACCOUNT, Actor.of(staff), staff):
        staff.totp_secret, staff.totp_last_step, staff.recovery_hashes = secret, 0, ()
        spend_code(staff, read_code(code))
        staff.recovery_hashes = tuple(map(hash_secret, recovery))
    return recovery


def _confirm_password(staff: Staff, password: str) -> None:
    if not password_matches(staff.password_hash, password):
        raise Refused("The password is wrong.", field="current_password")
