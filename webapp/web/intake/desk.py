"""The desk's list of investors, and its page for each."""

from typing import NamedTuple

from flask import Blueprint, render_template, request
from sqlalchemy.orm import joinedload

from webapp.messages import Message
from webapp.rules.particulars import Evidence
from webapp.rules.position.sums import Sums
from webapp.store.offerings import Offering
from webapp.store.queries.intake import search
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.intake.queues import (
    Queue,
    at_desk,
    queue_lengths,
    queues_holding,
    queues_of,
    totals_of,
)
from webapp.store.queries.money.positions import sums_where
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome, published_outcomes
from webapp.store.slips import Slip, slips_of
from webapp.vietnamese.codes import read_code
from webapp.web.guards.access import SEE_INVESTORS, actor, allow
from webapp.web.intake.investor_page import next_acts, rarer_acts
from webapp.web.rendering.pages import chosen, paginate, search_text

bp = Blueprint("desk", __name__)


class InvestorRow(NamedTuple):
    registration: Registration
    slips: list[Slip]
    outcome: StoredOutcome | None
    sums: Sums

    @property
    def slip(self) -> Slip | None:
        return next((slip for slip in reversed(self.slips) if slip.is_live), None)

    @property
    def void_sought(self) -> list[str]:
        """The serial that was searched for, if it is one of this investor's void slips."""
        sought = read_code(search_text())
        return [slip.serial for slip in self.slips if not slip.is_live and slip.serial == sought]


@bp.get("/staff/offerings/<row:offering>/investors")
@allow(*SEE_INVESTORS)
def investors(offering: Offering) -> str:
    desk = actor().agent_id or request.args.get("agent", type=int)
    desk = desk if desk in (0, *offering.agent_ids) else None
    queues, text = queues_of(offering), search_text()
    queue = wanted if (wanted := chosen(Queue)) in queues else None
    conditions = [at_desk(offering, desk), *([queues[queue]] if queue else [])]
    if text:
        conditions.append(search.matching(offering, text))
    query = search.registrations(offering, actor().agent_id).where(*conditions)
    query = query.options(joinedload(Registration.agent)).order_by(Registration.id)
    listing = paginate(query)
    slips, outcomes = slips_of(listing.items), published_outcomes(offering, listing.items)
    shown = [each.id for each in listing.items]
    sums = sums_where(offering, Registration.id.in_(shown))
    if listing.is_whole:
        conditions = [Registration.id.in_(shown)]  # so that the search or filter runs only once
    nothing = Message("Nobody has applied yet.")
    if text or queue:
        nothing = Message("Nobody fits this search or filter.")
    return render_template(
        "intake/desk/investors.html",
        offering=offering,
        listing=listing,
        desk=desk,
        queue=queue,
        counts=queue_lengths(offering, desk),
        totals=totals_of(offering, *conditions),
        lacks=queues_holding(offering, shown),
        nothing=nothing,
        rows={
            each.id: InvestorRow(each, slips[each.id], outcomes.get(each.id), sums[each.id])
            for each in listing.items
        },
    )


@bp.get("/staff/investors/<row:registration>")
@allow(*SEE_INVESTORS)
def investor(registration: Registration) -> str:
    status = InvestorStatus(registration)
    return render_template(
        "intake/desk/investor.html",
        registration=registration,
        status=status,
        next_acts=next_acts(status),
        rarer_acts=rarer_acts(status),
        papers_seen=[Evidence(each) for each in registration.papers_seen],
    )
