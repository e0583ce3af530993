"""The one form that places a closed sale's remaining shares."""

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.offering import placement
from webapp.actions.permits import Act
from webapp.messages import N_, Message, Refused
from webapp.rules import counts
from webapp.rules.placement import read_buyers
from webapp.rules.terms import SaleKind
from webapp.store.offerings import Offering
from webapp.store.queries.offering.follow_on import proposed_follow_on
from webapp.web.forms.fields import LongText, Moment, ShortText
from webapp.web.forms.form import Form
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.navigation import overview_of

bp = Blueprint("placement", __name__)


class BuyersText(LongText):
    longest = 20_000

    def read(self, text: str) -> str:
        return super().read(text.replace("\t", ";"))


class PlacementForm(Form):
    button = N_("Announce the placement")
    decision = ShortText(
        N_("The decision that names the buyers"), hint=N_("Its title, number and date.")
    )
    buyers = BuyersText(
        N_("Buyers"),
        hint=N_(
            "One a line, like: Nguyễn Văn A; 001090012345; 1.000. Add “; organisation” or "
            "“; foreign” where that applies. You can paste these columns from a spreadsheet."
        ),
    )
    pay_by = Moment(N_("They pay in full by"))


@bp.route("/staff/offerings/<row:offering>/placement", methods=["GET", "POST"])
@allow(Act.FOLLOW_ON)
def place(offering: Offering) -> ResponseReturnValue:
    proposal = proposed_follow_on(offering)
    if proposal is None or proposal.method is not SaleKind.PLACEMENT:
        raise Refused("This sale has no shares to place.")
    form = PlacementForm(data={"pay_by": proposal.session})
    intro = Message(
        "Up to %(shares)s, at %(price)s đồng each. The placement is announced at once, as a sale "
        "of its own.",
        shares=counts.shares(proposal.shares_offered),
        price=proposal.reserve_price,
    )
    return form.submit(
        lambda: placement.place(
            actor(), offering, read_buyers(form.buyers.data), **form.values("buyers")
        ),
        overview_of,
        Message("The buyers' orders are accepted. Record their money, then the council allots."),
    ) or form.show(
        Message("Place the remaining shares"),
        intro=intro,
        back=url_for("closing.outcome", offering=offering),
    )
