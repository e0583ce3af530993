"""What is sold, on which terms, and to whom."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

from webapp.messages import N_, Labelled, Message
from webapp.vietnamese.numbers import write_number

MAX_PRICE_LEVELS = 10
MAX_AMOUNT = 10**15 - 1  # sums of many such amounts still fit a 64-bit column


class Method(StrEnum):
    PUBLIC = "public"
    LOT = "lot"
    NEGOTIATED = "negotiated"


class SaleKind(Labelled):
    """What pages and papers call a sale, since any method can be by lot or not."""

    PUBLIC = "public", N_("Public auction")
    WHOLE_LOT = "whole_lot", N_("Auction of a whole lot")
    COMPETITIVE = "competitive", N_("Competitive offering")
    LOT = "lot", N_("Competitive offering by lot")
    NEGOTIATED = "negotiated", N_("Negotiated sale")
    AGREEMENT = "agreement", N_("Sale by agreement")
    ONE_PRICE = "one_price", N_("Auction at one price")
    SUBSCRIPTION = "subscription", N_("Subscription at a fixed price")
    PLACEMENT = "placement", N_("Placement with named buyers")


class Pricing(Labelled):
    AS_BID = "as_bid", N_("Each winner pays their own price")
    UNIFORM = "uniform", N_("Every winner pays the lowest winning price")
    FIXED = "fixed", N_("The price is fixed, and the registration is the order")


class OddShares(Labelled):
    LARGEST = "largest", N_("They go to the largest bid")
    UNSOLD = "unsold", N_("They stay unsold")


class PricedPer(StrEnum):
    LOT = "lot"
    SHARE = "share"


class Tie(Labelled):
    SPLIT = "split", N_("The lot is split among the highest bidders")
    REBID = "rebid", N_("The highest bidders bid again, and if still tied draw lots")


class AfterUnsold(Labelled):
    THIRTY_PERCENT = (
        "thirty_percent",
        N_("What an auction's winners refuse is negotiated if under 30 percent, or auctioned anew"),
    )
    DIVESTMENT = (
        "divestment",
        N_("An auction is followed by a competitive offering, and that by a sale by agreement"),
    )
    PLACEMENT = "placement", N_("The issuer places the odd and unpaid shares with named buyers")


class StepOrigin(Labelled):
    RESERVE = "reserve", N_("From the reserve price")
    ZERO = "zero", N_("From zero")


class Quorum(Labelled):
    INVESTORS = "investors", N_("At least two eligible investors")
    SLIPS = "slips", N_("At least two slips handed in on time")
    ONE = "one", N_("One investor and one slip are enough")


class ShortSlip(Labelled):
    PARTIAL = "partial", N_("The slip stands; the deposit on the rest is forfeited")
    VOID = "void", N_("The slip is void; the whole deposit is forfeited")


class Admission(Labelled):
    ANYONE = "anyone", N_("Anyone")
    VETTED = "vetted", N_("Investors approved by the vetting council")
    EARLIER = "earlier", N_("Participants in the earlier auction")


class Goods(Labelled):
    SHARES = "shares", N_("Shares in a joint-stock company")
    RIGHTS = "rights", N_("Rights to subscribe for new shares")
    CAPITAL = "capital", N_("A capital contribution in a limited company")

    @property
    def is_in_custody(self) -> bool:
        """Whether the securities depository registers who holds this kind of goods."""
        return self is not Goods.CAPITAL


class Desks(Labelled):
    ALL = "all", N_("At the organiser, or at any agent of the sale")
    AGENTS = "agents", N_("Through agents only")


class HandingIn(Labelled):
    HAND_OR_POST = "hand_or_post", N_("By hand or by post")
    HAND = "hand", N_("By hand only")


class Bidding(Labelled):
    PAPER = "paper", N_("On paper")
    ONLINE = "online", N_("Sealed online")
    EITHER = "either", N_("On paper or sealed online, as the investor chooses")


def divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    """The terms that decide deposits and results: the `terms` of a record."""

    method: Method
    shares_offered: int
    # The reserve is one of these two: of a share, or of a lot (the record's `lot_reserve`).
    reserve_price: int | None = None
    stated_lot_reserve: int | None = None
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
    priced_per: PricedPer = PricedPer.LOT
    tie: Tie = Tie.SPLIT
    after_unsold: AfterUnsold = AfterUnsold.THIRTY_PERCENT
    pricing: Pricing = Pricing.AS_BID
    odd_shares: OddShares = OddShares.LARGEST  # those that rounding down leaves over

    @property
    def format(self) -> int:
        """The earliest record format that can hold these terms."""
        if (
            self.pricing is not Pricing.AS_BID
            or self.odd_shares is not OddShares.LARGEST
            or self.after_unsold is AfterUnsold.PLACEMENT
        ):
            return 3
        is_first = (
            self.stated_lot_reserve is None
            and self.priced_per is PricedPer.LOT
            and self.tie is Tie.SPLIT
            and self.quorum is not Quorum.ONE
            and self.after_unsold is AfterUnsold.THIRTY_PERCENT
        )
        return 1 if is_first else 2

    @property
    def kind(self) -> SaleKind:
        if self.is_fixed:
            return SaleKind.PLACEMENT if self.method is Method.NEGOTIATED else SaleKind.SUBSCRIPTION
        if self.method is Method.PUBLIC and self.pricing is Pricing.UNIFORM:
            return SaleKind.ONE_PRICE
        if self.method is Method.PUBLIC:
            return SaleKind.WHOLE_LOT if self.is_one_lot else SaleKind.PUBLIC
        if self.method is Method.LOT:
            return SaleKind.LOT if self.lot_size > 1 else SaleKind.COMPETITIVE
        return SaleKind.AGREEMENT if self.quorum is Quorum.ONE else SaleKind.NEGOTIATED

    @property
    def is_fixed(self) -> bool:
        """Whether the price is fixed, so that the registration is the bid and there is no slip."""
        return self.pricing is Pricing.FIXED

    @property
    def is_one_lot(self) -> bool:
        return self.shares_offered == self.lot_size > 1

    @property
    def lots_offered(self) -> int:
        return self.shares_offered // self.lot_size

    @property
    def lot_reserve(self) -> int:
        return self.stated_lot_reserve or (self.reserve_price or 0) * self.lot_size

    @property
    def shares_priced(self) -> int:
        """How many shares a price is for, on a slip and in the result."""
        return 1 if self.priced_per is PricedPer.SHARE else self.lot_size

    @property
    def floor(self) -> int:
        """The reserve price in the unit that slips bid in: for one share or for one lot."""
        return self.stated_lot_reserve or (self.reserve_price or 0) * self.shares_priced

    @property
    def step_origin(self) -> int:
        """The price that steps are counted from."""
        return self.floor if self.price_step_from is StepOrigin.RESERVE else 0

    @property
    def bars_foreigners(self) -> bool:
        """Whether the foreign cap is too small for any foreigner's bid to win."""
        least = self.lot_size if self.tie is Tie.REBID else 1
        return self.foreign_cap is not None and self.foreign_cap < least

    def deposit_for(self, shares: int) -> int:
        return divide_up(shares * self.lot_reserve * self.deposit_percent, 100 * self.lot_size)

    def cost_of(self, shares: int, price: int) -> int:
        """Return the cost of `shares` at `price`.

        It is rounded up, so that a split lot never brings less than was bid.
        """
        return divide_up(price * shares, self.shares_priced)

    def starting_at(self, price: int) -> "Terms":
        """Return these terms with `price` as the reserve, for judging a second slip.

        Do not work out a deposit from them: that still follows the original reserve.
        """
        if self.priced_per is PricedPer.SHARE:
            return replace(self, reserve_price=price)
        return replace(self, reserve_price=None, stated_lot_reserve=price)


