"""Invented bids on the terms of a preset."""

import random

from webapp.rules.presets import PRESETS
from webapp.rules.record import Defect, Investor, Line, Paper, Record
from webapp.rules.recount import recount
from webapp.rules.terms import SaleKind
from webapp.vietnamese.words import write_dong


def invented_record(kind: SaleKind, investors: int) -> Record:
    """Invent an oversubscribed sale, which has a cut-off and a few slips that break a rule."""
    terms, chance = PRESETS[kind].terms, random.Random(kind.value)
    usual = max(terms.lots_offered * 2 // investors // terms.quantity_step, 1)
    bidders = []
    for code in range(1, investors + 1):
        lots = min(chance.randint(1, 2 * usual) * terms.quantity_step, terms.lots_offered)
        rise = chance.randrange(terms.floor // 8) // terms.price_step * terms.price_step
        price = terms.floor + rise
        paper = Paper((Line(price, lots),))
        if code == 8:
            paper = Paper((Line(price, lots, write_dong(price + terms.price_step)),))
        elif code == 17:
            paper = paper._replace(defects=(Defect.UNSIGNED,))
        deposit = terms.deposit_for(lots * terms.lot_size)
        bidders.append(
            Investor(code, lots, deposit, None if terms.is_fixed else paper, foreign=code % 11 == 0)
        )
    outcomes = zip(bidders, recount(Record(terms, bidders)).investors, strict=True)
    return Record(terms, [bidder._replace(paid=outcome.due) for bidder, outcome in outcomes])
