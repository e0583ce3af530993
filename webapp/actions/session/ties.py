"""Deciding a tied lot: second sealed bids, and then a draw on paper in the room."""

from datetime import datetime
from functools import partial

import sqlalchemy as sa

from webapp.actions import issuing
from webapp.actions.acts import Actor, perform, require
from webapp.actions.intake import slips
from webapp.actions.mail import tell_all
from webapp.actions.permits import Act
from webapp.actions.publicity import give_notice
from webapp.actions.session import results
from webapp.actions.session.endorsing import awaits_second
from webapp.documents.document import Document
from webapp.documents.session.minutes import minutes
from webapp.documents.session.tie_notice import tie_notice
from webapp.messages import Message, Refused
from webapp.rules import slip_states
from webapp.rules.periods import Period
from webapp.rules.stages import Stage
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step, from_publication
from webapp.store.base import db
from webapp.store.bulk import update_many
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.offerings import NoticeKind, Offering, Witnesses
from webapp.store.queries.session.counting import Count, count_bids
from webapp.store.queries.session.revision import Revision
from webapp.store.queries.session.ties import count_second_bids, investors_with, pending_tie
from webapp.store.registrations import Registration
from webapp.store.results import published_result
from webapp.store.sittings import Sitting, ended_sitting, sitting_of, sittings_of
from webapp.store.slips import Slip, move_slips
from webapp.store.transactions import transaction
from webapp.vietnamese.dates import day_of, write_moment

_KEPT = ("published_at", "figures", "record_id", "record_sha256")


def call_rebid(actor: Actor, offering: Offering, slips_by: datetime, starts_at: datetime) -> None:
    """Call the second bidding: notify the tied investors and issue their second slips.

    Calling it again postpones the dates.
    """
    with perform(Act.CALL_REBID, actor, offering):
        sitting = sitting_of(offering, Pending.REBID)
        _check_dates(offering, sitting, slips_by, starts_at)
        if sitting is None:
            sitting = _new_sitting(offering, Pending.REBID, slips_by, starts_at)
            slips.issue(offering, _ids_of(sitting), sitting.id)
        sitting.slips_by, sitting.starts_at = slips_by, starts_at
        told = (
            f"Có {len(sitting.codes)} nhà đầu tư cùng trả giá cao nhất. Các nhà đầu tư này nộp "
            f"phiếu lần hai trực tiếp tại Ban tổ chức chậm nhất {write_moment(slips_by)}. Phiếu "
            f"được mở lúc {write_moment(starts_at)}."
        )
        give_notice(offering, NoticeKind.REBID, told)
        for each in investors_with(offering, sitting.codes):
            issuing.issue(
                offering, PaperKind.TIE_NOTICE, partial(tie_notice, each, sitting), each.id
            )


def _check_dates(
    offering: Offering, called: Sitting | None, slips_by: datetime, starts_at: datetime
) -> None:
    if starts_at < slips_by:
        raise Refused("The opening cannot be before the slips are in.", field="starts_at")
    if called is None:
        if slips_by <= offering.now():
            raise Refused("Choose a time in the future.", field="slips_by")
        return
    for field, new, old in (
        ("slips_by", slips_by, called.slips_by),
        ("starts_at", starts_at, called.starts_at),
    ):
        if new < old:
            raise Refused(
                "An announced date can only be put off, from %(at)s.", field=field, at=old
            )
    if slips_by > called.slips_by < offering.now():
        raise Refused("This can no longer move from %(at)s.", field="slips_by", at=called.slips_by)
    if (slips_by, starts_at) == (called.slips_by, called.starts_at):
        raise Refused("Nothing has been changed.")


def _new_sitting(
    offering: Offering, kind: Pending, slips_by: datetime, starts_at: datetime
) -> Sitting:
    tie = pending_tie(offering)
    assert tie
    sitting = Sitting(offering=offering, kind=kind, called_at=offering.now(), **tie._asdict())
    db.session.add(sitting.assign({"slips_by": slips_by, "starts_at": starts_at}))
    db.session.flush()
    return sitting


def _ids_of(sitting: Sitting) -> list[int]:
    return [each.id for each in investors_with(sitting.offering, sitting.codes)]


def replace_slip(actor: Actor, slip: Slip, reason: str) -> None:
    """Replace a second slip that is lost or spoilt. The old serial is void for good."""
    with perform(Act.REPLACE_SLIP, actor, slip, reason):
        if not (slip.sitting and slip.is_in_hand):
            raise Refused("Only a second slip that has not been handed in can be replaced.")
        slip.move(slip_states.VOID)
        db.session.flush()
        slips.issue(slip.offering, [slip.registration_id], slip.sitting_id)


def rebid_to_open(offering: Offering) -> Sitting:
    if (sitting := sitting_of(offering, Pending.REBID)) is None:
        raise Refused("The second bidding has not been called yet.")
    if offering.now() < sitting.starts_at:
        raise Refused("The session starts at %(at)s.", at=sitting.starts_at)
    return sitting


