"""An example of sharing at the lowest winning price, on a sale's own terms."""

from dataclasses import replace
from typing import NamedTuple

from webapp.rules.record import Investor, Line, Paper, Record
from webapp.rules.recount import recount
from webapp.rules.terms import Conditions, Terms, divide_up


class Sharing(NamedTuple):
    price: int
    left: int  # the shares that are left at that price
    bids: list[tuple[int, int, int]]  # each investor's shares bid for, shares won and cost


def sharing_example(terms: Terms, conditions: Conditions) -> Sharing:
    """Have `recount` share out too few shares among three valid bids at one price."""
    unit = terms.quantity_step * divide_up(conditions.least_lots, 4 * terms.quantity_step)
    asked, left = [4 * unit, 7 * unit, 4 * unit], 10 * unit
    if 7 * unit > conditions.most_lots or left > terms.lots_offered:
        asked, left = (
            [conditions.least_lots] * 3,
            min(2 * conditions.least_lots, terms.lots_offered),
        )
    steps = divide_up(terms.floor - terms.step_origin, terms.price_step) + 2
    price = terms.floor if terms.is_fixed else terms.step_origin + steps * terms.price_step
    terms = replace(terms, shares_offered=left * terms.lot_size, foreign_cap=None)
    investors = [
        Investor(code, lots, terms.deposit_for(lots * terms.lot_size), Paper((Line(price, lots),)))
        for code, lots in enumerate(asked, 1)
    ]
    outcomes = recount(Record(terms, investors)).investors
    bids = [(it.allotments[0].bid, it.allotments[0].shares, it.amount) for it in outcomes]
    return Sharing(price, terms.shares_offered, bids)
