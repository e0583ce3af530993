"""Who may take part: vetting dossiers, and the list of those admitted."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.messages import N_, Labelled
from webapp.rules.particulars import Credential, credentials_for
from webapp.rules.timetable import Step
from webapp.store.base import Personal, tuple_of
from webapp.store.offerings import File, OfferingRow
from webapp.store.parties import Party


class DossierState(Labelled):
    SUBMITTED = "submitted", N_("Awaiting the vetting council")
    SUPPLEMENT = "supplement", N_("Supplement requested")
    APPROVED = "approved", N_("Approved")
    REFUSED = "refused", N_("Not approved")


class Dossier(OfferingRow):
    __tablename__ = "dossiers"
    __table_args__ = (sa.Index(None, "offering_id", "state"),)

    party_id: Mapped[int] = mapped_column(sa.ForeignKey("parties.id"), index=True)
    reference: Mapped[str] = mapped_column(unique=True)
    key_hash: Mapped[str | None]
    state: Mapped[DossierState] = mapped_column(default=DossierState.SUBMITTED)
    received_at: Mapped[datetime]
    supplement_wanted: Mapped[Personal]
    supplement_due: Mapped[datetime | None]
    papers_seen: Mapped[tuple[Credential, ...] | None] = mapped_column(tuple_of(Credential))
    decided_at: Mapped[datetime | None]
    reasons: Mapped[Personal]

    party: Mapped[Party] = relationship(lazy="joined", innerjoin=True)
    files: Mapped[list[File]] = relationship(order_by=File.id, viewonly=True)

    @property
    def subject(self) -> str:
        return self.reference

    @property
    def checklist(self) -> dict[Credential, bool]:
        """Each paper that the dossier needs, with whether the council has seen it."""
        needed = credentials_for(organisation=self.party.organisation)
        return {paper: paper in (self.papers_seen or ()) for paper in needed}

    @property
    def deadline(self) -> datetime:
        """The last moment to add to the dossier.

        A request for a supplement never shortens the time that everybody has.
        """
        closes = self.offering.timetable[Step.DOSSIERS_CLOSE]
        return max(closes, self.supplement_due or closes)


class Invitee(OfferingRow):
    """Someone who may register: by an earlier investor code, or an approved dossier's reference."""

    __tablename__ = "invitees"
    __table_args__ = (sa.UniqueConstraint("offering_id", "code"),)

    party_id: Mapped[int] = mapped_column(sa.ForeignKey("parties.id"), index=True)
    code: Mapped[str]

    party: Mapped[Party] = relationship(lazy="joined", innerjoin=True)

    @property
    def subject(self) -> str:
        return f"#{self.id}"
