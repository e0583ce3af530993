"""Key holders' keys, and the site's key for receipts."""

import hashlib
import re

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives import hpke
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from webapp.messages import Refused

PrivateKey = ec.EllipticCurvePrivateKey
SUITE = hpke.Suite(hpke.KEM.P256, hpke.KDF.HKDF_SHA256, hpke.AEAD.AES_128_GCM)
FEWEST_HOLDERS, MOST_HOLDERS = 3, 7
# The key's 32 bytes as 78 digits, then 6 that check them, in 14 groups. In its file they follow
# the fingerprint, whose last digits must not be taken for a group.
_DIGITS = re.compile(r"(?<!\w)(?:\d{6}[\s-]*){13}\d{6}(?!\d)", re.ASCII)


def _checksum(secret: int) -> str:
    digest = hashlib.sha256(b"homphieu-key-1" + secret.to_bytes(32, "big")).digest()
    return f"{int.from_bytes(digest[:4], 'big') % 10**6:06}"


def write_key(key: PrivateKey) -> str:
    secret = key.private_numbers().private_value
    return " ".join(re.findall(".{6}", f"{secret:078}{_checksum(secret)}"))


def read_key(text: str) -> PrivateKey:
    """Read a private key as it is typed or scanned, or from the text of its file."""
    if not (found := _DIGITS.findall(text)):
        raise Refused("A key is 14 groups of 6 digits.", field="key")
    digits = re.sub(r"\D", "", found[-1])
    secret = int(digits[:78])
    if not 0 < secret < ec.SECP256R1().group_order or _checksum(secret) != digits[78:]:
        raise Refused("This key is mistyped. Check its digits against the sheet.", field="key")
    return ec.derive_private_key(secret, ec.SECP256R1())


def public_bytes(key: PrivateKey) -> bytes:
    return key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)


def read_public_key(point: bytes) -> ec.EllipticCurvePublicKey:
    try:
        return ec.EllipticCurvePublicKey.from_encoded_point(
            ec.SECP256R1(), point * (len(point) == 65)
        )
    except ValueError:
        raise Refused("This is no public key of the kind that the site uses.") from None


def decrypt(encrypted: bytes, key: PrivateKey, info: bytes) -> bytes | None:
    try:
        return SUITE.decrypt(encrypted, key, info)
    except InvalidTag:
        return None
