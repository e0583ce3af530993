"""Who has bid in time, whatever the bid came on: a paper slip, or an order at a fixed price."""

import sqlalchemy as sa

from webapp.rules.slip_states import TO_BE_OPENED, SlipState
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration, count_registrations
from webapp.store.slips import Slip, has_slip, of_sitting


def has_bid_in_time(offering: Offering) -> sa.ColumnElement[bool]:
    if offering.terms.is_fixed:
        return Registration.eligible.expression
    return has_slip(
        Slip.state.in_([*TO_BE_OPENED, SlipState.SET_ASIDE]) & of_sitting(offering, None)
    )


def count_bidders(offering: Offering) -> int:
    """Count the investors who may bid and have done so in time."""
    return count_registrations(offering, Registration.may_bid, has_bid_in_time(offering))
