"""The geometry of the demand curve."""

from bisect import bisect_left
from itertools import accumulate
from typing import NamedTuple

from webapp.rules.figures import Figures
from webapp.rules.terms import Terms

WIDTH, HEIGHT = 1000, 480


class Curve(NamedTuple):
    """Coordinates within WIDTH by HEIGHT, from the top left."""

    steps: str  # an SVG path: cumulative demand, from the dearest price down
    won: str  # the area under it, as far as the shares sold
    offer_x: int | None  # None when demand is so small that the offer lies far to the right
    cut_off_y: int
    reserve_y: int
    top_price: int
    clipped: bool  # a few very high bids lie above the top

    @property
    def offer_is_early(self) -> bool:
        return bool(self.offer_x and self.offer_x < 450)

    @property
    def cut_off_label(self) -> dict[str, object]:
        """The curve is above the cut-off left of the offer, and below it to the right."""
        if self.offer_is_early:
            return {"x": WIDTH, "y": self.cut_off_y - 14, "text-anchor": "end"}
        return {"x": 12, "y": self.cut_off_y + 40, "text-anchor": "start"}

    @property
    def has_room_for_reserve(self) -> bool:
        return self.offer_is_early or self.reserve_y > self.cut_off_y + 40

    @property
    def offer_label_x(self) -> int:
        return min(max(self.offer_x or WIDTH, 230), 770)


def demand_curve(terms: Terms, figures: Figures) -> Curve | None:
    levels, reserve = figures.levels, terms.floor
    if not levels or figures.lowest_price is None:
        return None
    demand = list(accumulate(level.demand for level in levels))
    in_sight = terms.shares_offered <= 3 * demand[-1]
    most = max(demand[-1], terms.shares_offered) if in_sight else demand[-1]
    # One bid of a thousand times the reserve must not flatten the rest.
    typical = levels[bisect_left(demand, figures.shares_sold // 20)].price
    top = min(levels[0].price, 2 * max(typical, figures.lowest_price))
    span = max(top - reserve, terms.price_step)

    def x(shares: int) -> int:
        return shares * WIDTH // most

    def y(price: int) -> int:
        return HEIGHT - 60 - (min(price, top) - reserve) * (HEIGHT - 100) // span

    def outline(limit: int) -> str:
        corners: dict[int, int] = {}
        for level, reached in zip(levels, demand, strict=True):
            corners.setdefault(x(min(reached, limit)), y(level.price))
        return f"M0 {y(top)}" + "".join(f"V{down}H{across}" for across, down in corners.items())

    return Curve(
        steps=outline(most),
        won=f"{outline(figures.shares_sold)}V{HEIGHT}H0Z",
        offer_x=x(terms.shares_offered) if in_sight else None,
        cut_off_y=y(figures.lowest_price),
        reserve_y=y(reserve),
        top_price=top,
        clipped=top < levels[0].price,
    )
