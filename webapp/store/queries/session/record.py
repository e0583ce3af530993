"""The record of an offering, built from what is stored."""

from dataclasses import replace
from typing import Any, NamedTuple

import sqlalchemy as sa

from webapp.rules.position.sums import advanced_to, as_recorded
from webapp.rules.record import Investor, Paper, Record
from webapp.rules.registrations import Status
from webapp.rules.slip_states import SlipState
from webapp.rules.ties import Pending
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.online_bids import closed_box
from webapp.store.queries.money.positions import funds_where
from webapp.store.queries.money.sums_in_sql import AT_HAND, COUNTED, IS_WINNER
from webapp.store.registrations import ADVANCED, CORRECTED, Registration
from webapp.store.sittings import Sitting, ended_sitting
from webapp.store.slips import Slip, of_sitting


class Roll(NamedTuple):
    """A record, and what the site knows of its investors beyond it, by investor code."""

    record: Record
    registration_ids: dict[int, int]
    organisations: set[int]


def roll_of(offering: Offering, *, payments_closed: bool = False) -> Roll:
    """Build the offering's record, including finished second biddings and draws."""
    live_slip = (Slip.registration_id == Registration.id) & (Slip.state != SlipState.VOID)
    live_slip &= of_sitting(offering, None)
    rows: sa.Result[*tuple[Any, ...]] = db.session.connection().execute(
        sa.select(
            Registration.id,
            Registration.organisation,
            Slip.state,
            Slip.paper,
            Registration.code,
            Registration.lots,
            Registration.deposit_paid,
            Registration.foreign,
            Registration.status != Status.ACCEPTED,
            Registration.disqualified,
            Registration.declined,
            Registration.paid,
        )
        .outerjoin_from(Registration, Slip, live_slip)
        .where(Registration.offering_id == offering.id, Registration.code.is_not(None))
        .order_by(Registration.code)
        .execution_options(yield_per=1000)
    )
    investors, ids, organisations = [], {}, set()
    for number, organisation, state, paper, code, lots, deposit, *rest in rows:
        flags = rest if payments_closed else rest[:-2]  # refusals and payments come later
        investors.append(Investor(code, lots, deposit, _handed_in(state, paper), *flags))
        ids[code] = number
        if organisation:
            organisations.add(code)
    if payments_closed and (adjusted := _adjusted_money(offering)):
        investors = [each._replace(**adjusted.get(ids[each.code], {})) for each in investors]
    record = Record(offering.terms, investors, payments_closed, offering.supersedes)
    if box := closed_box(offering):
        record = replace(record, box=box.list_sha256)
    if rebid := ended_sitting(offering, Pending.REBID):
        record = with_second_slips(record, rebid)
    if draw := ended_sitting(offering, Pending.DRAW):
        record = replace(record, drawn=draw.drawn)
    return Roll(record, ids, organisations)


def with_second_slips(record: Record, rebid: Sitting) -> Record:
    query = sa.select(Registration.code, Slip.state, Slip.paper).join_from(Slip, Registration)
    live = Slip.offering_id == rebid.offering_id, Slip.state != SlipState.VOID
    rows = db.session.execute(query.where(*live, Slip.sitting_id == rebid.id))
    papers = {code: _handed_in(state, paper) for code, state, paper in rows}
    investors = [each._replace(rebid=papers.get(each.code)) for each in record.investors]
    return replace(record, investors=investors, rebid_held=True)


def _adjusted_money(offering: Offering) -> dict[int, dict[str, Any]]:
    """Give the deposit and payment of each registration whose money was corrected or advanced."""
    is_unusual = (CORRECTED != 0) | (ADVANCED != 0) | (IS_WINNER & (COUNTED > AT_HAND))
    found = {}
    for number, funds in funds_where(offering, is_unusual):
        is_open = funds.award.shares and not funds.final  # closing stores what was advanced
        deposit, paid = as_recorded(
            funds._replace(advanced=advanced_to(funds)) if is_open else funds
        )
        found[number] = {"deposit_paid": deposit, "paid": paid}
    return found


def _handed_in(state: SlipState | None, paper: Paper | None) -> Paper | None:
    if state is SlipState.CONFIRMED:
        return paper
    if state in (None, SlipState.ISSUED):
        return None
    return Paper(late=state is SlipState.LATE)  # an envelope that stays sealed
