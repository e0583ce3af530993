"""The steps that are drawn at the top of an investor's page."""

from webapp.messages import Message
from webapp.rules.money.movements import Movement
from webapp.rules.position.facts import Funds
from webapp.rules.position.standing import Standing
from webapp.rules.position.sums import Sums

# A step is done, is still open, or can no longer be done.
DONE, OPEN, MISSED = True, False, None
MarkedStep = tuple[Message, bool | None]

_APPLY, _DEPOSIT = Message("Apply"), Message("Pay the deposit")
_SLIP, _RESULT, _PAYMENT = Message("Hand in the slip"), Message("Result"), Message("Payment")
_APPLIED = [(_APPLY, DONE)]
_ELIGIBLE = [*_APPLIED, (_DEPOSIT, DONE)]
_BID = [*_ELIGIBLE, (_SLIP, DONE)]
_DECIDED = [*_BID, (_RESULT, DONE)]
_AHEAD = [(_RESULT, OPEN), (_PAYMENT, OPEN)]

_STEPS: dict[Standing, list[MarkedStep]] = {
    Standing.MERGED: [],
    Standing.REJECTED: [(_APPLY, MISSED)],
    Standing.CANCELLED: [*_APPLIED, (Message("Cancelled"), MISSED)],
    Standing.CALLED_OFF: [*_APPLIED, (Message("Called off"), MISSED)],
    Standing.DISQUALIFIED: [*_APPLIED, (Message("Disqualified"), MISSED)],
    Standing.DEPOSIT_DUE: [*_APPLIED, (_DEPOSIT, OPEN), (_SLIP, OPEN), *_AHEAD],
    Standing.DEPOSIT_MISSED: [*_APPLIED, (_DEPOSIT, MISSED)],
    Standing.PAPERS_DUE: [(_APPLY, OPEN), (_DEPOSIT, DONE), (_SLIP, OPEN), *_AHEAD],
    Standing.SLIP_DUE: [*_ELIGIBLE, (_SLIP, OPEN), *_AHEAD],
    Standing.SLIP_MISSED: [*_ELIGIBLE, (_SLIP, MISSED), (_RESULT, OPEN)],
    Standing.ENVELOPE_LATE: [*_ELIGIBLE, (_SLIP, MISSED), (_RESULT, OPEN)],
    Standing.ENVELOPE_MISSING: [*_ELIGIBLE, (_SLIP, OPEN), *_AHEAD],
    Standing.ENVELOPE_IN: [*_BID, *_AHEAD],
    Standing.BID_IN: [*_BID, *_AHEAD],
    Standing.ORDER_IN: [*_ELIGIBLE, *_AHEAD],
    Standing.LEFT_OUT: [*_APPLIED, (Message("Not eligible"), MISSED)],
    Standing.TIED: [*_BID, *_AHEAD],
    Standing.LOST: [*_DECIDED],
    Standing.FORFEITED: [*_ELIGIBLE, (Message("Forfeited"), MISSED)],
    Standing.PAYMENT_DUE: [*_DECIDED, (_PAYMENT, OPEN)],
    Standing.BOUGHT: [*_DECIDED, (_PAYMENT, DONE)],
    Standing.DECLINED: [*_DECIDED, (_PAYMENT, MISSED)],
    Standing.PAYMENT_MISSED: [*_DECIDED, (_PAYMENT, MISSED)],
}


def steps_of(
    funds: Funds, sums: Sums, standing: Standing, *, is_fixed: bool = False
) -> list[MarkedStep]:
    """List the steps of this standing, and end with any debt or refund."""
    steps = _STEPS[standing]
    is_not_held = standing is Standing.LOST and not funds.has_handed_in
    if is_fixed or is_not_held:
        steps = [each for each in steps if each[0] is not _SLIP]
    if sums.is_billed(Movement.SHORTFALL):
        return [*(each for each in steps if each[0] is not _PAYMENT), (_PAYMENT, OPEN)]
    is_ahead = any(mark is OPEN for _, mark in steps)
    if is_ahead or sums.kept or not (sums.to_refund or sums.refunded):
        return steps
    if sums.forfeit and not sums.to_refund:  # an earlier refund is not how this ended
        return steps
    return [*steps, (Message("Refund"), not sums.to_refund)]
