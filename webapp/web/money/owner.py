"""What the owner's delegate follows: totals, the timetable, the result, their money and papers."""

from flask import Blueprint, render_template

from webapp.rules.duties import Duty
from webapp.rules.roles import Role
from webapp.store.offerings import Offering
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.ledger import transfers_to_owner
from webapp.store.queries.offering.appointments import outsiders_leave_at
from webapp.store.queries.offering.duties import deadlines
from webapp.store.queries.session.tallies import totals_at_opening
from webapp.store.results import published_result
from webapp.web.guards.access import allow

bp = Blueprint("owner", __name__)


@bp.get("/staff/offerings/<row:offering>/owner")
@allow(Role.OWNER, Role.ORGANISER, Role.AUDITOR)
def show(offering: Offering) -> str:
    return render_template(
        "money/owner/show.html",
        offering=offering,
        totals=totals_at_opening(offering),
        result=published_result(offering),
        books=books_of(offering),
        transfers=transfers_to_owner(offering),
        leave_at=outsiders_leave_at(offering),
        due=deadlines(offering)[Duty.PASS_PROCEEDS],
    )
