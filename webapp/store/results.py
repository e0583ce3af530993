"""A result as computed, each investor's part of it, and their final accounts."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.rules.allocation import Allotment
from webapp.rules.figures import Figures, read_figures, write_figures
from webapp.rules.judging import Violation
from webapp.rules.settlement import NextStep, Settlement
from webapp.store.base import Packed, Whole, mapping, one_with, tuple_of
from webapp.store.bulk import delete_many
from webapp.store.offerings import File, Offering, OfferingRow
from webapp.store.registrations import Registration

SHORT_HASH = 16  # digits, as the room and the signed page show them
SETTLEMENT = Packed(
    lambda data: Settlement(**data | {"next_step": NextStep(data["next_step"])}),
    Settlement._asdict,
)

_ALLOTMENTS = Packed(
    lambda rows: tuple(Allotment(*row) for row in rows),
    lambda allotments: [each if each.one_price else each[:-1] for each in allotments],
)


class Turnout(NamedTuple):
    """What became of the first sitting's investors and envelopes. The record cannot tell it all."""

    organisations: int  # eligible at the opening
    individuals: int
    handed_in: int  # in time
    late: int
    absent: int
    opened: int  # valid, invalid or struck out
    valid: int
    invalid: int
    struck_out: int  # opened, and set aside when their investors were disqualified
    disqualified: int  # before the opening or after

    @property
    def eligible(self) -> int:
        return self.organisations + self.individuals


class StoredResult(OfferingRow):
    """An offering's computed result, which is a draft until `published_at` is set.

    After that, only closing payments adds to it. This is the current version: an earlier one is
    kept by the `Review` that ended it.
    """

    __tablename__ = "results"
    __table_args__ = (sa.UniqueConstraint("offering_id"),)

    figures: Mapped[Figures] = mapped_column(Packed(read_figures, write_figures))
    turnout: Mapped[Turnout | None] = mapped_column(
        Packed(lambda data: Turnout(**data), Turnout._asdict)
    )
    record_id: Mapped[int] = mapped_column(sa.ForeignKey("files.id"))
    record_sha256: Mapped[str]
    computed_at: Mapped[datetime]
    published_at: Mapped[datetime | None]
    # The journal's head just before publication, for the minutes and the projector.
    journal_number: Mapped[int | None]
    journal_hash: Mapped[str | None]

    settlement: Mapped[Settlement | None] = mapped_column(SETTLEMENT)
    final_record_id: Mapped[int | None] = mapped_column(sa.ForeignKey("files.id"))
    final_record_sha256: Mapped[str | None]

    record: Mapped[File] = relationship(foreign_keys=record_id)
    final_record: Mapped[File | None] = relationship(foreign_keys=final_record_id)

    @property
    def printed_head(self) -> str:
        """The journal's head at publication, in the form that `homphieu verify --head` takes."""
        return f"{self.journal_number}:{self.journal_hash}"

    @property
    def short_hashes(self) -> tuple[str, str]:
        """The shortened hashes of the record and of the journal's head."""
        head = f"{self.journal_number}:{(self.journal_hash or '')[:SHORT_HASH]}"
        return self.record_sha256[:SHORT_HASH], head


def draft_or_published(offering: Offering) -> StoredResult | None:
    """Return the result even if it is a draft, which only the council may see.

    Everything that others see must use `published_result`.
    """
    return one_with(StoredResult, offering_id=offering.id)


def published_result(offering: Offering) -> StoredResult | None:
    return draft_or_published(offering) if offering.is_published else None


class StoredOutcome(OfferingRow):
    __tablename__ = "outcomes"
    __table_args__ = (sa.Index(None, "offering_id", "rank"),)

    registration_id: Mapped[int] = mapped_column(sa.ForeignKey("registrations.id"), unique=True)
    rank: Mapped[int]  # by highest valid price, then by code
    eligible: Mapped[bool]
    violations: Mapped[tuple[Violation, ...]] = mapped_column(tuple_of(Violation))
    allotments: Mapped[tuple[Allotment, ...]] = mapped_column(_ALLOTMENTS)
    shares: Mapped[Whole]
    amount: Mapped[Whole]
    forfeit: Mapped[Whole]
    due: Mapped[Whole]
    refund: Mapped[Whole]
    is_tied: Mapped[bool | None]  # a tied investor's money waits until the tie is decided

    registration: Mapped[Registration] = relationship()


class FinalAccount(OfferingRow):
    """The shares and sums that closing payments made final for one investor."""

    __tablename__ = "final_accounts"
    __table_args__ = (sa.Index(None, "offering_id"),)

    registration_id: Mapped[int] = mapped_column(sa.ForeignKey("registrations.id"), unique=True)
    shares: Mapped[Whole]
    amount: Mapped[Whole]
    forfeit: Mapped[Whole]
    refund: Mapped[Whole]

    registration: Mapped[Registration] = relationship()


def published_outcomes(
    offering: Offering, registrations: Sequence[Registration]
) -> dict[int, StoredOutcome]:
    """Map these registrations' ids to their outcomes, once the result is published."""
    if not offering.is_published:
        return {}
    theirs = StoredOutcome.registration_id.in_([each.id for each in registrations])
    return mapping(sa.select(StoredOutcome.registration_id, StoredOutcome).where(theirs))


def published_outcome(registration: Registration) -> StoredOutcome | None:
    if not registration.offering.is_published:
        return None
    return one_with(StoredOutcome, registration_id=registration.id)


def drop_draft_result(offering: Offering) -> None:
    """Discard a result that was computed but not published.

    Whatever changes the record must call this.
    """
    if not offering.is_published and (draft := draft_or_published(offering)):
        record_id = draft.record_id
        delete_many(StoredOutcome, StoredOutcome.offering_id == offering.id)
        delete_many(StoredResult, StoredResult.id == draft.id)
        delete_many(File, File.id == record_id)
