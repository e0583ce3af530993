"""Hypothesis strategies for records: crowded at a few prices, mostly in order, sometimes not."""

from dataclasses import replace

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from webapp.rules.record import Defect, Investor, Line, Paper, Record
from webapp.rules.recount import recount
from webapp.rules.terms import (
    AfterUnsold,
    Method,
    PricedPer,
    Quorum,
    ShortSlip,
    StepOrigin,
    Terms,
    Tie,
    divide_up,
)
from webapp.rules.ties import Pending
from webapp.vietnamese.words import write_dong

quick = settings(
    max_examples=100,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
_rarely = st.sampled_from([False] * 11 + [True])


@st.composite
def terms(draw):
    lot_size = draw(st.sampled_from([1, 1, 7, 50_000]))
    quantity_step = draw(st.sampled_from([1, 100]))
    shares = lot_size * draw(st.integers(quantity_step, 12 * quantity_step))
    return Terms(
        method=draw(st.sampled_from(Method)),
        shares_offered=shares,
        reserve_price=draw(st.sampled_from([13, 27_210, 320_000])),
        lot_size=lot_size,
        price_step=draw(st.sampled_from([1, 100])),
        price_step_from=draw(st.sampled_from(StepOrigin)),
        quantity_step=quantity_step,
        foreign_cap=draw(st.sampled_from([shares // 3, shares // 2, None, 0, shares])),
        max_price_levels=draw(st.integers(1, 3)),
        deposit_percent=draw(st.sampled_from([10, 33, 100])),
        quorum=draw(st.sampled_from([Quorum.INVESTORS, Quorum.SLIPS])),
        words_prevail=draw(st.booleans()),
        short_slip=draw(st.sampled_from(ShortSlip)),
        rounding_unit=draw(st.sampled_from([1, 10])),
    )


@st.composite
def later_terms(draw, *, rebid):
    """Those of format 2."""
    first = draw(terms())
    lot = draw(st.sampled_from([7, 10_500_000]))
    one_lot = {
        "shares_offered": lot,
        "lot_size": lot,
        "quantity_step": 1,
        "max_price_levels": 1,
        "foreign_cap": draw(st.sampled_from([None, lot, lot - 1])),
        "tie": Tie.REBID,
    }
    drawn = replace(first, **one_lot) if rebid else first
    pricings = [
        {},
        {"priced_per": PricedPer.SHARE},
        {"reserve_price": None, "stated_lot_reserve": drawn.lot_reserve + 3},
    ]
    return replace(
        drawn,
        **draw(st.sampled_from(pricings)),
        quorum=draw(st.sampled_from(Quorum)),
        after_unsold=draw(st.sampled_from(AfterUnsold)),
    )


@st.composite
def lines(draw, terms):
    origin = terms.floor if terms.price_step_from is StepOrigin.RESERVE else 0
    is_rebid = terms.tie is Tie.REBID
    steps = divide_up(terms.floor - origin, terms.price_step) + draw(st.integers(0, 2 - is_rebid))
    price = origin + steps * terms.price_step
    line = Line(price, terms.quantity_step * draw(st.integers(1, 1 if is_rebid else 6)))
    if not draw(_rarely):
        return line
    return Line(
        draw(st.sampled_from([price, None, price + 1, terms.floor - 1])),
        draw(st.sampled_from([line.quantity, None, 0, line.quantity + 1])),
        draw(st.sampled_from([write_dong(price), None, "ba triệu hai"])),
    )


@st.composite
def investors(draw, terms, code):
    written = draw(st.lists(lines(terms), min_size=1, max_size=terms.max_price_levels))
    registered = sum(line.quantity or 0 for line in written) or 1
    value = registered * terms.lot_reserve
    deposit = terms.deposit_for(registered * terms.lot_size)
    paper = Paper(tuple(written))
    investor = Investor(
        code,
        registered,
        deposit,
        paper,
        foreign=draw(st.booleans()),
        paid=value * draw(st.sampled_from([200, 0, 35, 70, 90])) // 100,
    )
    mishaps = [
        {"slip": None},
        {"slip": paper._replace(late=True)},
        {"slip": paper._replace(defects=(Defect.UNSIGNED,))},
        {"slip": paper._replace(lines=(*written, Line(terms.floor, 1)))},
        {"registered": registered + terms.quantity_step, "deposit_paid": 3 * value},
        {"deposit_paid": deposit - 1},
        {"cancelled": True},
        {"disqualified": True},
        {"declined": True},
    ]
    return investor._replace(**draw(st.sampled_from([{}] * 20 + mishaps)))


@st.composite
def records(draw, payments_closed=None):
    """Records in code order. Payments are open or closed, unless `payments_closed` says which."""
    drawn = draw(terms() | later_terms(rebid=False))
    count = draw(st.sampled_from([4, 6, 3, 5, 7, 2, 1, 0]))
    return Record(
        drawn,
        [draw(investors(drawn, code)) for code in range(1, count + 1)],
        draw(st.booleans()) if payments_closed is None else payments_closed,
    )


@st.composite
def tied_records(draw):
    """Of one lot that is bid again, at any point from the first sitting to the close."""
    drawn = draw(later_terms(rebid=True))
    codes = range(1, draw(st.sampled_from([5, 4, 6, 3, 2, 1])) + 1)
    record = Record(drawn, [draw(investors(drawn, code))._replace(registered=1) for code in codes])
    goes_on = st.sampled_from([True, True, True, False])
    if (first := recount(record).contest.ties.get(Pending.REBID)) and draw(goes_on):
        again = [
            each._replace(rebid=draw(investors(drawn.starting_at(first.price), 0)).slip)
            if each.code in first.codes
            else each
            for each in record.investors
        ]
        record = replace(record, investors=again, rebid_held=True)
        if (tied := recount(record).contest.tied) and draw(goes_on):
            record = replace(record, drawn=draw(st.sampled_from(tied)))
    return replace(record, payments_closed=not recount(record).contest.pending and draw(goes_on))
