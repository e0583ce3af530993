"""Opening a review of a published result, recounting money in it, and ending it unchanged."""

from webapp.actions import issuing
from webapp.actions.acts import OPERATOR, Actor, perform, require
from webapp.actions.files import Attachment, keep
from webapp.actions.long_work import perform_after_reading
from webapp.actions.permits import Act
from webapp.actions.publicity import give_notice
from webapp.actions.session.keying import sort_envelopes
from webapp.actions.session.older_data import issue_papers_owed
from webapp.actions.session.results import check_all_decided, issue_minutes
from webapp.documents.document import Document
from webapp.documents.outlined import as_pdf
from webapp.documents.session.minutes import minutes
from webapp.documents.session.result_notice import result_notice
from webapp.messages import Refused
from webapp.store.base import db
from webapp.store.bulk import delete_many
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.offerings import File, NoticeKind, Offering, Purpose
from webapp.store.queries.session.revision import (
    Revision,
    bars_to_review,
    sent_by,
    work_out_revision,
)
from webapp.store.registrations import Registration
from webapp.store.results import published_result
from webapp.store.reviews import Ending, Restatement, Review, open_review
from webapp.store.slips import live_slip

_KEPT = (
    "published_at",
    "figures",
    "settlement",
    "record_id",
    "record_sha256",
    "final_record_id",
    "final_record_sha256",
)


def draw_marked(offering: Offering) -> dict[str, Document]:
    """Draw a result's notice and minutes, marked as no longer current.

    They are drawn before a review, which may change the data that they report.
    """
    result = published_result(offering)
    assert result
    notice = latest_paper(offering, PaperKind.RESULT_NOTICE)
    its_minutes = latest_paper(offering, PaperKind.MINUTES)
    return {
        "notice": as_pdf(result_notice(result, notice, is_current=False)),
        "minutes": minutes(result, its_minutes, is_current=False),
    }


def begin(actor: Actor, offering: Offering, reason: str) -> None:
    require(Act.OPEN_REVIEW, actor, offering)
    if not latest_paper(offering, PaperKind.RESULT_NOTICE):
        with perform(Act.FREEZE, OPERATOR, offering):
            issue_papers_owed(offering)
    issuing.freeze_all(offering)
    with perform_after_reading(draw_marked, Act.OPEN_REVIEW, actor, offering, reason) as marked:
        check_unbarred(offering)
        files = {
            f"{name}_marked": keep(
                offering, Purpose(name), Attachment(each.name, each.content), each.media_type
            )
            for name, each in marked.items()
        }
        db.session.flush()
        result, offering.review_since = published_result(offering), offering.now()
        review = Review(
            offering=offering,
            reason=reason,
            opened_at=offering.review_since,
            version=offering.version,
        )
        review.paper_ids = {name: file.id for name, file in files.items()}
        db.session.add(review.assign({name: getattr(result, name) for name in _KEPT}))
        told = (
            "Việc chi trả tạm dừng cho đến khi có kết luận. Nhà đầu tư vẫn thanh toán theo thông "
            "báo đã nhận."
        )
        give_notice(offering, NoticeKind.IN_REVIEW, told)


def check_unbarred(offering: Offering) -> None:
    if bar := bars_to_review(offering):
        raise Refused(bar)


def restate(actor: Actor, registration: Registration, reason: str) -> None:
    """Make the result count the money that the ledger now says this investor sent in time."""
    with perform(Act.RESTATE, actor, registration, reason):
        was_eligible = registration.eligible
        _count_as_sent(registration)
        if registration.eligible and not was_eligible and not live_slip(registration):
            raise Refused("This investor never had a slip, and would only forfeit the deposit.")
        sort_envelopes(registration.offering)


def _count_as_sent(registration: Registration) -> None:
    _, deposit, paid = sent_by(registration)
    change = {
        "deposit_paid": deposit - registration.deposit_paid,
        "paid": paid - registration.paid,
        "corrected": -(registration.corrected or 0),
    }
    if not any(change.values()):
        raise Refused("Nothing has been changed.")
    db.session.add(Restatement(offering=registration.offering, registration=registration, **change))
    registration.deposit_paid, registration.paid, registration.corrected = deposit, paid, None


def revise_if_decided(offering: Offering) -> Revision:
    check_all_decided(offering)
    return work_out_revision(offering)


def end_unchanged(actor: Actor, offering: Offering, reason: str) -> None:
    with perform_after_reading(
        revise_if_decided, Act.END_REVIEW, actor, offering, reason
    ) as revision:
        if not revision.is_same:
            raise Refused(
                "The review has changed the record. Key or rule it back as it was, or propose a "
                "new version."
            )
        review = finish(offering, Ending.UNCHANGED)
        delete_many(File, File.id.in_(review.paper_ids.values()))
        give_notice(
            offering, NoticeKind.UPHELD, "Hội đồng đã rà soát và giữ nguyên kết quả đã công bố."
        )
        if review.mends_minutes:
            issue_minutes(offering, review.ended_at)


def finish(offering: Offering, ending: Ending) -> Review:
    review = open_review(offering)
    assert review
    review.ending, review.ended_at, offering.review_since = ending, offering.now(), None
    return review
