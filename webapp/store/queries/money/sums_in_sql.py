"""The SQL twin of two figures of `rules.position.sums`, for lists, totals and batches.

A property test holds each equal to the rule. Anything else about an investor's money comes from
`positions`.
"""

from typing import Any

import sqlalchemy as sa

from webapp.rules.money.movements import RefundState
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import Stage
from webapp.store.base import total
from webapp.store.money import Refund
from webapp.store.offerings import Offering
from webapp.store.registrations import ADVANCED, CORRECTED, Registration
from webapp.store.results import StoredOutcome
from webapp.store.slips import Slip, has_slip


def refunds_in(state: RefundState) -> sa.ScalarSelect[int]:
    theirs = Refund.registration_id == Registration.id, Refund.state == state
    return sa.select(total(Refund.amount)).where(*theirs).correlate(Registration).scalar_subquery()


IN_BATCH = refunds_in(RefundState.PENDING)
HAS_HANDED_IN = has_slip(Slip.state.not_in([SlipState.ISSUED, SlipState.VOID]))
COUNTED = Registration.deposit_paid + CORRECTED + Registration.paid
AT_HAND = Registration.held - IN_BATCH - sa.func.coalesce(Registration.owed, 0)
IS_WINNER = (
    sa.exists()
    .where(StoredOutcome.registration_id == Registration.id, StoredOutcome.shares > 0)
    .correlate(Registration)
)


def _above_zero(figure: Any) -> sa.ColumnElement[int]:
    return sa.case((figure > 0, figure), else_=0)


def _by_outcome(figure: Any, otherwise: Any) -> sa.ColumnElement[int]:
    own = sa.select(figure).where(StoredOutcome.registration_id == Registration.id)
    return sa.func.coalesce(own.correlate(Registration).scalar_subquery(), otherwise)


def released(offering: Offering) -> sa.ColumnElement[int]:
    """Build `Sums.released`: what may go back to a registration now, or is in a batch already."""
    if offering.stage in (Stage.CLOSED, Stage.CALLED_OFF):
        return Registration.held.expression
    in_time = _above_zero(COUNTED - ADVANCED)
    if not offering.is_published:
        return _above_zero(
            Registration.held - sa.case((Registration.is_standing, in_time), else_=0)
        )
    may_buy = (StoredOutcome.shares > 0) | StoredOutcome.is_tied.is_not(None)
    kept_back = _by_outcome(sa.case((may_buy, in_time), else_=StoredOutcome.forfeit), 0)
    return _above_zero(Registration.held - kept_back)


def refundable(offering: Offering) -> sa.ColumnElement[int]:
    """Build what can be refunded to a registration now and is in no batch yet."""
    return released(offering) - IN_BATCH


def unpaid(offering: Offering) -> sa.ColumnElement[int]:
    """Build `Sums.unpaid`: what a registration lacks, even if it is too late to send it now."""
    if offering.stage in (Stage.CLOSED, Stage.CALLED_OFF):
        return _above_zero(-AT_HAND)
    if not offering.is_published:
        wanted: Any = Registration.deposit_due
        if offering.stage is Stage.ANNOUNCED:
            is_awaited = Registration.asked_lots.is_not(None) & ~HAS_HANDED_IN
            wanted = sa.case((is_awaited, Registration.asked_deposit), else_=wanted)
        short = wanted - Registration.deposit_paid
        return _above_zero(sa.case((Registration.is_standing, short), else_=-AT_HAND))
    credit = sa.case((AT_HAND > COUNTED - ADVANCED, COUNTED - ADVANCED), else_=AT_HAND)
    lacking = sa.case(
        (StoredOutcome.shares > 0, StoredOutcome.amount + StoredOutcome.forfeit - credit),
        (StoredOutcome.is_tied.is_not(None), 0),
        else_=StoredOutcome.forfeit - AT_HAND,
    )
    return _by_outcome(_above_zero(lacking), _above_zero(-AT_HAND))


def still_owes(offering: Offering) -> sa.ColumnElement[bool]:
    """Match those who lack money after the result, except winners who have refused to buy."""
    return ~Registration.declined & (unpaid(offering) > 0)
