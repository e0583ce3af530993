"""Counts of investors, slips and keying. None of them reveals a price."""

from collections import Counter, defaultdict
from datetime import timedelta
from typing import NamedTuple

import sqlalchemy as sa

from webapp.messages import Message
from webapp.rules.recount import Failure, why_not_held
from webapp.rules.registrations import RequestKind, RequestState, Status
from webapp.rules.slip_states import TO_BE_OPENED, WITH_CLERKS, WITH_COUNCIL, SlipState
from webapp.store.base import count, db, every, mapping, total
from webapp.store.offerings import Offering
from webapp.store.queries.money.waiting import waiting_for
from webapp.store.queries.session.bids import count_bidders
from webapp.store.registrations import Registration, Request, count_registrations
from webapp.store.sittings import Sitting, latest_sitting
from webapp.store.slips import (
    Box,
    Entry,
    Objection,
    Slip,
    of_sitting,
    sealed_boxes,
    sittings_in_play,
)
from webapp.store.staff import Staff

RATE_WINDOW = timedelta(minutes=5)


def registration_totals(offering: Offering) -> dict[str, int]:
    """Count eligible investors and their shares, for organisations and individuals apart."""
    query = (
        sa.select(Registration.organisation, sa.func.count(), total(Registration.lots))
        .where(Registration.offering_id == offering.id, Registration.may_bid)
        .group_by(Registration.organisation)
    )
    found = {kind: (number, lots) for kind, number, lots in db.session.execute(query)}
    totals = {}
    for name, organisation in (("organisation", True), ("individual", False)):
        totals[f"{name}s"], lots = found.get(organisation, (0, 0))
        totals[f"{name}_shares"] = lots * offering.terms.lot_size
    return totals


def totals_at_opening(offering: Offering) -> dict[str, int]:
    """Return the registration totals as stored at the opening, or count them now if none were."""
    return offering.at_opening or registration_totals(offering)


class Undecided(NamedTuple):
    """Counts of the applications, requests and bank lines that still await a decision."""

    applications: int
    requests: int
    bank_rows: int


def undecided(offering: Offering) -> Undecided:
    return Undecided(
        count_registrations(offering, Registration.status == Status.APPLIED),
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
    slips: int  # those investors' bids that came in time
    failure: Failure | None


def attendance(offering: Offering) -> Attendance:
    investors = count_registrations(offering, Registration.may_bid)
    slips = count_bidders(offering)
    failure = why_not_held(offering.terms, investors=investors, slips=slips)
    return Attendance(investors, slips, failure)


class Tally(Counter[SlipState]):
    """A count of slips in each state."""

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
        """The number of envelopes as a box's manifest counts them, noting any cancelled ones."""
        if void := self[SlipState.VOID]:
            return Message("%(all)s, of which %(void)s cancelled", all=self.total(), void=void)
        return self.total()

    @property
    def percent(self) -> int:
        return self.confirmed * 100 // self.to_open if self.to_open else 0


def slip_tally(offering: Offering) -> Tally:
    """Count the slips in play, by state."""
    tally = Tally()
    for sitting in sittings_in_play(offering):
        tally.update(sitting_tally(offering, sitting))
    return tally


def sitting_tally(offering: Offering, sitting: Sitting | None) -> Tally:
    query = sa.select(Slip.state, sa.func.count()).filter_by(offering_id=offering.id)
    return Tally(mapping(query.where(of_sitting(offering, sitting)).group_by(Slip.state)))


def tally_by_box(offering: Offering) -> list[tuple[Box | None, Tally]]:
    """Count each sealed box's paper slips by state.

    The box None stands for the envelopes that the organiser's own desk kept out of boxes.
    """
    tallies: dict[int | None, Tally] = defaultdict(Tally)
    query = (
        sa.select(Slip.state, Slip.box_id, sa.func.count())
        .where(Slip.offering_id == offering.id, of_sitting(offering, None))
        .where(Slip.is_sealed_online.is_(None))
        .group_by(Slip.state, Slip.box_id)
    )
    for state, box_id, number in db.session.execute(query):
        tallies[box_id][state] = number
    boxes = [(box, tallies[box.id]) for box in every(sealed_boxes(offering))]
    return [*boxes, (None, tallies[None])] if tallies[None].to_open else [*boxes]


def envelopes_in(box: Box) -> Message | int:
    return dict(tally_by_box(box.offering)).get(box, Tally()).in_a_box


def entries_by_clerk(offering: Offering) -> list[tuple[str, int]]:
    entries = sa.select(Entry.clerk_id, sa.func.count()).filter_by(offering_id=offering.id)
    made = mapping(entries.group_by(Entry.clerk_id))
    clerks = sa.select(Staff.id, Staff.name).where(Staff.id.in_(made)).order_by(Staff.name)
    return [(name, made[clerk]) for clerk, name in mapping(clerks).items()]


class Pace(NamedTuple):
    slips_a_minute: int
    minutes_left: int


def pace(offering: Offering, tally: Tally) -> Pace | None:
    """Estimate the speed of keying and the time left, from the last few minutes' entries.

    Each slip takes two entries.
    """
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
