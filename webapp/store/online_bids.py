"""The box of bids that are sealed online: its key holders, the posts, and decrypted shares."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.messages import N_, Labelled
from webapp.rules.sealing import NOTHING, fingerprint
from webapp.store.base import count, every_with, first, tuple_of
from webapp.store.offerings import File, Offering, OfferingRow
from webapp.store.registrations import Registration
from webapp.store.staff import Staff


class BidBox(OfferingRow):
    __tablename__ = "bid_boxes"
    __table_args__ = (sa.Index(None, "offering_id"),)

    token: Mapped[str]  # 16 random bytes in hex, which change with any holder's key
    needed: Mapped[int]  # how many keys open it
    receipt_keys: Mapped[tuple[str, ...]] = mapped_column(tuple_of(str))  # public, in hex
    closed_at: Mapped[datetime | None]
    list_id: Mapped[int | None] = mapped_column(sa.ForeignKey("files.id"))
    list_sha256: Mapped[str | None]
    listed: Mapped[int | None]  # how many bids its list has
    dropped_at: Mapped[datetime | None]  # when a new box took its place

    list_file: Mapped[File | None] = relationship()
    # In the order of their shares.
    holders: Mapped[list["KeyHolder"]] = relationship(order_by="KeyHolder.id", viewonly=True)

    @property
    def entered(self) -> list["KeyHolder"]:
        return [each for each in self.holders if each.entered_at]

    @property
    def has_all_keys(self) -> bool:
        return all(each.checked_at for each in self.holders)

    @property
    def has_posts(self) -> bool:
        return first(sa.select(Post.id).filter_by(box_id=self.id).limit(1)) is not None

    @property
    def standing_bids(self) -> int:
        return count(Post, Post.box_id == self.id, STANDS)

    @property
    def receipt_fingerprints(self) -> list[str]:
        return [fingerprint(bytes.fromhex(each)) for each in self.receipt_keys]


class KeyHolder(OfferingRow):
    __tablename__ = "key_holders"
    __table_args__ = (sa.UniqueConstraint("box_id", "member_id"),)

    box_id: Mapped[int] = mapped_column(sa.ForeignKey("bid_boxes.id"))
    member_id: Mapped[int] = mapped_column(sa.ForeignKey("staff.id"))
    public_key: Mapped[str | None]  # in hex
    checked_at: Mapped[datetime | None]  # when they last read their key back
    entered_at: Mapped[datetime | None]  # when it was used on the closed box

    member: Mapped[Staff] = relationship(lazy="joined")

    @property
    def fingerprint(self) -> str:
        return fingerprint(bytes.fromhex(self.public_key)) if self.public_key else ""


class Fault(Labelled):
    ILLEGIBLE = "illegible", N_("It was sent in a form that does not open")
    DAMAGED = "damaged", N_("The site cannot open what it has stored")
    MENDED = "mended", N_("It was opened from the investor's receipt")


class Post(OfferingRow):
    """One bid or withdrawal, as an investor's browser sent it."""

    __tablename__ = "posts"
    __table_args__ = (sa.UniqueConstraint("registration_id", "sequence"), sa.Index(None, "box_id"))

    box_id: Mapped[int] = mapped_column(sa.ForeignKey("bid_boxes.id"))
    registration_id: Mapped[int] = mapped_column(sa.ForeignKey("registrations.id"))
    sequence: Mapped[int]
    at: Mapped[datetime]
    seal: Mapped[str]
    digest: Mapped[str]
    is_standing: Mapped[bool]  # the investor's last post in this box, and no withdrawal
    shares: Mapped[bytes | None]  # encrypted; deleted when the bid is replaced or lapses
    fault: Mapped[Fault | None]

    box: Mapped[BidBox] = relationship()
    registration: Mapped[Registration] = relationship()

    @property
    def is_withdrawal(self) -> bool:
        return self.seal == NOTHING.hex()


STANDS = Post.is_standing.is_(True)


class Decrypted(OfferingRow):
    """One holder's share of every listed bid, in the list's order. Too few tell nothing."""

    __tablename__ = "decrypted_shares"

    holder_id: Mapped[int] = mapped_column(sa.ForeignKey("key_holders.id"), unique=True)
    content: Mapped[bytes]


def box_of(offering: Offering) -> BidBox | None:
    if not offering.takes_online_bids:
        return None
    return next(
        (it for it in every_with(BidBox, offering_id=offering.id) if not it.dropped_at), None
    )


def lacks_keys(offering: Offering) -> bool:
    """Tell whether the sale has a box to which nobody can post until its holders make keys."""
    box = box_of(offering)
    return box is not None and not box.has_all_keys


def closed_box(offering: Offering) -> BidBox | None:
    box = box_of(offering)
    return box if box and box.closed_at else None


def posts_of(registration: Registration) -> list[Post]:
    """List an investor's posts, the latest first."""
    return every_with(Post, registration_id=registration.id)[::-1]


def lapsed_bidders(offering: Offering) -> sa.Select[int]:
    """Select the registrations that had a bid standing in a box that was dropped."""
    dropped = sa.select(Post.registration_id).join_from(Post, BidBox, Post.box_id == BidBox.id)
    return dropped.where(BidBox.offering_id == offering.id, BidBox.dropped_at.is_not(None), STANDS)


def has_lapsed_bid(registration: Registration) -> bool:
    if not (offering := registration.offering).takes_online_bids:
        return False
    return bool(first(lapsed_bidders(offering).where(Post.registration_id == registration.id)))