@dataclass(frozen=True, slots=True, kw_only=True)
class Conditions:
    """The terms that say who registers, who acts and what the room sees. They change no result."""

    least_lots: int
    most_lots: int
    most_lots_foreign: int | None = None
    admission: Admission = Admission.ANYONE
    bids_shown: bool = False
    sole_proxy: bool = False
    par_value: int = 10_000
    goods: Goods = Goods.SHARES
    charter_capital: int | None = None
    desks: Desks = Desks.ALL
    handing_in: HandingIn = HandingIn.HAND_OR_POST
    bidding: Bidding = Bidding.PAPER
    two_people: bool = False  # whether publishing, and paying the owner, each take two people
    # Whether agents pass what they take to the organiser. The offering's periods say by when.
    remits_deposits: bool = False
    remits_payments: bool = False
    # At a fixed price: whether the bank's line accepts a domestic individual's online order, and
    # whether the live page shows the demand.
    accepts_paid_orders: bool = False
    demand_shown: bool = False
    escrow: bool = False  # whether money leaves only after a release
    # Parts of the capital after the sale, in millionths. The most that may be held:
    most_individual: int | None = None
    most_organisation: int | None = None
    most_group: int | None = None
    # The test of success: this part must go to this many holders, each below `major_from`.
    least_spread: int | None = None
    least_holders: int | None = None
    major_from: int | None = None

    @property
    def limits_ownership(self) -> bool:
        return any((self.most_individual, self.most_organisation, self.most_group))

    @property
    def asks_for_holdings(self) -> bool:
        return self.limits_ownership or self.least_spread is not None

    @property
    def has_remittances(self) -> bool:
        return self.remits_deposits or self.remits_payments


