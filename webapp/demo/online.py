"""A rehearsal whose bids are sealed online. It does in Python what browsers do for real people."""

import secrets
from collections.abc import Sequence

from cryptography.hazmat.primitives.asymmetric import ec

from webapp.actions.acts import INVESTOR, OPERATOR
from webapp.actions.intake.online_bids import Sealed, post_bid
from webapp.actions.offering import appointments, key_holders
from webapp.actions.session import bid_box
from webapp.actions.site import staff
from webapp.actions.site.passwords import hash_password
from webapp.demo import cast
from webapp.demo.play import Rehearsal
from webapp.rules.appointments import Appointment, Capacity
from webapp.rules.judging import judge
from webapp.rules.keys import SUITE, PrivateKey, public_bytes, read_public_key, write_key
from webapp.rules.record import Investor, Line
from webapp.rules.roles import Role
from webapp.rules.sealing import SALT_BYTES, seal_of, share_info, times_table, write_plain
from webapp.rules.terms import Bidding
from webapp.store.base import one_with
from webapp.store.online_bids import BidBox, box_of, posts_of
from webapp.store.queries.session.tallies import attendance
from webapp.store.registrations import Registration
from webapp.store.staff import Staff

HOLDERS = ("council", "council2", cast.THIRD_MEMBER)


def split(secret: bytes, holders: int, needed: int) -> list[bytes]:
    """Split a secret by Shamir's scheme, as `sealing.combine` reads it."""
    coefficients = [*(secrets.token_bytes(len(secret)) for _ in range(needed - 1)), secret]

    def at(x: int) -> bytes:
        value = bytes(len(secret))
        for each in coefficients:
            value = bytes(a ^ b for a, b in zip(value.translate(times_table(x)), each, strict=True))
        return value + bytes([x])

    return list(map(at, range(1, holders + 1)))


def encrypted(box: BidBox, code: int, seal: bytes, shares: Sequence[bytes]) -> bytes:
    info = share_info(bytes.fromhex(box.token), code, seal)
    keys = (read_public_key(bytes.fromhex(each.public_key or "")) for each in box.holders)
    return b"".join(SUITE.encrypt(it, key, info) for it, key in zip(shares, keys, strict=True))


def sealed(registration: Registration, lines: Sequence[Line], salt: bytes = b"") -> Sealed:
    box, code = box_of(registration.offering), registration.code or 0
    assert box
    levels = registration.offering.terms.max_price_levels
    plain = write_plain(salt or secrets.token_bytes(SALT_BYTES), lines, levels)
    seal = seal_of(bytes.fromhex(box.token), code, plain)
    shares = encrypted(box, code, seal, split(plain, len(box.holders), box.needed))
    sequence = len(posts_of(registration)) + 1
    return Sealed(box.token, sequence, registration.lots, bytes(32), seal, shares)


def as_posted(bid: Sealed) -> dict[str, object]:
    """Return the fields that a browser posts."""
    return {name: it.hex() if isinstance(it, bytes) else it for name, it in bid._asdict().items()}


class WithOnlineBids(Rehearsal):
    bidding = Bidding.EITHER
    keys: dict[str, PrivateKey]  # by user name; they are kept in memory alone

    def complete_the_draft(self) -> None:
        members = [one_with(Staff, username=name) or _hire(name) for name in HOLDERS]
        for place, member in enumerate(members):
            capacity = Capacity.ORGANISER if place else Capacity.CHAIR
            appointment = Appointment(member.id, (Role.COUNCIL,), capacity)
            appointments.appoint(self.organiser, self.offering, member, appointment)
        ids = [each.id for each in members]
        key_holders.set_up_box(self.organiser, self.offering, self.bidding, ids, 2)
        self.make_keys()

    def make_keys(self) -> None:
        self.keys = {name: ec.generate_private_key(ec.SECP256R1()) for name in HOLDERS}
        for name, key in self.keys.items():
            key_holders.give_key(cast.playing(name), self.offering, public_bytes(key))
            key_holders.confirm_key(cast.playing(name), self.offering, public_bytes(key))

    def printed_keys(self) -> list[str]:
        heading = f"\nAny two of these open the online bids of {self.offering.company}:"
        return [heading, *(f"  Key of {name}: {write_key(it)}" for name, it in self.keys.items())]

    def bids_online(self, investor: Investor) -> bool:
        paper, terms = investor.slip, self.offering.terms
        if not paper or paper.late or any(line.price_words for line in paper.lines):
            return False
        fits = len(paper.lines) <= terms.max_price_levels
        return fits and bool(judge(terms, investor.registered, paper).bids)

    def hand_in(self, investor: Investor, registration: Registration, *, second: bool) -> None:
        if second or not (investor.slip and self.bids_online(investor)):
            super().hand_in(investor, registration, second=second)
        else:
            bid = sealed(registration, investor.slip.lines)
            post_bid(INVESTOR, registration, bid, self.offering.now())

    def bring_slips_in(self) -> None:
        super().bring_slips_in()
        bid_box.close_box(self.council, self.offering)

    def open(self) -> None:
        if attendance(self.offering).failure:
            super().open()
            return
        first, last, _ = self.keys.values()
        bid_box.enter_key(self.council, self.offering, first)
        bid_box.enter_key(self.council, self.offering, last, super().open)


def _hire(username: str) -> Staff:
    name, hashed = f"Lý Văn Khóa {cast.INVENTED}", hash_password(cast.password())
    return staff.add_staff(OPERATOR, username, name, [Role.COUNCIL], None, hashed)
