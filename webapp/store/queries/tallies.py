"""Counts of investors, slips and keying. None of them reveals a price."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

import sqlalchemy as sa

from webapp.messages import Message
from webapp.rules.recount import Failure, why_not_held
from webapp.store.base import count, db, every, total
from webapp.store.offerings import Offering
from webapp.store.queries.remembered import until_next_act
from webapp.store.queries.waiting import waiting_for
from webapp.store.registrations import Registration, Request, RequestKind, RequestState, Status
from webapp.store.sittings import Sitting, latest_sitting
from webapp.store.slips import (
    TO_BE_OPENED,
    WITH_CLERKS,
    WITH_COUNCIL,
    Box,
    Entry,
    Objection,
    Slip,
    SlipState,
    of_sitting,
    sealed_boxes,
    sittings_in_play,
)
from webapp.store.staff import Staff

RATE_WINDOW = timedelta(minutes=5)


@until_next_act
def registration_totals(offering: Offering) -> dict[str, int]:
    """Eligible investors and their shares, organisations and individuals apart."""
    rows = db.session.execute(
        sa.select(Registration.organisation, sa.func.count(), total(Registration.lots))
        .where(Registration.offering_id == offering.id, Registration.may_bid)
        .group_by(Registration.organisation)
    )
    found = {kind: (number, lots * offering.terms.lot_size) for kind, number, lots in rows}
    totals = {}
    for name, organisation in (("organisation", True), ("individual", False)):
        totals[f"{name}s"], totals[f"{name}_shares"] = found.get(organisation, (0, 0))
    return totals


def totals_at_opening(offering: Offering) -> dict[str, int]:
    """Before the opening, and for a session from before they were kept, as they stand."""
    return offering.at_opening or registration_totals(offering)


class Undecided(NamedTuple):
    """What stands between the applications and deposits and their being reconciled."""

    applications: int
    requests: int
    bank_rows: int


def undecided(offering: Offering) -> Undecided:
    return Undecided(
        count(
            Registration,
            Registration.offering_id == offering.id,
            Registration.status == Status.APPLIED,
        ),
        count(
            Request,
            Request.offering_id == offering.id,
            Request.state == RequestState.OPEN,
            Request.kind != RequestKind.REFUND_ACCOUNT,
        ),
        len(waiting_for(offering).own),
    )


class Attendance(NamedTuple):
    investors: int
    slips: int  # of those investors, signed for on time
    failure: Failure | None


@until_next_act
def attendance(offering: Offering) -> Attendance:
    bidders = (Registration.offering_id == offering.id, Registration.may_bid)
    on_time = Slip.state.in_([*TO_BE_OPENED, SlipState.SET_ASIDE])
    investors = count(Registration, *bidders)
    slips = count(
        Slip, Slip.registration_id == Registration.id, on_time, of_sitting(offering, None), *bidders
    )
    failure = why_not_held(offering.terms, investors=investors, slips=slips)
    return Attendance(investors, slips, failure)


class Tally(Counter[SlipState]):
    """Slips by state."""

    def among(self, states: tuple[SlipState, ...]) -> int:
        return sum(self[state] for state in states)

    @property
    def to_open(self) -> int:
        return self.among(TO_BE_OPENED)

    @property
    def with_clerks(self) -> int:
        return self.among(WITH_CLERKS)

    @property
    def with_council(self) -> int:
        return self.among(WITH_COUNCIL)

    @property
    def confirmed(self) -> int:
        return self[SlipState.CONFIRMED]

    @property
    def entries_left(self) -> int:
        return self.with_clerks + self[SlipState.RECEIVED]

    @property
    def in_a_box(self) -> Message | int:
        """As its manifest counts them."""
        if void := self[SlipState.VOID]:
            return Message("%(all)s, of which %(void)s cancelled", all=self.total(), void=void)
        return self.total()

    @property
    def percent(self) -> int:
        return self.confirmed * 100 // self.to_open if self.to_open else 0


@until_next_act
def _by_state_and_box(offering: Offering) -> Sequence[tuple[SlipState, int | None, int]]:
    query = sa.select(Slip.state, Slip.box_id, sa.func.count()).filter_by(offering_id=offering.id)
    query = query.where(of_sitting(offering, None))
    return db.session.execute(query.group_by(Slip.state, Slip.box_id)).all()


def slip_tally(offering: Offering) -> Tally:
    """Of the slips in play."""
    tally = Tally()
    for sitting in sittings_in_play(offering):
        tally.update(sitting_tally(offering, sitting))
    return tally


def sitting_tally(offering: Offering, sitting: Sitting | None) -> Tally:
    if sitting:
        return Tally(
            every(sa.select(Slip.state).filter_by(offering_id=offering.id, sitting_id=sitting.id))
        )
    tally = Tally()
    for state, _, number in _by_state_and_box(offering):
        tally[state] += number
    return tally


def tally_by_box(offering: Offering) -> list[tuple[Box | None, Tally]]:
    """None stands for the envelopes that the organiser's own desk kept out of boxes."""
    tallies: dict[int | None, Tally] = defaultdict(Tally)
    for state, box_id, number in _by_state_and_box(offering):
        tallies[box_id][state] = number
    boxes = [(box, tallies[box.id]) for box in every(sealed_boxes(offering))]
    return [*boxes, (None, tallies[None])] if tallies[None].to_open else [*boxes]


def envelopes_in(box: Box) -> Message | int:
    return dict(tally_by_box(box.offering)).get(box, Tally()).in_a_box


@until_next_act
def entries_by_clerk(offering: Offering) -> list[tuple[str, int]]:
    made = (
        sa.select(Entry.clerk_id, sa.func.count().label("entries"))
        .filter_by(offering_id=offering.id)
        .group_by(Entry.clerk_id)
        .subquery()
    )
    query = sa.select(Staff.name, made.c.entries).join(made, made.c.clerk_id == Staff.id)
    return [(name, entries) for name, entries in db.session.execute(query.order_by(Staff.name))]


class Pace(NamedTuple):
    slips_a_minute: int
    minutes_left: int


def pace(offering: Offering, tally: Tally) -> Pace | None:
    """From the entries of the last few minutes; each slip takes two."""
    now = offering.now()
    since = max(now - RATE_WINDOW, latest_sitting(offering).opened_at or now)
    entries = count(Entry, Entry.offering_id == offering.id, Entry.at >= since)
    if not entries or not tally.entries_left:
        return None
    seconds = max(int((now - since).total_seconds()), 1)
    minutes_left = -(-tally.entries_left * seconds // (entries * 60))
    return Pace(max(entries * 30 // seconds, 1), minutes_left)


def unanswered_objections(offering: Offering) -> int:
    return count(Objection, Objection.offering_id == offering.id, Objection.answer == "")
