"""When payments close: the shares kept, the forfeits, the refunds, and what follows."""

from collections.abc import Sequence
from typing import NamedTuple

from webapp.messages import N_, Labelled
from webapp.rules.allocation import Allotment, purchases
from webapp.rules.record import Investor
from webapp.rules.terms import AfterUnsold, Method, Terms

NEGOTIATED_BELOW_PERCENT = 30


class NextStep(Labelled):
    NONE = "none", N_("Every share is sold")
    REPORT = "report", N_("Report the unsold shares to the owner")
    NEGOTIATED = "negotiated", N_("A negotiated sale of the refused shares")
    REAUCTION = "reauction", N_("A new auction of the refused shares")
    OFFERING = "offering", N_("A competitive offering of the unsold shares")
    AGREEMENT = "agreement", N_("A sale by agreement to the only investor")
    PLACEMENT = "placement", N_("A placement of the unsold shares with named buyers")


AT_THE_AVERAGE = (NextStep.NEGOTIATED, NextStep.PLACEMENT)  # of the earlier sale's winning prices


class Settled(NamedTuple):
    shares: int
    amount: int
    forfeit: int
    refund: int


class Settlement(NamedTuple):
    shares: int
    amount: int
    forfeit: int
    refund: int
    shares_refused: int
    next_step: NextStep
    next_reserve_price: int | None


def settle(
    terms: Terms, investor: Investor, allotments: Sequence[Allotment], forfeited_shares: int
) -> Settled:
    """Work out one investor's final account. `allotments` run from the dearest price down."""
    won = sum([allotment.shares for allotment in allotments])
    money = investor.deposit_paid + investor.paid

    def keeping(shares: int) -> Settled:
        amount = _cost_of_dearest(terms, allotments, shares) if shares else 0
        forfeit = terms.deposit_for(forfeited_shares + won - shares)
        return Settled(shares, amount, forfeit, money - amount - forfeit)

    everything = keeping(won)
    if investor.declined or (everything.refund < 0 and not investor.paid):
        return keeping(0)
    if everything.refund >= 0:
        return everything
    # A lot costs at least the deposit that keeping it saves, so the refund only falls.
    affordable, too_many = 0, won // terms.lot_size + 1
    while too_many - affordable > 1:
        middle = (affordable + too_many) // 2
        if keeping(middle * terms.lot_size).refund >= 0:
            affordable = middle
        else:
            too_many = middle
    return keeping(affordable * terms.lot_size)


def _cost_of_dearest(terms: Terms, allotments: Sequence[Allotment], shares: int) -> int:
    cost = 0
    for price, won in purchases(allotments):
        taken = min(shares, won)
        cost += terms.cost_of(taken, price)
        shares -= taken
    return cost


def next_step(terms: Terms, *, kept: int, refused: int, had_one_bidder: bool = False) -> NextStep:
    """Decide what happens to the unsold shares once payments have closed.

    `had_one_bidder` says that the session was not held because only one investor came forward.
    """
    if terms.after_unsold is AfterUnsold.PLACEMENT and kept < terms.shares_offered:
        return NextStep.PLACEMENT if kept else NextStep.REPORT
    if terms.after_unsold is AfterUnsold.DIVESTMENT and kept < terms.shares_offered:
        if terms.method is Method.PUBLIC:
            return NextStep.OFFERING
        is_agreed = terms.method is Method.LOT and had_one_bidder
        return NextStep.AGREEMENT if is_agreed else NextStep.REPORT
    if terms.method is Method.PUBLIC and refused:
        few = refused * 100 < terms.shares_offered * NEGOTIATED_BELOW_PERCENT
        return NextStep.NEGOTIATED if few else NextStep.REAUCTION
    return NextStep.REPORT if kept < terms.shares_offered else NextStep.NONE
