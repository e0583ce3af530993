"""“Check my slip”. The server gives the terms, and never hears of the price."""

from flask import Blueprint, make_response, render_template
from flask.typing import ResponseReturnValue

from webapp.rules.judging import Violation
from webapp.rules.stages import Stage
from webapp.rules.terms import ShortSlip, Terms
from webapp.store.offerings import Offering
from webapp.store.queries.session.ties import pending_tie
from webapp.web.guards.access import public
from webapp.web.rendering.responses import SILENT_POLICY

bp = Blueprint("slip_check", __name__)


def for_the_script(terms: Terms, judged_by: Terms) -> dict[str, object]:
    """Return the terms for the page's script.

    Numbers go as text, since they may exceed what JavaScript's numbers hold exactly.
    """
    numbers = {
        "floor": judged_by.floor,
        "stepOrigin": judged_by.step_origin,
        "priceStep": terms.price_step,
        "quantityStep": terms.quantity_step,
        "lotSize": terms.lot_size,
        "lotsOffered": terms.lots_offered,
        "sharesPriced": terms.shares_priced,
        "lotReserve": terms.lot_reserve,
        "depositPercent": terms.deposit_percent,
        "maxPrices": terms.max_price_levels,
        "shortIsVoid": int(terms.short_slip is ShortSlip.VOID),
    }
    return {name: str(number) for name, number in numbers.items()}


@bp.get("/offerings/<row:offering>/check")
@public
def show(offering: Offering) -> ResponseReturnValue:
    terms, tie = offering.terms, pending_tie(offering) if offering.stage is Stage.TIED else None
    judged_by = terms.starting_at(tie.price) if tie else terms
    page = render_template(
        "intake/slip_check/show.html",
        offering=offering,
        terms=judged_by,
        is_second=bool(tie),
        for_the_script=for_the_script(terms, judged_by),
        violations=Violation,
    )
    return make_response(page, {"Content-Security-Policy": SILENT_POLICY})
