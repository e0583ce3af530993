"""The demand curve's axes are round, and reach the offer."""

from hypothesis import given
from hypothesis import strategies as st

from tests.rules.strategies import quick
from tests.support.sales import record_of, rehearse
from webapp.store.results import published_result
from webapp.web.session.curve import WIDTH, Axis, demand_curve


@quick
@given(st.integers(0, 10**15), st.integers(1, 10**15))
def test_an_axis_covers_its_range_in_a_few_round_steps(low, span):
    axis = Axis.over(low, low + span, WIDTH)
    assert axis.low <= low and low + span <= axis.high
    assert 2 <= len(axis.ticks) <= 6
    assert (axis.ticks[0][0], axis.ticks[-1][0]) == (0, WIDTH)
    assert len({label for _, label in axis.ticks}) == len(axis.ticks)


def test_an_undersold_sale_fills_only_its_part_of_the_chart(sqlite_store):
    record = record_of((40_000, 600), (38_000, 400), shares_offered=10_000, foreign_cap=None)
    figures = published_result(rehearse(record, "published").offering).figures
    curve = demand_curve(record.terms, figures)
    assert curve.shares.at(10_000) == WIDTH
    assert f"H{WIDTH // 10}V" in curve.won and f"H{WIDTH}" not in curve.won
