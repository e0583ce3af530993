"""Creating the sale that follows a closed one."""

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.offering import follow_on
from webapp.actions.permits import Act
from webapp.messages import N_, Message, Refused
from webapp.rules.follow_on import FollowOn
from webapp.rules.terms import SaleKind
from webapp.store.offerings import Offering
from webapp.store.queries.offering.follow_on import proposed_follow_on
from webapp.web.forms.fields import Choice, Moment, Money, Whole
from webapp.web.forms.form import Form
from webapp.web.guards.access import actor, allow

bp = Blueprint("follow_on", __name__)


class FollowOnForm(Form):
    button = N_("Create the draft")
    method = Choice(
        N_("Method"),
        SaleKind,
        hint=N_("A later step of a divestment keeps the earlier one's terms."),
    )
    shares_offered = Whole(N_("Shares offered"))
    reserve_price = Money(N_("Reserve price per share"))
    lot_reserve = Money(
        N_("Reserve price of a lot"), hint=N_("Fill in one of the two."), optional=True
    )
    session = Moment(
        N_("Time of the session"), hint=N_("The other dates are proposed from this one.")
    )


@bp.route("/staff/offerings/<row:offering>/follow-on", methods=["GET", "POST"])
@allow(Act.FOLLOW_ON)
def create_follow_on(offering: Offering) -> ResponseReturnValue:
    if (proposal := proposed_follow_on(offering)) is None:
        raise Refused("Nothing is left for a follow-on sale.")
    form = FollowOnForm(obj=proposal)
    if proposal.lot_reserve:
        form.reserve_price.optional = True
        form.lot_reserve.optional = bool(form.reserve_price.data)
    else:
        del form.lot_reserve
    intro = Message(
        "A negotiated sale lists this offering's participants. You can edit it all in the draft."
    )
    return form.submit(
        lambda: follow_on.create_follow_on(actor(), offering, FollowOn(**form.values())),
        lambda draft: url_for("overview.overview", offering=draft),
        Message("The draft is created. Check its terms and dates, then announce it."),
    ) or form.show(
        Message("Create the follow-on sale"),
        intro=intro,
        back=url_for("closing.outcome", offering=offering),
    )
