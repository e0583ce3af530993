"""The counts of a sitting, for the minutes, the notice and the projector alike."""

from collections import Counter

import sqlalchemy as sa

from webapp.rules.figures import Figures
from webapp.rules.recount import NO_QUORUM
from webapp.rules.slip_states import SlipState
from webapp.store.base import count, db, mapping
from webapp.store.offerings import Offering
from webapp.store.queries.session.bids import has_bid_in_time
from webapp.store.registrations import Exclusion, Registration
from webapp.store.results import StoredResult, Turnout
from webapp.store.slips import Entry, Slip, has_slip, of_sitting

_WAS_KEYED = sa.exists().where(Entry.slip_id == Slip.id).correlate(Slip)
# The investors who were disqualified after the opening. The test for a keyed slip serves older
# sales, which have no `Exclusion` rows.
_OUT_SINCE = Registration.disqualified & (
    Registration.id.in_(sa.select(Exclusion.registration_id).filter_by(is_after_opening=True))
    | has_slip(_WAS_KEYED)
)

TOOK_PART = Registration.may_bid | _OUT_SINCE


def count_turnout(offering: Offering, figures: Figures) -> Turnout:
    here = Registration.offering_id == offering.id
    took_part = here, TOOK_PART
    is_struck = sa.case(
        (Slip.state == SlipState.SET_ASIDE, _WAS_KEYED | Slip.paper.is_not(None)), else_=False
    )
    slips = sa.select(Slip.state, is_struck.label("is_struck")).join(Registration)
    found = slips.where(*took_part, of_sitting(offering, None)).subquery().c
    states, struck_out = Counter[SlipState](), 0
    for state, was_opened, number in db.session.execute(
        sa.select(found.state, found.is_struck, sa.func.count()).group_by(*found)
    ):
        states[state] += number
        struck_out += number * was_opened
    kinds = sa.select(Registration.organisation, sa.func.count()).where(*took_part)
    people = Counter(mapping(kinds.group_by(Registration.organisation)))
    at_opening = offering.at_opening or {
        "organisations": people[True],
        "individuals": people[False],
    }
    confirmed, late = states[SlipState.CONFIRMED], states[SlipState.LATE]
    handed_in = count(Registration, *took_part, has_bid_in_time(offering))
    if offering.terms.is_fixed:  # an order needs no opening
        confirmed = figures.valid_slips
    return Turnout(
        organisations=at_opening["organisations"],
        individuals=at_opening["individuals"],
        handed_in=handed_in,
        late=late,
        absent=people.total() - handed_in - late,
        opened=confirmed + struck_out,
        valid=figures.valid_first_slips,
        invalid=confirmed - figures.valid_first_slips,
        struck_out=struck_out,
        disqualified=count(Registration, here, Registration.disqualified),
    )


def turnout_of(result: StoredResult) -> Turnout:
    """Return the result's stored turnout, or count it now for an older result that has none."""
    return result.turnout or count_turnout(result.offering, result.figures)


def is_not_held(result: StoredResult) -> bool:
    """Tell whether the session never took place, for lack of a quorum."""
    return result.figures.failure in NO_QUORUM and not turnout_of(result).opened
