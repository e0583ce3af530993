"""What stands between the council and opening the session."""

import sqlalchemy as sa

from webapp.messages import Message
from webapp.rules.recount import Failure
from webapp.rules.registrations import Status
from webapp.rules.slip_states import SlipState
from webapp.rules.timetable import Step
from webapp.store.offerings import Offering
from webapp.store.online_bids import box_of, closed_box
from webapp.store.queries.session.tallies import undecided
from webapp.store.registrations import Registration, count_registrations
from webapp.store.slips import HOLDER, Box, Slip, has_slip

NOT_IN_THE_ROOM = (
    Slip.state == SlipState.RECEIVED,
    Slip.box.has(Box.received_at.is_(None)) | (Slip.box_id.is_(None) & HOLDER.is_not(None)),
)


def obstacles_to_opening(offering: Offering, failure: Failure | None) -> list[Message]:
    """List the reasons why the council cannot yet open the session, or declare it not held."""
    found = []
    starts = offering.timetable[Step.SESSION]
    # Too few investors is final once registration closes; slips may still come.
    if offering.now() < starts and failure is not Failure.TOO_FEW_INVESTORS:
        found.append(Message("The session starts at %(at)s.", at=starts))
    if box_of(offering) and not closed_box(offering) and failure is not Failure.TOO_FEW_INVESTORS:
        found.append(Message("The council must first close the box of online bids."))
    _, requests, waiting = undecided(offering)
    if requests:
        found.append(Message("Requests for the desk to decide: %(count)s.", count=requests))
    # Any of these lines may be a deposit, which would count for nothing after the opening.
    if waiting:
        found.append(Message("Statement rows still to match by hand: %(count)s.", count=waiting))
    if paid := count_registrations(
        offering, Registration.status == Status.APPLIED, Registration.deposit_paid > 0
    ):
        found.append(Message("Paid applications for the desk to decide: %(count)s.", count=paid))
    return found


def envelopes_not_in_the_room(offering: Offering) -> int:
    """Count the envelopes that would be missing if the session opened now."""
    return count_registrations(offering, has_slip(sa.and_(*NOT_IN_THE_ROOM)))
