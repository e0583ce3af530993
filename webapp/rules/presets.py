"""The terms that each kind of sale starts from. The figures in them are samples.

Three presets are the sales of Bút Sơn (2008), Phát Tài (2020) and Hapro (2018). The others follow
the notices of later divestments, and the first offers of VPS and HPA (2025).
"""

from typing import NamedTuple

from webapp.rules.duties import DUTY_PERIODS, Duty
from webapp.rules.periods import Period, Periods, Since, working_days
from webapp.rules.terms import (
    Admission,
    AfterUnsold,
    Conditions,
    Method,
    OddShares,
    Pricing,
    Quorum,
    SaleKind,
    Terms,
    Tie,
)
from webapp.rules.timetable import LIMITS, Step


class Preset(NamedTuple):
    terms: Terms
    conditions: Conditions
    periods: Periods | None = None  # where they differ from the method's


LATER_PERIODS: Periods = {
    Step.ANNOUNCE: Period(-20),
    Step.PAYMENT_CLOSES: Period(7, Since.PUBLICATION),
    Duty.REFUND: working_days(5, Since.PUBLICATION),
}

PRESETS = {
    SaleKind.PUBLIC: Preset(
        Terms(
            method=Method.PUBLIC,
            shares_offered=4_947_500,
            reserve_price=35_000,
            foreign_cap=2_424_200,
            max_price_levels=2,
            quorum=Quorum.INVESTORS,
        ),
        Conditions(least_lots=100, most_lots=4_947_500, most_lots_foreign=2_424_200),
    ),
    SaleKind.LOT: Preset(
        Terms(
            method=Method.LOT,
            shares_offered=50_000,
            reserve_price=27_210,
            lot_size=50_000,
            quantity_step=1,
            foreign_cap=50_000,
        ),
        Conditions(least_lots=1, most_lots=1, admission=Admission.VETTED),
    ),
    SaleKind.NEGOTIATED: Preset(
        Terms(
            method=Method.NEGOTIATED,
            shares_offered=576_694,
            reserve_price=12_800,
            words_prevail=True,
        ),
        Conditions(
            least_lots=100,
            most_lots=576_694,
            admission=Admission.EARLIER,
            bids_shown=True,
            sole_proxy=True,
        ),
    ),
    SaleKind.WHOLE_LOT: Preset(
        Terms(
            method=Method.PUBLIC,
            shares_offered=1_234_567,
            stated_lot_reserve=24_691_000_000,
            lot_size=1_234_567,
            price_step=1_000_000,
            quantity_step=1,
            tie=Tie.REBID,
            after_unsold=AfterUnsold.DIVESTMENT,
        ),
        Conditions(least_lots=1, most_lots=1),
        LATER_PERIODS,
    ),
    SaleKind.COMPETITIVE: Preset(
        Terms(
            method=Method.LOT,
            shares_offered=1_234_500,
            reserve_price=20_100,
            after_unsold=AfterUnsold.DIVESTMENT,
        ),
        Conditions(least_lots=100, most_lots=1_234_500),
        LATER_PERIODS,
    ),
    SaleKind.AGREEMENT: Preset(
        Terms(
            method=Method.NEGOTIATED,
            shares_offered=1_234_500,
            reserve_price=20_100,
            quorum=Quorum.ONE,
            words_prevail=True,
            after_unsold=AfterUnsold.DIVESTMENT,
        ),
        Conditions(least_lots=100, most_lots=1_234_500, admission=Admission.EARLIER),
        {Step.PAYMENT_CLOSES: Period(7, Since.PUBLICATION)},
    ),
    SaleKind.ONE_PRICE: Preset(
        Terms(
            method=Method.PUBLIC,
            shares_offered=2_345_600,
            reserve_price=60_100,
            quorum=Quorum.INVESTORS,
            after_unsold=AfterUnsold.PLACEMENT,
            pricing=Pricing.UNIFORM,
        ),
        Conditions(least_lots=100, most_lots=2_345_600),
        LATER_PERIODS,
    ),
    SaleKind.SUBSCRIPTION: Preset(
        Terms(
            method=Method.PUBLIC,
            shares_offered=3_456_700,
            reserve_price=41_900,
            quorum=Quorum.ONE,
            after_unsold=AfterUnsold.PLACEMENT,
            pricing=Pricing.FIXED,
            odd_shares=OddShares.UNSOLD,
        ),
        Conditions(least_lots=100, most_lots=3_456_700, accepts_paid_orders=True),
        LATER_PERIODS,
    ),
    SaleKind.PLACEMENT: Preset(
        Terms(
            method=Method.NEGOTIATED,
            shares_offered=123_457,
            reserve_price=41_903,
            quantity_step=1,
            deposit_percent=100,
            quorum=Quorum.ONE,
            pricing=Pricing.FIXED,
        ),
        Conditions(least_lots=1, most_lots=123_457, admission=Admission.EARLIER),
        {Step.PAYMENT_CLOSES: Period(1, Since.PUBLICATION)},
    ),
}


def usual_periods(method: Method) -> Periods:
    return LIMITS[method] | DUTY_PERIODS[method]


def has_sample_figures(terms: Terms) -> bool:
    """Tell whether the offer or the reserve price is still that of a preset of the same kind."""
    return any(
        terms.shares_offered == sample.shares_offered
        or (terms.reserve_price or terms.floor) == (sample.reserve_price or sample.floor)
        for sample, _, _ in PRESETS.values()
        if sample.method is terms.method and sample.pricing is terms.pricing
    )
