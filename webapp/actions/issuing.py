"""Issuing papers: each is numbered and frozen (stored for good) inside the act that it reports.

What is stored is the paper's outline, and its PDF. Drawing a long paper would hold up every writer,
so its PDF is stored when first wanted. So is the Word copy of any paper.
"""

import hashlib
from collections.abc import Callable, Collection
from datetime import datetime

import sqlalchemy as sa

from webapp.actions.acts import OPERATOR, perform
from webapp.actions.files import Attachment, keep
from webapp.actions.permits import Act
from webapp.documents.document import Document
from webapp.documents.layout.outline import Outline, read_outline, write_outline
from webapp.documents.money.reports import Report, report
from webapp.documents.outlined import as_file, as_pdf
from webapp.documents.session.minutes import minutes
from webapp.messages import Refused
from webapp.settings import site_url
from webapp.store.base import db, every, first
from webapp.store.bulk import set_many, unused_codes
from webapp.store.issued_papers import CODE_DIGITS, OF_THE_ANNOUNCEMENT, IssuedPaper, PaperKind
from webapp.store.offerings import File, Offering, Purpose
from webapp.store.queries.size import is_large, sized_call
from webapp.store.results import published_result
from webapp.store.site import the_site
from webapp.vietnamese.dates import day_of
from webapp.vietnamese.text import fold

# These come several to an act, and the regulation is long.
_DRAWN_LATER = (*OF_THE_ANNOUNCEMENT, PaperKind.TO_DEPOSITORY, PaperKind.TO_COMMISSION)


def issue(
    offering: Offering,
    kind: PaperKind,
    describe: Callable[[IssuedPaper], Outline],
    about: int = 0,
    at: datetime | None = None,
) -> IssuedPaper:
    """Number and store a paper, superseding any earlier one of its kind and subject."""
    paper = _numbered(offering, kind, about, at or offering.now())
    _keep_outline(paper, described := describe(paper))
    if kind not in _DRAWN_LATER:
        _keep_pdf(paper, as_pdf(described))
    return paper


def issue_long(
    offering: Offering, kind: PaperKind, about: int = 0, at: datetime | None = None
) -> None:
    paper = _numbered(offering, kind, about, at or offering.now())
    if not is_large(offering):
        _freeze(paper, *draw_long(paper))


def draw_long(paper: IssuedPaper) -> tuple[Document, Outline | None]:
    result = published_result(paper.offering)
    assert result, "whatever replaces a result first freezes its papers"
    if paper.kind is PaperKind.HAND_OVER:
        described = report(result, Report.HAND_OVER, paper)
        return as_pdf(described), described
    return minutes(result, paper), None


def supersede(
    offering: Offering, *kinds: PaperKind, about: int | None = None, sparing: Collection[int] = ()
) -> None:
    """Mark the current papers of these kinds as superseded, except those with ids in `sparing`."""
    current = sa.select(IssuedPaper.id).filter_by(offering_id=offering.id, superseded_at=None)
    current = current.where(IssuedPaper.id.not_in(sparing))
    current = current if about is None else current.filter_by(about=about)
    set_many(IssuedPaper, current.where(IssuedPaper.kind.in_(kinds)), superseded_at=offering.now())


def _numbered(offering: Offering, kind: PaperKind, about: int, at: datetime) -> IssuedPaper:
    supersede(offering, kind, about=about)
    book = f"{kind.series} {day_of(at).year}{' rehearsal' * offering.rehearsal}"
    serial = (first(sa.select(sa.func.max(IssuedPaper.serial)).filter_by(book=book)) or 0) + 1
    initials = "".join(word[0] for word in fold(the_site().organiser).split()).upper()[:10]
    paper = IssuedPaper(
        offering=offering,
        kind=kind,
        about=about,
        book=book,
        serial=serial,
        number=f"{serial:02}/"
        + "-".join(filter(None, [kind.series, "DT" if offering.rehearsal else initials])),
        code=unused_codes(IssuedPaper.code, CODE_DIGITS, 1)[0],
        site_url=site_url(),
        issued_at=at,
    )
    db.session.add(paper)
    db.session.flush()
    return paper


def _store(paper: IssuedPaper, file: Document) -> int:
    purpose = Purpose.MINUTES if paper.kind.is_personal else Purpose.NOTICE
    kept = keep(paper.offering, purpose, Attachment(file.name, file.content), file.media_type)
    db.session.flush()
    return kept.id


def _stored(file_id: int | None) -> Document:
    file = db.session.get_one(File, file_id)
    return Document(file.name, file.media_type, file.content)


def _keep_pdf(paper: IssuedPaper, drawn: Document) -> None:
    paper.file_id, paper.sha256 = _store(paper, drawn), hashlib.sha256(drawn.content).hexdigest()


def _keep_outline(paper: IssuedPaper, described: Outline) -> None:
    file = Document(f"{described.name}.json", "application/json", write_outline(described))
    paper.outline_id = _store(paper, file)


def _freeze(paper: IssuedPaper, drawn: Document, described: Outline | None) -> None:
    _keep_pdf(paper, drawn)
    if described:
        _keep_outline(paper, described)


def outline_of(paper: IssuedPaper) -> Outline:
    return read_outline(_stored(paper.outline_id).content)


def draw_from_outline(paper: IssuedPaper, ending: str) -> Document:
    return as_file(outline_of(paper), ending)


def frozen(paper: IssuedPaper) -> Document:
    """Return an issued paper's stored PDF, drawing and storing it first if need be.

    Call this outside any act if you can, since the drawing can take long.
    """
    if paper.is_erased:
        raise Refused("This paper held personal data, and has been erased.")
    if paper.sha256 is None:
        drawn, described = (
            (draw_from_outline(paper, "pdf"), None)
            if paper.outline_id
            else sized_call(paper.offering, draw_long, paper)
        )
        with perform(Act.FREEZE, OPERATOR, paper):
            if paper.sha256 is None:  # or somebody else has been quicker
                _freeze(paper, drawn, described)
    return _stored(paper.file_id)


def word_copy(paper: IssuedPaper) -> Document:
    """Return an issued paper as a Word file, which is made once."""
    if paper.outline_id is None or paper.is_erased:
        frozen(paper)
    if paper.outline_id is None:
        raise Refused("This paper exists only as a PDF.")
    if paper.word_id is None:
        drawn = sized_call(paper.offering, draw_from_outline, paper, "docx")
        with perform(Act.FREEZE, OPERATOR, paper):
            paper.word_id = paper.word_id or _store(paper, drawn)
    return _stored(paper.word_id)


def freeze_all(offering: Offering | None = None) -> None:
    """Draw and store the papers that are not frozen yet, of one offering or else of the site.

    Call this before an act changes what long papers are drawn from. Call it before the act's
    transaction where you can, since other writers would wait for the drawing.
    """
    papers = IssuedPaper.of(offering) if offering else sa.select(IssuedPaper)
    for paper in every(papers.filter_by(sha256=None, outline_id=None)):
        if not paper.is_erased:
            frozen(paper)
