"""What should follow a closed sale."""

import sqlalchemy as sa

from webapp.rules.follow_on import FollowOn, propose_follow_on
from webapp.rules.settlement import NextStep
from webapp.rules.stages import Stage
from webapp.rules.terms import SaleKind
from webapp.store.base import first
from webapp.store.offerings import Offering
from webapp.store.results import published_result
from webapp.store.site import working_calendar
from webapp.vietnamese.dates import day_of


def next_step_of(offering: Offering) -> NextStep | None:
    """Return what should follow a closed sale, or None if it has not closed.

    Under the 30% rule, what a follow-on sale leaves unsold is only reported.
    """
    result = published_result(offering)
    if not result or not result.settlement:
        return None
    step = result.settlement.next_step
    is_last = offering.follows_id and step in (NextStep.NEGOTIATED, NextStep.REAUCTION)
    return NextStep.REPORT if is_last else step


def follow_on_of(offering: Offering) -> Offering | None:
    live = sa.select(Offering).where(Offering.follows_id == offering.id)
    return first(live.where(Offering.reached != Stage.CALLED_OFF))


def placement_of(offering: Offering) -> Offering | None:
    later = follow_on_of(offering)
    return later if later and later.terms.kind is SaleKind.PLACEMENT else None


def proposed_follow_on(offering: Offering) -> FollowOn | None:
    result, step, terms = published_result(offering), next_step_of(offering), offering.terms
    if not result or not result.settlement or step is NextStep.NONE:
        return None
    if terms.kind is SaleKind.PLACEMENT:  # it ends the offer, and what it leaves is reported
        return None
    today = day_of(offering.now())
    return propose_follow_on(terms, result.settlement, step, working_calendar(), today)
