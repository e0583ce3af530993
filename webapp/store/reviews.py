"""The council's reviews of a published result. Each keeps the version that it looked at."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.messages import N_, Labelled
from webapp.rules.figures import Figures, read_figures, write_figures
from webapp.rules.settlement import Settlement
from webapp.store.base import Packed, Personal, Text, Whole, every, first
from webapp.store.issued_papers import IssuedPaper
from webapp.store.offerings import File, Offering, OfferingRow
from webapp.store.registrations import Registration
from webapp.store.results import SETTLEMENT
from webapp.store.staff import Staff


class Ending(Labelled):
    UNCHANGED = "unchanged", N_("The result stands unchanged")
    SUPERSEDED = "superseded", N_("Superseded")
    ANNULLED = "annulled", N_("Annulled")


class Review(OfferingRow):
    __tablename__ = "reviews"

    reason: Mapped[Personal]
    opened_at: Mapped[datetime]
    ending: Mapped[Ending | None]
    ended_at: Mapped[datetime | None]
    mends_minutes: Mapped[bool | None]  # True once it has changed attendance, remarks or objections

    # What one member has proposed, for another to confirm.
    proposal: Mapped[Ending | None]
    proposed_by_id: Mapped[int | None] = mapped_column(sa.ForeignKey("staff.id"))
    proposed_sha256: Mapped[str | None]
    notice: Mapped[Text]
    pay_by: Mapped[datetime | None]

    # The version under review, named as in `StoredResult`.
    version: Mapped[int]
    published_at: Mapped[datetime]
    figures: Mapped[Figures] = mapped_column(Packed(read_figures, write_figures))
    settlement: Mapped[Settlement | None] = mapped_column(SETTLEMENT)
    record_id: Mapped[int] = mapped_column(sa.ForeignKey("files.id"))
    record_sha256: Mapped[str]
    final_record_id: Mapped[int | None] = mapped_column(sa.ForeignKey("files.id"))
    final_record_sha256: Mapped[str | None]
    # The file ids of this version's papers, under `notice_marked` and `minutes_marked`.
    paper_ids: Mapped[dict[str, int]] = mapped_column(sa.JSON)

    proposed_by: Mapped[Staff | None] = relationship()
    record: Mapped[File] = relationship(foreign_keys=record_id)
    final_record: Mapped[File | None] = relationship(foreign_keys=final_record_id)


def open_review(offering: Offering) -> Review | None:
    return first(Review.of(offering).filter_by(ending=None)) if offering.review_since else None


def earlier_versions(offering: Offering) -> list[Review]:
    if not (offering.corrections or offering.is_annulled):
        return []
    return every(Review.of(offering).where(Review.ending != Ending.UNCHANGED).order_by(Review.id))


class Restatement(OfferingRow):
    """What a review added to an investor's running totals, so that they count what really came."""

    __tablename__ = "restatements"

    registration_id: Mapped[int] = mapped_column(sa.ForeignKey("registrations.id"), index=True)
    deposit_paid: Mapped[Whole]
    paid: Mapped[Whole]
    corrected: Mapped[Whole]

    registration: Mapped[Registration] = relationship()


def minutes_corrected_by(paper: IssuedPaper) -> IssuedPaper | None:
    """Find the minutes that these replace, if a review issued them and left the result alone."""
    mending = Review.of(paper.offering).filter_by(ending=Ending.UNCHANGED, mends_minutes=True)
    if not first(mending.filter_by(ended_at=paper.issued_at)):
        return None
    alike = IssuedPaper.of(paper.offering).filter_by(kind=paper.kind, about=paper.about)
    return first(alike.where(IssuedPaper.id < paper.id).order_by(IssuedPaper.id.desc()))