def open_rebid(
    actor: Actor, offering: Offering, attendees: str, witnesses: Witnesses | None = None
) -> None:
    issuing.freeze_all(offering)
    with perform(Act.OPEN_REBID, actor, offering):
        _open(rebid_to_open(offering), attendees, witnesses)
        offering.reached = Stage.REBID


def _open(sitting: Sitting, attendees: str, witnesses: Witnesses | None) -> None:
    offering = sitting.offering
    result, earlier = published_result(offering), latest_paper(offering, PaperKind.MINUTES)
    assert earlier
    sitting.opened_at, sitting.minutes_id = offering.now(), earlier.id
    sitting.attendees, sitting.witnesses = attendees, witnesses
    sitting.assign({name: getattr(result, name) for name in _KEPT})


def publish_rebid(actor: Actor, offering: Offering, reviewed_sha256: str) -> None:
    with transaction():
        require(Act.PUBLISH_REBID, actor, offering)
        results.check_all_decided(offering)
        if count_second_bids(offering).sha256 != reviewed_sha256:
            raise Refused(results.SLIPS_CHANGED)
        if not awaits_second(actor, offering, reviewed_sha256):
            with perform(Act.PUBLISH_REBID, actor, offering):
                _publish(*_end_rebid(offering))


def _end_rebid(offering: Offering) -> tuple[Sitting, Count]:
    results.check_all_decided(offering)
    sitting, counted = sitting_of(offering, Pending.REBID), count_second_bids(offering)
    assert sitting
    sitting.ended_at = offering.now()
    return sitting, counted


class _Drafted(Exception):
    """Carries the draft minutes out of a transaction, which raising it rolls back."""


def draft_minutes(actor: Actor, offering: Offering) -> Document:
    """Draw the minutes as they would be if the second bids were published. Nothing is stored."""
    try:
        with perform(Act.PUBLISH_REBID, actor, offering):
            _, counted = _end_rebid(offering)
            raise _Drafted(minutes(results.publish_anew(offering, counted, []), is_draft=True))
    except _Drafted as drafted:
        return drafted.args[0]


def record_draw(
    actor: Actor,
    offering: Offering,
    drawn: int,
    attendees: str,
    remarks: str = "",
    witnesses: Witnesses | None = None,
) -> None:
    """Record and publish the draw. Where that takes two members, both must name one investor."""
    issuing.freeze_all(offering)
    with transaction():
        require(Act.RECORD_DRAW, actor, offering)
        tie = pending_tie(offering)
        _check_among(tie.codes if tie else (), drawn)
        if awaits_second(actor, offering, str(drawn)):
            return
        with perform(Act.RECORD_DRAW, actor, offering):
            sitting = _new_sitting(offering, Pending.DRAW, offering.now(), offering.now())
            _open(sitting, attendees, witnesses)
            sitting.drawn, sitting.remarks, sitting.ended_at = drawn, remarks, offering.now()
            _publish(sitting, count_bids(offering))


def correct_draw(actor: Actor, offering: Offering, drawn: int, reason: str) -> None:
    """Correct, in a review, which investor was recorded as drawn.

    The correction counts once a new version of the result is confirmed.
    """
    with perform(Act.CORRECT_DRAW, actor, offering, reason):
        sitting = draw_of(offering)
        _check_among(sitting.codes, drawn)
        sitting.drawn = drawn


def draw_of(offering: Offering) -> Sitting:
    if (sitting := ended_sitting(offering, Pending.DRAW)) is None:
        raise Refused("No draw has been held.")
    return sitting


def _check_among(codes: tuple[int, ...], drawn: int) -> None:
    if drawn not in codes:
        raise Refused("Choose one of those offered.", field="drawn")


def _publish(sitting: Sitting, counted: Count) -> None:
    offering, tied = sitting.offering, _ids_of(sitting)
    results.check_answered(offering)
    result = results.publish_anew(offering, counted, tied)
    if counted.figures.shares_sold:  # the tie takes none of the winner's time to pay
        opens, closes = (
            day_of(offering.timetable[s]) for s in (Step.PAYMENT_OPENS, Step.PAYMENT_CLOSES)
        )
        as_long = Period((closes - opens).days)
        results.start_payments(offering, from_publication(offering.periods) or as_long)
        update_many(Registration, tied, lambda row: {"pay_by": None})
    tell_all(offering, Message("The result has been published."))
    results.issue_papers(result)


def follow_review(offering: Offering, revision: Revision) -> None:
    """Drop the sittings that a new version undoes, and the slips of those no longer tied."""
    for sitting in sittings_of(offering):
        if sitting.dropped_at:
            continue
        its = sa.select(Slip.id).filter_by(offering_id=offering.id, sitting_id=sitting.id)
        if sitting.kind not in revision.standing:
            sitting.dropped_at = offering.now()
            move_slips(its, slip_states.VOID)
            if sitting.kind is Pending.REBID:
                issuing.supersede(offering, PaperKind.TIE_NOTICE)
        elif not sitting.opened_at:
            sitting.codes = revision.counted.figures.ties[sitting.kind].codes
            move_slips(its.where(Slip.registration_id.not_in(_ids_of(sitting))), slip_states.VOID)
