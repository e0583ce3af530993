"""The terms to suggest for the sale that follows a closed one."""

from collections.abc import Iterator
from datetime import date, datetime, time
from typing import NamedTuple

from webapp.messages import Message
from webapp.rules.calendar import Calendar
from webapp.rules.presets import PRESETS
from webapp.rules.settlement import NextStep, Settlement
from webapp.rules.terms import Method, SaleKind, Terms, divide_up
from webapp.vietnamese.dates import in_vietnam


class FollowOn(NamedTuple):
    method: SaleKind
    shares_offered: int
    reserve_price: int | None
    session: datetime
    lot_reserve: int | None = None  # replaces `reserve_price` when one whole lot is sold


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
    elif step is NextStep.PLACEMENT and terms.lot_size == 1:
        kind, floor = SaleKind.PLACEMENT, settled.next_reserve_price
    elif step is NextStep.OFFERING:
        kind = SaleKind.LOT if terms.is_one_lot else SaleKind.COMPETITIVE
    elif step is NextStep.AGREEMENT:
        kind = SaleKind.AGREEMENT
    working_days = 5 if PRESETS[kind].terms.method is Method.NEGOTIATED else 25
    session = in_vietnam(calendar.add_working(today, working_days), time(10))
    if floor is None and terms.is_one_lot and shares == terms.lot_size:
        return FollowOn(kind, shares, None, session, terms.lot_reserve)
    return FollowOn(kind, shares, floor or divide_up(terms.lot_reserve, terms.lot_size), session)


def departures_from(left: FollowOn, terms: Terms) -> Iterator[Message]:
    """Warn of a follow-on sale that offers more than the earlier one left, or asks less for it."""
    unsold = left.shares_offered
    if terms.shares_offered > unsold:
        yield Message(
            "This offers %(offered)s, but the earlier sale left only %(count)s.",
            offered=terms.shares_offered,
            count=unsold,
        )
    floor = left.lot_reserve or (left.reserve_price or 0) * unsold  # for all that was left
    if terms.lot_reserve * unsold < floor * terms.lot_size:
        yield Message(
            "The reserve is below the %(sum)s đồng that follow from the earlier sale.",
            sum=left.lot_reserve or left.reserve_price,
        )
