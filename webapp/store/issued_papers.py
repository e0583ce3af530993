"""Minutes, notices and decisions: numbered when they are issued, and the same bytes ever after."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped

from webapp.messages import N_, Labelled
from webapp.store.base import Text, db, first
from webapp.store.offerings import File, Offering, OfferingRow

CODE_DIGITS = 12


class PaperKind(Labelled):
    NOTICE = "notice", N_("Public notice")
    RESULT_NOTICE = "result_notice", N_("Result notice")
    UNSOLD_NOTICE = "unsold_notice", N_("Notice of unsold shares")
    VETTING_LETTER = "vetting_letter", N_("Notice on a dossier")
    TIE_NOTICE = "tie_notice", N_("Notice to a tied investor")
    DISQUALIFICATION = "disqualification", N_("Decision to disqualify")
    APPOINTMENT = "appointment", N_("Decision that establishes the council")
    VETTING_MINUTES = "vetting_minutes", N_("Minutes of the vetting")
    MINUTES = "minutes", N_("Minutes of the result")
    HAND_OVER = "hand_over", N_("Dossier hand-over list")

    @property
    def series(self) -> str:
        """The letters in the paper's number, for biên bản, quyết định or thông báo."""
        if self in (PaperKind.VETTING_MINUTES, PaperKind.MINUTES, PaperKind.HAND_OVER):
            return "BB"
        return "QĐ" if self in (PaperKind.DISQUALIFICATION, PaperKind.APPOINTMENT) else "TB"

    @property
    def is_public(self) -> bool:
        return self in (PaperKind.NOTICE, PaperKind.RESULT_NOTICE)

    @property
    def is_personal(self) -> bool:
        return not self.is_public and self is not PaperKind.UNSOLD_NOTICE


OF_A_RESULT = (
    PaperKind.MINUTES,
    PaperKind.RESULT_NOTICE,
    PaperKind.UNSOLD_NOTICE,
    PaperKind.HAND_OVER,
)


class IssuedPaper(OfferingRow):
    __tablename__ = "issued_papers"
    __table_args__ = (
        sa.UniqueConstraint("book", "serial"),
        sa.UniqueConstraint("code"),
        sa.Index(None, "offering_id", "kind", "about"),
    )

    kind: Mapped[PaperKind]
    about: Mapped[int]  # the id of its notice, dossier, registration or sitting; or else 0
    # The run of serials. Each series starts again every year, and rehearsals have their own.
    book: Mapped[str]
    serial: Mapped[int]
    number: Mapped[str]
    code: Mapped[str]  # a random code by which anybody can check the paper
    site_url: Mapped[Text]  # where its QR leads
    issued_at: Mapped[datetime]
    superseded_at: Mapped[datetime | None]
    # These are set on issue, or when a long paper is first wanted. Erasure deletes the file.
    sha256: Mapped[str | None]
    file_id: Mapped[int | None]

    @property
    def subject(self) -> str:
        return self.number

    @property
    def file(self) -> File | None:
        return None if self.is_erased or not self.file_id else db.session.get(File, self.file_id)

    @property
    def is_under_review(self) -> bool:
        return self.kind in OF_A_RESULT and self.offering.review_since is not None

    @property
    def is_erased(self) -> bool:
        return self.kind.is_personal and self.offering.erased_at is not None


def latest_paper(
    offering: Offering, kind: PaperKind, about: int | None = None
) -> IssuedPaper | None:
    query = IssuedPaper.of(offering).filter_by(kind=kind).order_by(IssuedPaper.id.desc())
    return first(query if about is None else query.filter_by(about=about))
