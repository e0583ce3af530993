"""Computing the result, publishing it, and choosing who may have its record."""

from datetime import datetime
from functools import partial

import sqlalchemy as sa

from webapp.actions import issuing
from webapp.actions.acts import Actor, perform, require
from webapp.actions.files import keep_record
from webapp.actions.long_work import perform_after_reading
from webapp.actions.mail import tell_agents, tell_all
from webapp.actions.money.advances import store_advances
from webapp.actions.permits import Act
from webapp.actions.session.endorsing import awaits_second
from webapp.documents.session.result_notice import result_notice
from webapp.messages import N_, Message, Refused
from webapp.rules.periods import Period
from webapp.rules.stages import Stage
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step, from_publication, paying_from
from webapp.store import journal
from webapp.store.base import db
from webapp.store.bulk import delete_many, insert_many, set_many, update_many
from webapp.store.issued_papers import PaperKind
from webapp.store.offerings import Offering
from webapp.store.queries.session.counting import Count, count_bids
from webapp.store.queries.session.tallies import slip_tally, unanswered_objections
from webapp.store.queries.session.turnout import is_not_held
from webapp.store.registrations import Registration
from webapp.store.results import (
    StoredOutcome,
    StoredResult,
    draft_or_published,
    drop_draft_result,
)
from webapp.store.site import working_calendar
from webapp.store.sittings import latest_sitting
from webapp.store.transactions import transaction

SLIPS_CHANGED = Message("The slips have changed. Compute and review the result again.")
_STAGE_WHILE = {None: Stage.RESULT, Pending.REBID: Stage.TIED, Pending.DRAW: Stage.DRAW}


def compute(actor: Actor, offering: Offering) -> None:
    """Compute the result, and store it as a draft."""
    with perform_after_reading(_count_if_decided, Act.COMPUTE, actor, offering) as counted:
        drop_draft_result(offering)
        keep_result(offering, counted)


def _count_if_decided(offering: Offering) -> Count:
    check_all_decided(offering)
    return count_bids(offering)


def keep_result(offering: Offering, counted: Count) -> StoredResult:
    insert_many(StoredOutcome, counted.outcomes)
    record, sha256 = keep_record(offering, "record.json", counted.record)
    result = StoredResult(
        offering=offering, figures=counted.figures, record=record, record_sha256=sha256
    )
    result.turnout = counted.turnout
    db.session.add(result.assign({"computed_at": offering.now()}))
    return result


def check_all_decided(offering: Offering) -> None:
    tally = slip_tally(offering)
    if tally.with_clerks or tally.with_council:
        raise Refused(
            "Not yet. Slips still to be keyed: %(keying)s. Awaiting a ruling: %(ruling)s.",
            keying=tally.with_clerks,
            ruling=tally.with_council,
        )


def check_answered(offering: Offering) -> None:
    if unanswered_objections(offering):
        raise Refused("Answer every objection first.")


def publish(actor: Actor, offering: Offering, reviewed_sha256: str) -> None:
    """Publish the very result that the council has looked at. Only a review supersedes it.

    Where that takes two members, the first one's call only keeps their word.
    """
    with transaction():
        require(Act.PUBLISH, actor, offering)
        result = draft_or_published(offering)
        if result is None or result.record_sha256 != reviewed_sha256:
            raise Refused(SLIPS_CHANGED)
        check_answered(offering)
        if not awaits_second(actor, offering, reviewed_sha256):
            _publish(actor, offering, result)


def _publish(actor: Actor, offering: Offering, result: StoredResult) -> None:
    with perform(Act.PUBLISH, actor, offering):
        if result.figures.shares_sold and (to_pay := from_publication(offering.periods)):
            start_payments(offering, to_pay)
        if result.figures.shares_sold and offering.is_past(Step.PAYMENT_CLOSES):
            raise Refused("The time to pay has run out. The organiser must put it off first.")
        make_public(offering, result)
        issue_papers(result)
        news = (
            N_("The sale is not held.")
            if is_not_held(result)
            else N_("The result has been published.")
        )
        tell_all(offering, Message(news))
        tell_agents(offering, Message(news))


def start_payments(offering: Offering, to_pay: Period) -> None:
    """Start the payment period now, without bringing its announced last day forward."""
    planned, now = offering.timetable, offering.now().replace(second=0, microsecond=0)
    dates = paying_from(now, to_pay, planned, working_calendar())
    closes = max(dates[Step.PAYMENT_CLOSES], planned[Step.PAYMENT_CLOSES])
    offering.timetable = {**planned, **dates, Step.PAYMENT_CLOSES: closes}


def make_public(offering: Offering, result: StoredResult) -> None:
    result.journal_number, result.journal_hash = journal.head()
    result.published_at = offering.now()
    offering.reached = _STAGE_WHILE[result.figures.pending]
    offering.failure, offering.endorsement = result.figures.failure, None


def issue_papers(result: StoredResult) -> None:
    """Issue the minutes and the result notice.

    Call this last in an act, since the papers report all that the act has done.
    """
    offering, at = result.offering, result.published_at
    issue_minutes(offering, at)
    issuing.issue(offering, PaperKind.RESULT_NOTICE, partial(result_notice, result), at=at)


def issue_minutes(offering: Offering, at: datetime | None) -> None:
    sitting = latest_sitting(offering)
    issuing.issue_long(offering, PaperKind.MINUTES, 0 if sitting is offering else sitting.id, at)


def publish_anew(offering: Offering, counted: Count, changed: list[int]) -> StoredResult:
    """Publish a new result in place of the current one, of which a review or sitting has a copy.

    `changed` lists the ids of the registrations whose figures change.
    """
    for model in (StoredOutcome, StoredResult):
        delete_many(model, model.offering_id == offering.id)
    make_public(offering, result := keep_result(offering, counted))
    theirs = sa.select(Registration.id).filter_by(offering_id=offering.id)
    set_many(Registration, theirs.where(Registration.advanced.is_not(None)), advanced=None)
    store_advances(offering)
    # Any refusal to buy and any result letter concerned the old figures, so both are cleared.
    afresh = {"declined": False, "declined_at": None, "letter": None, "letter_at": None}
    update_many(Registration, changed, lambda row: afresh)
    return result


def share_record(actor: Actor, offering: Offering, *, public: bool) -> None:
    with perform(Act.SHARE_RECORD, actor, offering):
        offering.record_is_public = public
