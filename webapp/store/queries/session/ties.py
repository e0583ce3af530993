"""Who is tied, and what the second slips would make of the result."""

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from webapp.rules.ties import Highest, Pending
from webapp.store.base import every, first
from webapp.store.offerings import Offering
from webapp.store.queries.session.counting import Count, count_bids
from webapp.store.queries.session.record import roll_of, with_second_slips
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome, published_result
from webapp.store.sittings import sitting_of


def pending_tie(offering: Offering) -> Highest | None:
    result = published_result(offering) if offering.is_tied else None
    return result.figures.tie if result else None


def winners_code(offering: Offering) -> int | None:
    """Return who has the lot by the published result, which a review may be about to correct."""
    codes = sa.select(Registration.code).join_from(StoredOutcome, Registration)
    return first(codes.where(StoredOutcome.offering_id == offering.id, StoredOutcome.shares > 0))


def investors_with(offering: Offering, codes: tuple[int, ...]) -> list[Registration]:
    query = Registration.of(offering).where(Registration.code.in_(codes))
    return every(query.options(joinedload(Registration.party)).order_by(Registration.code))


def count_second_bids(offering: Offering) -> Count:
    roll, rebid = roll_of(offering), sitting_of(offering, Pending.REBID)
    assert rebid
    return count_bids(offering, roll._replace(record=with_second_slips(roll.record, rebid)))
