"""The geometry of the demand curve."""

from bisect import bisect_left
from itertools import accumulate
from typing import NamedTuple

from webapp.rules.figures import Figures
from webapp.rules.terms import Terms
from webapp.web.rendering.axes import Axis

WIDTH, HEIGHT = 900, 300


class Curve(NamedTuple):
    """The demand curve, in coordinates within WIDTH by HEIGHT from the top left."""

    shares: Axis  # always reaches the offer, so that an undersold sale looks undersold
    prices: Axis
    steps: str  # an SVG path: cumulative demand, from the dearest price down
    won: str  # the area under it, as far as the shares sold
    clipped: bool  # a few very high bids lie above the top


def demand_curve(terms: Terms, figures: Figures) -> Curve | None:
    levels = figures.levels
    if not levels or figures.lowest_price is None:
        return None
    demand = list(accumulate(level.demand for level in levels))
    # One bid of a thousand times the reserve must not flatten the rest.
    typical = levels[bisect_left(demand, figures.shares_sold // 20)].price
    top = min(levels[0].price, 2 * max(typical, figures.lowest_price))
    below = max((top - terms.floor) // 8, terms.price_step)  # so a bid at the reserve has height
    shares = Axis.over(0, max(demand[-1], terms.shares_offered), WIDTH)
    prices = Axis.over(max(terms.floor - below, 0), top, HEIGHT)

    def outline(limit: int) -> str:
        corners: dict[int, int] = {}
        for level, reached in zip(levels, demand, strict=True):
            corners.setdefault(shares.at(min(reached, limit)), HEIGHT - prices.at(level.price))
        start = f"M0 {HEIGHT - prices.at(levels[0].price)}"
        return start + "".join(f"V{y}H{x}" for x, y in corners.items()) + f"V{HEIGHT}"

    won = f"{outline(figures.shares_sold)}H0Z"
    return Curve(shares, prices, outline(demand[-1]), won, levels[0].price > prices.high)