def share_of_capital(terms: Terms, conditions: Conditions) -> str | None:
    """Format the offer's par value as a percentage of the charter capital.

    Return None if the capital is not known, or if the goods are rights, which are no part of it.
    """
    if not (capital := conditions.charter_capital) or conditions.goods is Goods.RIGHTS:
        return None
    hundredths = (20_000 * terms.shares_offered * conditions.par_value + capital) // (2 * capital)
    if not hundredths:
        return "< 0,01%"
    return f"{write_number(hundredths // 100)},{hundredths % 100:02}%".replace(",00%", "%")


def registration_fault(
    terms: Terms, conditions: Conditions, lots: int, *, foreign: bool
) -> Message | None:
    """Return why an investor may not register for this many lots, or None if they may."""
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
    """Return a message, by name, for each term that is out of range or contradicts another."""
    return dict(_out_of_range(terms, conditions)) or dict(
        [*_among_terms(terms), *_among_conditions(terms, conditions)]
    )


def _out_of_range(terms: Terms, conditions: Conditions) -> Iterator[tuple[str, Message]]:
    for name, value, most in (
        ("shares_offered", terms.shares_offered, MAX_AMOUNT),
        (_reserve_key(terms), terms.stated_lot_reserve or terms.reserve_price or 0, MAX_AMOUNT),
        ("lot_size", terms.lot_size, MAX_AMOUNT),
        ("price_step", terms.price_step, MAX_AMOUNT),
        ("quantity_step", terms.quantity_step, MAX_AMOUNT),
        ("max_price_levels", terms.max_price_levels, MAX_PRICE_LEVELS),
        ("deposit_percent", terms.deposit_percent, 100),
        ("rounding_unit", terms.rounding_unit, MAX_AMOUNT),
        ("least_lots", conditions.least_lots, MAX_AMOUNT),
        ("par_value", conditions.par_value, MAX_AMOUNT),
        ("charter_capital", conditions.charter_capital, MAX_AMOUNT),
    ):
        if value is not None and not 1 <= value <= most:
            yield name, Message("Enter a number from 1 to %(most)s.", most=most)


def _reserve_key(terms: Terms) -> str:
    return "reserve_price" if terms.stated_lot_reserve is None else "lot_reserve"


def impossibilities(terms: Terms) -> Iterator[tuple[str, Message]]:
    """Yield the key and a message for each contradiction that makes even a record invalid."""
    if terms.stated_lot_reserve is not None and terms.reserve_price is not None:
        yield "lot_reserve", Message("Give the reserve of a share or of a lot, not both.")
    if terms.stated_lot_reserve is not None and terms.priced_per is PricedPer.SHARE:
        yield "lot_reserve", Message("Bids for one share need a reserve for one share.")
    if terms.tie is Tie.REBID and terms.shares_offered != terms.lot_size:
        yield "tie", Message("Only an offer of exactly one lot can be bid for again.")
    if terms.tie is Tie.REBID and terms.pricing is not Pricing.AS_BID:
        yield "tie", Message("A tie is bid for again only where each winner pays their own price.")


def _among_terms(terms: Terms) -> Iterator[tuple[str, Message]]:
    beyond_offer = Message("This cannot be more than the offer.")
    yield from impossibilities(terms)
    if terms.lots_offered * terms.lot_reserve > MAX_AMOUNT:
        yield _reserve_key(terms), Message("The offer would be worth more than 15 digits of đồng.")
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
    if conditions.asks_for_holdings and not share_of_capital(terms, conditions):
        why = Message("Limits on holdings need the charter capital, and cannot count rights.")
        yield "charter_capital", why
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
