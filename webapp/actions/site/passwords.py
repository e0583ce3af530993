"""Hashing of passwords, and of the random secrets that need no slow hash."""

import hashlib
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from webapp.messages import Refused
from webapp.progress import off_the_loop

SHORTEST = 10
_hasher = PasswordHasher()


def hash_password(password: str) -> str:
    if len(password) < SHORTEST:
        raise Refused("Use at least %(count)s characters.", field="password", count=SHORTEST)
    return off_the_loop(lambda: _hasher.hash(password))


def password_matches(password_hash: str | None, password: str) -> bool:
    """Check a password, taking as long for an unknown account as for a known one."""
    stored = password_hash or _decoy()

    def verify() -> bool:
        try:
            return _hasher.verify(stored, password)
        except (VerificationError, InvalidHashError):
            return False

    return off_the_loop(verify) and password_hash is not None


def hash_secret(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


@cache
def _decoy() -> str:
    return hash_password("no such account")
