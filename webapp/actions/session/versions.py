"""Superseding or annulling a result: one council member proposes it, and another confirms."""

from datetime import datetime

import sqlalchemy as sa

from webapp.actions import issuing
from webapp.actions.acts import Actor, perform
from webapp.actions.fingerprints import Item, Shown, check_fingerprint, items
from webapp.actions.intake.acceptance import lapse_requests
from webapp.actions.long_work import perform_after_reading
from webapp.actions.mail import tell_all
from webapp.actions.money import explanations, ledger
from webapp.actions.money.advances import store_advances
from webapp.actions.money.ledger import Posting
from webapp.actions.permits import Act
from webapp.actions.publicity import give_notice
from webapp.actions.session import results, reviews, ties
from webapp.messages import Message, Refused
from webapp.rules.money.movements import Movement
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step
from webapp.store.base import db, every
from webapp.store.bulk import delete_many, set_many
from webapp.store.issued_papers import OF_A_RESULT, PaperKind
from webapp.store.money import LedgerEntry
from webapp.store.offerings import NoticeKind, Offering
from webapp.store.queries.money import claims
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.sums_in_sql import IS_WINNER
from webapp.store.queries.session.revision import Revision
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount, StoredOutcome, StoredResult
from webapp.store.reviews import Ending, Review, open_review


def propose_version(
    actor: Actor, offering: Offering, seen: str, notice: str, pay_by: datetime | None
) -> None:
    """Propose a new version of the result, for another council member to confirm.

    `seen` is the SHA-256 of the record that the proposing member has looked at.
    """
    with perform_after_reading(
        reviews.revise_if_decided, Act.PROPOSE, actor, offering, notice
    ) as revision:
        _check_version(offering, revision, seen, pay_by)
        if revision.is_same and offering.stage is not Stage.CLOSED:
            raise Refused("Nothing has been changed.")
        _propose(actor, offering, Ending.SUPERSEDED, notice).assign(
            {"proposed_sha256": seen, "pay_by": pay_by}
        )


def propose_annulment(actor: Actor, offering: Offering, notice: str) -> None:
    with perform(Act.PROPOSE, actor, offering, notice):
        _propose(actor, offering, Ending.ANNULLED, notice).assign(
            {"proposed_sha256": None, "pay_by": None}
        )


def _propose(actor: Actor, offering: Offering, ending: Ending, notice: str) -> Review:
    reviews.check_unbarred(offering)
    review = open_review(offering)
    assert review
    review.proposal, review.proposed_by_id, review.notice = ending, actor.staff_id, notice
    return review


def _check_version(
    offering: Offering, revision: Revision, seen: str | None, pay_by: datetime | None
) -> None:
    if revision.counted.sha256 != seen:
        raise Refused(results.SLIPS_CHANGED)
    results.check_answered(offering)
    earliest = max(offering.now(), offering.timetable[Step.PAYMENT_CLOSES])
    if revision.some_owe_more and (pay_by is None or pay_by < earliest):
        raise Refused(
            "Some owe more. Give a new deadline that is not before %(at)s.",
            field="pay_by",
            at=earliest,
        )
    if revision.leaves_bills and pay_by and pay_by < earliest:
        raise Refused("Give a deadline that is not before %(at)s.", field="pay_by", at=earliest)


def confirm(actor: Actor, offering: Offering, proposed: Ending, shown: str = "") -> None:
    """Confirm a proposed new version or annulment as the second member, and carry it out.

    `shown` is the fingerprint of the `proposal_shown` that this member has seen.
    """
    if proposed is Ending.ANNULLED:
        with perform(Act.CONFIRM, actor, offering):
            _annul(offering, _take_up(actor, offering, proposed, shown))
        return
    with perform_after_reading(reviews.revise_if_decided, Act.CONFIRM, actor, offering) as revision:
        review = _take_up(actor, offering, proposed, shown)
        _check_version(offering, revision, review.proposed_sha256, review.pay_by)
        _supersede(offering, review, revision)


