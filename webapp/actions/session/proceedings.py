"""What the minutes tell of the session: who attended, remarks, pauses and objections."""

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store.base import db, first
from webapp.store.offerings import Offering, Witnesses
from webapp.store.reviews import open_review
from webapp.store.sittings import latest_sitting
from webapp.store.slips import Objection, Pause


def record_attendance(
    actor: Actor,
    offering: Offering,
    attendees: str,
    remarks: str,
    witnesses: Witnesses | None = None,
) -> None:
    with perform(Act.MINUTE, actor, offering):
        sitting = latest_sitting(offering)
        said = attendees, remarks, witnesses or sitting.witnesses
        if said != (sitting.attendees, sitting.remarks, sitting.witnesses):
            _note_for_the_minutes(offering)
        sitting.attendees, sitting.remarks, sitting.witnesses = said


def _note_for_the_minutes(offering: Offering) -> None:
    """Have an open review issue corrected minutes, even if it leaves the result unchanged."""
    if review := open_review(offering):
        review.mends_minutes = True


def pause(actor: Actor, offering: Offering, reason: str) -> None:
    with perform(Act.PAUSE, actor, offering, reason):
        offering.paused_at = offering.now()
        db.session.add(Pause(offering=offering, reason=reason, at=offering.paused_at))


def resume(actor: Actor, offering: Offering) -> None:
    with perform(Act.RESUME, actor, offering):
        if (running := first(Pause.of(offering).filter_by(until=None))) is None:
            raise Refused("The session is not paused.")
        offering.paused_at, running.until = None, offering.now()


def record_objection(
    actor: Actor, offering: Offering, raised_by: str, text: str, answer: str = ""
) -> Objection:
    with perform(Act.OBJECT, actor, offering) as deed:
        objection = Objection(raised_by=raised_by, text=text, answer=answer, at=offering.now())
        _note_for_the_minutes(offering)
        objection.offering = offering
        return deed.creates(objection)


def answer_objection(actor: Actor, objection: Objection, answer: str) -> None:
    with perform(Act.ANSWER, actor, objection):
        objection.answer = answer
        _note_for_the_minutes(objection.offering)
