"""The sittings that follow the first, to decide a tie."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.rules.figures import Figures, read_figures, write_figures
from webapp.rules.terms import Tie
from webapp.rules.ties import Pending
from webapp.store.base import PERSONAL, Packed, Personal, Whole, every, tuple_of
from webapp.store.offerings import WITNESSES, File, Offering, OfferingRow, Witnesses


class Sitting(OfferingRow):
    __tablename__ = "sittings"

    kind: Mapped[Pending]
    price: Mapped[Whole]  # at which these investors are tied
    codes: Mapped[tuple[int, ...]] = mapped_column(tuple_of(int))
    called_at: Mapped[datetime]
    slips_by: Mapped[datetime]
    starts_at: Mapped[datetime]
    opened_at: Mapped[datetime | None]
    ended_at: Mapped[datetime | None]  # from then on, what the sitting decided is public
    dropped_at: Mapped[datetime | None]  # set if a review changed the tie
    attendees: Mapped[Personal]
    witnesses: Mapped[Witnesses | None] = mapped_column(WITNESSES, info=PERSONAL)
    remarks: Mapped[Personal]
    drawn: Mapped[int | None]

    # These are set when the sitting opens: the result that stood before it, named as in
    # `StoredResult`, and that result's minutes.
    published_at: Mapped[datetime | None]
    figures: Mapped[Figures | None] = mapped_column(Packed(read_figures, write_figures))
    record_id: Mapped[int | None] = mapped_column(sa.ForeignKey("files.id"))
    record_sha256: Mapped[str | None]
    minutes_id: Mapped[int | None]  # an `IssuedPaper`

    record: Mapped[File] = relationship()


def sittings_of(offering: Offering) -> list[Sitting]:
    """List the offering's second biddings and draws, including dropped ones."""
    if offering.terms.tie is not Tie.REBID:
        return []
    return every(Sitting.of(offering).order_by(Sitting.id))


def sitting_of(offering: Offering, kind: Pending) -> Sitting | None:
    standing = (each for each in sittings_of(offering) if not each.dropped_at)
    return next((each for each in standing if each.kind == kind), None)


def ended_sitting(offering: Offering, kind: Pending) -> Sitting | None:
    sitting = sitting_of(offering, kind)
    return sitting if sitting and sitting.ended_at else None


def latest_sitting(offering: Offering) -> Sitting | Offering:
    """Return the sitting that opened last, which holds the attendees and remarks.

    For the first sitting, that is the offering itself.
    """
    opened = [each for each in sittings_of(offering) if each.opened_at and not each.dropped_at]
    return opened[-1] if opened else offering
