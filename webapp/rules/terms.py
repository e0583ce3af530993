"""What is sold, on which terms, and to whom."""

from collections.abc import Iterator
from dataclasses import dataclass

from webapp.messages import N_, Labelled, Message

MAX_PRICE_LEVELS = 10
MAX_AMOUNT = 10**15 - 1  # sums of many such amounts still fit a 64-bit column


class Method(Labelled):
    PUBLIC = "public", N_("Public auction")
    LOT = "lot", N_("Competitive offering by lot")
    NEGOTIATED = "negotiated", N_("Negotiated sale")


class StepOrigin(Labelled):
    RESERVE = "reserve", N_("From the reserve price")
    ZERO = "zero", N_("From zero")


class Quorum(Labelled):
    INVESTORS = "investors", N_("At least two eligible investors")
    SLIPS = "slips", N_("At least two slips handed in on time")


class ShortSlip(Labelled):
    PARTIAL = "partial", N_("The slip stands; the deposit on the rest is forfeited")
    VOID = "void", N_("The slip is void; the whole deposit is forfeited")


class Admission(Labelled):
    ANYONE = "anyone", N_("Anyone")
    VETTED = "vetted", N_("Investors approved by the vetting council")
    EARLIER = "earlier", N_("Participants in the earlier auction")


def divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    """The terms that decide deposits and results: the `terms` of a record."""

    method: Method
    shares_offered: int
    reserve_price: int  # per share; every other price is per lot
    lot_size: int = 1
    price_step: int = 100
    price_step_from: StepOrigin = StepOrigin.RESERVE
    quantity_step: int = 100  # lots
    foreign_cap: int | None = None  # shares, for all foreigners together
    max_price_levels: int = 1
    deposit_percent: int = 10
    quorum: Quorum = Quorum.SLIPS
    words_prevail: bool = False
    short_slip: ShortSlip = ShortSlip.PARTIAL
    rounding_unit: int = 1  # shares

    @property
    def lots_offered(self) -> int:
        return self.shares_offered // self.lot_size

    @property
    def lot_reserve(self) -> int:
        return self.reserve_price * self.lot_size

    def deposit_for(self, shares: int) -> int:
        return divide_up(shares * self.reserve_price * self.deposit_percent, 100)

    def cost_of(self, shares: int, price: int) -> int:
        """Rounded up, so that a split lot never brings less than was bid."""
        return divide_up(price * shares, self.lot_size)


@dataclass(frozen=True, slots=True, kw_only=True)
class Conditions:
    """The terms that say who registers and what the room sees. They change no result."""

    least_lots: int
    most_lots: int
    most_lots_foreign: int | None = None
    admission: Admission = Admission.ANYONE
    bids_shown: bool = False
    sole_proxy: bool = False
    par_value: int = 10_000


def registration_fault(
    terms: Terms, conditions: Conditions, lots: int, *, foreign: bool
) -> Message | None:
    """Why an investor may not register for this many lots, if they may not."""
    most = conditions.most_lots
    if foreign and terms.foreign_cap == 0:
        return Message("This offering is not open to foreign investors.")
    if foreign and conditions.most_lots_foreign is not None:
        most = conditions.most_lots_foreign
    if not conditions.least_lots <= lots <= most:
        return Message(
            "Enter a quantity from %(least)s to %(most)s.", least=conditions.least_lots, most=most
        )
    if lots % terms.quantity_step and lots != terms.lots_offered:
        return Message("Enter a multiple of %(step)s.", step=terms.quantity_step)
    return None


def contradictions(terms: Terms, conditions: Conditions) -> dict[str, Message]:
    """Every term that cannot hold beside the others, by its name."""
    return dict(_out_of_range(terms, conditions)) or dict(
        [*_among_terms(terms), *_among_conditions(terms, conditions)]
    )


def _out_of_range(terms: Terms, conditions: Conditions) -> Iterator[tuple[str, Message]]:
    for name, value, most in (
        ("shares_offered", terms.shares_offered, MAX_AMOUNT),
        ("reserve_price", terms.reserve_price, MAX_AMOUNT),
        ("lot_size", terms.lot_size, MAX_AMOUNT),
        ("price_step", terms.price_step, MAX_AMOUNT),
        ("quantity_step", terms.quantity_step, MAX_AMOUNT),
        ("max_price_levels", terms.max_price_levels, MAX_PRICE_LEVELS),
        ("deposit_percent", terms.deposit_percent, 100),
        ("rounding_unit", terms.rounding_unit, MAX_AMOUNT),
        ("least_lots", conditions.least_lots, MAX_AMOUNT),
        ("par_value", conditions.par_value, MAX_AMOUNT),
    ):
        if not 1 <= value <= most:
            yield name, Message("Enter a number from 1 to %(most)s.", most=most)


def _among_terms(terms: Terms) -> Iterator[tuple[str, Message]]:
    beyond_offer = Message("This cannot be more than the offer.")
    if terms.shares_offered * terms.reserve_price > MAX_AMOUNT:
        yield "reserve_price", Message("The offer would be worth more than 15 digits of đồng.")
    if terms.shares_offered % terms.lot_size:
        yield "lot_size", Message("The shares offered must make a whole number of lots.")
    elif terms.quantity_step > terms.lots_offered:
        yield "quantity_step", beyond_offer
    if (terms.foreign_cap or 0) > terms.shares_offered:
        yield "foreign_cap", beyond_offer
    if terms.rounding_unit > terms.shares_offered:
        yield "rounding_unit", beyond_offer


def _among_conditions(terms: Terms, conditions: Conditions) -> Iterator[tuple[str, Message]]:
    least, most = conditions.least_lots, conditions.most_lots
    if most > terms.lots_offered:
        yield "most_lots", Message("This cannot be more than the offer.")
    if least > most:
        yield "least_lots", Message("The minimum registration cannot be more than the maximum.")
    elif least % terms.quantity_step and least != terms.lots_offered:
        yield "least_lots", Message("Enter a multiple of %(step)s.", step=terms.quantity_step)
    foreign = conditions.most_lots_foreign
    if foreign is not None and not least <= foreign <= most:
        reason = Message("Enter a quantity from %(least)s to %(most)s.", least=least, most=most)
        yield "most_lots_foreign", reason
