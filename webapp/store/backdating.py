"""Entries that were made after a deadline, with a time before it."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.store.base import Personal
from webapp.store.offerings import Offering, OfferingRow
from webapp.store.registrations import Registration
from webapp.store.staff import Staff


class Backdating(OfferingRow):
    __tablename__ = "backdatings"
    __table_args__ = (sa.Index(None, "offering_id"),)

    act: Mapped[str]
    registration_id: Mapped[int | None] = mapped_column(
        sa.ForeignKey("registrations.id")
    )  # None if the entry is a whole list
    stated: Mapped[datetime]
    entered_at: Mapped[datetime]
    entered_by_id: Mapped[int | None] = mapped_column(sa.ForeignKey("staff.id"))
    reason: Mapped[Personal]

    registration: Mapped[Registration | None] = relationship(lazy="joined")
    entered_by: Mapped[Staff | None] = relationship(lazy="joined")


def backdatings_of(offering: Offering) -> sa.Select[Backdating]:
    return Backdating.of(offering).order_by(Backdating.id)