def proposal_shown(review: Review) -> Shown:
    balance = books_of(review.offering).balance if review.proposal is Ending.ANNULLED else None
    return items(
        Item(Message("Asked by"), review.proposed_by and review.proposed_by.name),
        Item(Message("Public notice"), review.notice),
        Item(Message("New payment deadline, for everybody"), review.pay_by),
        Item(Message("the proposed result"), review.proposed_sha256, is_opaque=True),
        Item(Message("To refund"), balance and balance.money_in - balance.refunded),
    )


def _take_up(actor: Actor, offering: Offering, proposed: Ending, shown: str) -> Review:
    reviews.check_unbarred(offering)
    review = reviews.finish(offering, proposed)
    check_confirmable(actor, review, proposed)
    check_fingerprint(shown, proposal_shown(review))
    return review


def check_confirmable(actor: Actor, review: Review | None, proposed: Ending) -> None:
    if review is None or review.proposal is not proposed:
        raise Refused("This has not been proposed.")
    if review.proposed_by_id == actor.staff_id:
        raise Refused("You proposed this yourself, so another council member must confirm it.")


def _annul(offering: Offering, review: Review) -> None:
    issuing.supersede(offering, *OF_A_RESULT)
    _reverse_closing(offering)
    for model in (StoredOutcome, StoredResult):  # the review has a copy of the result
        delete_many(model, model.offering_id == offering.id)
    lapse_requests(offering)
    issuing.supersede(offering, PaperKind.TIE_NOTICE)
    offering.reached, offering.ended_at, offering.failure = Stage.CALLED_OFF, offering.now(), None
    give_notice(offering, NoticeKind.ANNULLED, review.notice)


def _supersede(offering: Offering, review: Review, revision: Revision) -> None:
    issuing.supersede(offering, *OF_A_RESULT, sparing=revision.untouched_minutes)
    _reverse_closing(offering)
    offering.corrections, offering.supersedes = review.version, review.record_sha256
    offering.ended_at = None
    changed = [each.registration_id for each in revision.changes]
    result = results.publish_anew(offering, revision.counted, changed)
    ties.follow_review(offering, revision)
    moved = _extend(offering, review.pay_by) if review.pay_by and revision.leaves_bills else None
    give_notice(offering, NoticeKind.CORRECTED, review.notice, moved)
    tell_all(offering, Message("The correction changes your shares or your money."), changed)
    results.issue_papers(result)


def _extend(offering: Offering, pay_by: datetime) -> dict[Step, datetime]:
    """Move everybody's payment deadline to `pay_by`, and return the new date."""
    _count_payments_sent_by(offering, pay_by)
    theirs = sa.select(Registration.id).filter_by(offering_id=offering.id)
    set_many(Registration, theirs.where(Registration.pay_by.is_not(None)), pay_by=None)
    offering.timetable = {**offering.timetable, Step.PAYMENT_CLOSES: pay_by}
    return {Step.PAYMENT_CLOSES: pay_by}


def _count_payments_sent_by(offering: Offering, pay_by: datetime) -> None:
    """Post again, as in time, each winner's payment that missed only their old deadline."""
    late = LedgerEntry.of(offering).filter_by(movement=Movement.PAYMENT, in_time=False)
    for entry in every(late.join(Registration).where(claims.STANDS, IS_WINNER)):
        if entry.registration.payment_deadline < entry.at <= pay_by:
            in_time = ledger.again(entry)._replace(in_time=True)
            explanations.replace(entry, in_time, "Hạn thanh toán đã được gia hạn.")
            # That money may have gone back already.
            store_advances(offering, Registration.id == entry.registration_id)


def _reverse_closing(offering: Offering) -> None:
    """Undo any closing: its purchases, forfeits and final accounts."""
    entry, now = LedgerEntry, offering.now()
    closing = sa.select(entry.id, entry.movement, entry.amount, entry.registration_id).where(
        entry.offering_id == offering.id,
        entry.movement.in_([Movement.PURCHASE, Movement.FORFEIT]),
        claims.STANDS,
    )
    ledger.post_many(
        offering,
        [
            Posting(movement, -amount, now, payer, reverses_id=number)
            for number, movement, amount, payer in db.session.execute(closing)
        ],
    )
    delete_many(FinalAccount, FinalAccount.offering_id == offering.id)
