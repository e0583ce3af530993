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
    REGULATION = "regulation", N_("The regulation")
    AMENDMENT = "amendment", N_("Amendment of the regulation")
    CONSOLIDATED = "consolidated", N_("The regulation, as amended")
    SALE_NOTICE = "sale_notice", N_("Notice of sale")
    ENGLISH_NOTICE = "english_notice", N_("Notice of sale, in English")
    AGENTS = "agents", N_("Call for agents, and their list")
    TOTALS = "totals", N_("Notice of the registration totals")
    RESULT_NOTICE = "result_notice", N_("Result notice")
    UNSOLD_NOTICE = "unsold_notice", N_("Notice of unsold shares")
    VETTING_LETTER = "vetting_letter", N_("Notice on a dossier")
    TIE_NOTICE = "tie_notice", N_("Notice to a tied investor")
    DISQUALIFICATION = "disqualification", N_("Decision to disqualify")
    APPOINTMENT = "appointment", N_("Decision that establishes the council")
    VETTING_MINUTES = "vetting_minutes", N_("Minutes of the vetting")
    MINUTES = "minutes", N_("Minutes of the result")
    HAND_OVER = "hand_over", N_("Dossier hand-over list")
    TO_DEPOSITORY = "to_depository", N_("Letter to the depository")
    TO_COMMISSION = "to_commission", N_("Report to the securities commission")

    @property
    def series(self) -> str:
        """The letters in the paper's number, which say what kind of official paper it is."""
        return next((series for series, kinds in _SERIES.items() if self in kinds), "TB")

    @property
    def is_public(self) -> bool:
        return self in (PaperKind.NOTICE, PaperKind.RESULT_NOTICE, *OF_THE_ANNOUNCEMENT)

    @property
    def is_personal(self) -> bool:
        of_totals = (PaperKind.UNSOLD_NOTICE, PaperKind.TO_DEPOSITORY, PaperKind.TO_COMMISSION)
        return not self.is_public and self not in of_totals


_SERIES = {
    "BB": (PaperKind.VETTING_MINUTES, PaperKind.MINUTES, PaperKind.HAND_OVER),
    "QĐ": (
        PaperKind.DISQUALIFICATION,
        PaperKind.APPOINTMENT,
        PaperKind.REGULATION,
        PaperKind.AMENDMENT,
    ),
    "VBHN": (PaperKind.CONSOLIDATED,),
    "BC": (PaperKind.TO_COMMISSION,),
    "": (PaperKind.TO_DEPOSITORY,),  # an official letter has no letters of its own
}
_TEXTS = (PaperKind.REGULATION, PaperKind.CONSOLIDATED)
OF_THE_ANNOUNCEMENT = (
    PaperKind.CONSOLIDATED,
    PaperKind.REGULATION,
    PaperKind.AMENDMENT,
    PaperKind.SALE_NOTICE,
    PaperKind.ENGLISH_NOTICE,
    PaperKind.AGENTS,
    PaperKind.TOTALS,
)
OF_A_RESULT = (
    PaperKind.MINUTES,
    PaperKind.RESULT_NOTICE,
    PaperKind.UNSOLD_NOTICE,
    PaperKind.HAND_OVER,
    PaperKind.TO_DEPOSITORY,
    PaperKind.TO_COMMISSION,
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
    # These are set on issue, or when the paper is first wanted. Erasure deletes the file.
    sha256: Mapped[str | None]
    file_id: Mapped[int | None]
    outline_id: Mapped[int | None]  # the file that describes it; a sitting's minutes have none
    word_id: Mapped[int | None]  # its Word copy, once that has been wanted

    @property
    def subject(self) -> str:
        return self.number

    @property
    def file(self) -> File | None:
        return None if self.is_erased or not self.file_id else db.session.get(File, self.file_id)

    @property
    def has_outline(self) -> bool:
        return self.outline_id is not None and not self.is_erased

    @property
    def replaced(self) -> "IssuedPaper | None":
        """The paper of the same kind and subject that was issued before this one."""
        same = IssuedPaper.of(self.offering).filter_by(kind=self.kind, about=self.about)
        return first(same.where(IssuedPaper.id < self.id).order_by(IssuedPaper.id.desc()))

    @property
    def successor(self) -> "IssuedPaper | None":
        """The paper that stands in this one's place. For a regulation that is its amended text."""
        if self.kind in _TEXTS:
            return current_regulation(self.offering)
        latest = latest_paper(self.offering, self.kind, self.about)
        return None if not latest or latest.superseded_at else latest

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


def current_regulation(offering: Offering) -> IssuedPaper | None:
    """Return the site's text that is in force, unless the organiser has attached its own."""
    kinds = IssuedPaper.kind.in_(_TEXTS)
    return first(IssuedPaper.of(offering).filter_by(superseded_at=None).where(kinds))
