"""What should follow a closed sale."""

from datetime import date, datetime, time
from typing import NamedTuple

import sqlalchemy as sa

from webapp.rules.calendar import Calendar
from webapp.rules.presets import PRESETS
from webapp.rules.settlement import NextStep, Settlement
from webapp.rules.stages import Stage
from webapp.rules.terms import Method, SaleKind, Terms, divide_up
from webapp.store.base import first
from webapp.store.offerings import Offering
from webapp.store.results import published_result
from webapp.store.site import working_calendar
from webapp.vietnamese.dates import day_of, in_vietnam


class FollowOn(NamedTuple):
    method: SaleKind
    shares_offered: int
    reserve_price: int | None
    session: datetime
    lot_reserve: int | None = None  # in its place, for one whole lot


def next_step_of(offering: Offering) -> NextStep | None:
    """Under the 30% rule, what a follow-on sale leaves unsold is only reported."""
    result = published_result(offering)
    if not result or not result.settlement:
        return None
    step = result.settlement.next_step
    is_last = offering.follows_id and step in (NextStep.NEGOTIATED, NextStep.REAUCTION)
    return NextStep.REPORT if is_last else step


def follow_on_of(offering: Offering) -> Offering | None:
    live = sa.select(Offering).where(Offering.follows_id == offering.id)
    return first(live.where(Offering.reached != Stage.CALLED_OFF))


def proposed_follow_on(offering: Offering) -> FollowOn | None:
    result, step, terms = published_result(offering), next_step_of(offering), offering.terms
    if not result or not result.settlement or step is NextStep.NONE:
        return None
    today = day_of(offering.now())
    return propose_follow_on(terms, result.settlement, step, working_calendar(), today)


def propose_follow_on(
    terms: Terms, settled: Settlement, step: NextStep | None, calendar: Calendar, today: date
) -> FollowOn:
    """Suggest the kind, size, reserve price and day of the sale that should follow this one."""
    kind, shares, floor = terms.kind, terms.shares_offered - settled.shares, terms.reserve_price
    if step in (NextStep.NEGOTIATED, NextStep.REAUCTION):
        shares = settled.shares_refused
    if step is NextStep.NEGOTIATED and settled.next_reserve_price:
        kind = SaleKind.NEGOTIATED
        floor = divide_up(settled.next_reserve_price, terms.shares_priced)
    elif step is NextStep.OFFERING:
        kind = SaleKind.LOT if terms.is_one_lot else SaleKind.COMPETITIVE
    elif step is NextStep.AGREEMENT:
        kind = SaleKind.AGREEMENT
    working_days = 5 if PRESETS[kind].terms.method is Method.NEGOTIATED else 25
    session = in_vietnam(calendar.add_working(today, working_days), time(10))
    if floor is None and terms.is_one_lot and shares == terms.lot_size:
        return FollowOn(kind, shares, None, session, terms.lot_reserve)
    return FollowOn(kind, shares, floor or divide_up(terms.lot_reserve, terms.lot_size), session)
