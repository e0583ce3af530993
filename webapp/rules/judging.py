"""Judging one slip against the terms."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from webapp.messages import N_, Labelled
from webapp.rules.record import Investor, Line, Paper
from webapp.rules.terms import ShortSlip, Terms
from webapp.vietnamese.words import read_words


class Violation(Labelled):
    DISQUALIFIED = "disqualified", N_("Disqualified")
    NO_SLIP = "no_slip", N_("No slip was handed in")
    LATE = "late", N_("The slip was handed in late")
    DEFECTIVE = "defective", N_("The slip is defective")
    WORDS_MISMATCH = "words_mismatch", N_("The price in words does not match the figures")
    BLANK = "blank", N_("A price or a quantity is missing")
    TOO_MANY_PRICES = "too_many_prices", N_("More prices than allowed")
    BELOW_RESERVE = "below_reserve", N_("A price is below the reserve")
    OFF_PRICE_STEP = "off_price_step", N_("A price is off the price step")
    OFF_QUANTITY_STEP = "off_quantity_step", N_("A quantity is off the quantity step")
    OVER_REGISTERED = "over_registered", N_("Bid for more than was registered")
    UNDER_REGISTERED = "under_registered", N_("Bid for less than was registered")


class Verdict(NamedTuple):
    violations: tuple[Violation, ...] = ()
    bids: tuple[tuple[int, int], ...] = ()  # (price, shares), dearest first; none on a void slip
    forfeited_shares: int = 0  # the shares whose deposit is lost
    reaches_reserve: bool = False  # whether any price is at or above it, even on a void slip


def judge(terms: Terms, registered: int, paper: Paper) -> Verdict:
    """Judge the opened slip of an investor who registered for `registered` lots."""
    lines, words_differ = prices_that_count(terms, paper.lines)
    shares_at, lots, violations = _add_up(terms, lines)
    violations |= _price_violations(terms, shares_at)
    if paper.defects:
        violations.add(Violation.DEFECTIVE)
    if words_differ:
        violations.add(Violation.WORDS_MISMATCH)
    if lots > registered:
        violations.add(Violation.OVER_REGISTERED)

    is_void = bool(violations)
    if lots < registered and not is_void:
        violations.add(Violation.UNDER_REGISTERED)
        is_void = terms.short_slip is ShortSlip.VOID
    if is_void:
        reaches_reserve = max(shares_at, default=-1) >= terms.floor
        return Verdict(tuple(sorted(violations)), (), registered * terms.lot_size, reaches_reserve)
    bids = tuple(sorted(shares_at.items(), reverse=True))
    return Verdict(tuple(violations), bids, (registered - lots) * terms.lot_size, True)


def void(terms: Terms, investor: Investor, violation: Violation) -> Verdict:
    return Verdict((violation,), forfeited_shares=investor.registered * terms.lot_size)


def absence(paper: Paper | None) -> Violation | None:
    """Return the violation for a slip that is missing or late, or None if it came in time."""
    if paper is None:
        return Violation.NO_SLIP
    return Violation.LATE if paper.late else None


def prices_that_count(terms: Terms, written: Sequence[Line]) -> tuple[list[Line], bool]:
    """Return the lines to judge, and whether any price's words and figures disagree.

    Where the terms say that words prevail, a readable price in words replaces the figures.
    """
    lines, differ = [], False
    for line in written:
        if line.price_words and not line.price_words.isspace():
            spelled = read_words(line.price_words)
            if spelled is not None and terms.words_prevail:
                line = Line(spelled, line.quantity, line.price_words)
            differ |= spelled is None or spelled != line.price
        lines.append(line)
    return lines, differ


def _add_up(terms: Terms, lines: list[Line]) -> tuple[dict[int, int], int, set[Violation]]:
    """Return the shares bid at each price, the total lots, and the lines' violations."""
    shares_at: dict[int, int] = {}
    lots = off_step = 0
    found = set() if lines else {Violation.BLANK}
    for price, quantity, _ in lines:
        if price is None or not quantity:
            found.add(Violation.BLANK)
            quantity = quantity or 0
        if price is not None:
            shares_at[price] = shares_at.get(price, 0) + quantity * terms.lot_size
        if quantity % terms.quantity_step:
            off_step += 1
        lots += quantity
    # A bid for the whole offer needs one odd line when the offer is no multiple of the step.
    if off_step and (off_step > 1 or lots != terms.lots_offered):
        found.add(Violation.OFF_QUANTITY_STEP)
    return shares_at, lots, found


def is_off_step(terms: Terms, price: int) -> bool:
    return price > terms.floor and (price - terms.step_origin) % terms.price_step != 0


def _price_violations(terms: Terms, prices: Collection[int]) -> set[Violation]:
    reserve = terms.floor
    found = {Violation.TOO_MANY_PRICES} if len(prices) > terms.max_price_levels else set()
    for price in prices:
        if price < reserve:
            found.add(Violation.BELOW_RESERVE)
        elif is_off_step(terms, price):
            found.add(Violation.OFF_PRICE_STEP)
    return found
