"""The terms of an issuer's public offer, and limits on ownership. A plain sale has none of them."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import ClassVar

from flask import Blueprint
from flask.typing import ResponseReturnValue

from webapp.actions.offering.terms import edit_terms
from webapp.actions.permits import Act
from webapp.messages import N_, Message
from webapp.store.offerings import Offering
from webapp.web.forms.fields import Money, Percent, Tick, Whole
from webapp.web.guards.access import actor, allow
from webapp.web.offering.editing import EditForm, edit_page

bp = Blueprint("public_offer", __name__)

# A first offer's usual test: 15% to 100 holders who each hold less than 5%.
_USUAL_TEST = {"least_spread": 150_000, "least_holders": 100, "major_from": 50_000}


class PublicOfferForm(EditForm):
    sections: ClassVar = {
        "is_tested": N_("The test of success"),
        "most_individual": N_(
            "The most that may be held, in percent of the capital after the sale"
        ),
    }
    escrow = Tick(N_("The money stays in escrow until its release is recorded"), optional=True)
    charter_capital = Money(N_("Charter capital before the sale"), optional=True)
    is_tested = Tick(
        N_("The offer must reach enough holders who are not major ones"), optional=True
    )
    least_spread = Percent(
        N_("Percent of the capital that they must buy"),
        hint=N_("Usually 15, or 10 from a capital of 1,000 billion đồng."),
        only="is_tested",
    )
    least_holders = Whole(N_("How many they must be"), only="is_tested")
    major_from = Percent(N_("Percent from which a holder is a major one"), only="is_tested")
    most_individual = Percent(
        N_("By an individual"), hint=N_("For a bank, the three are 5, 10 and 15."), optional=True
    )
    most_organisation = Percent(N_("By an organisation"), optional=True)
    most_group = Percent(N_("By an investor with their related persons"), optional=True)

    def __init__(self, offering: Offering) -> None:
        present = asdict(offering.conditions)
        is_tested = present["least_spread"] is not None
        test = {"is_tested": is_tested} if is_tested else _USUAL_TEST
        super().__init__(offering, data=present | test)

    def answers(self) -> set[str]:
        return {"is_tested"} if self.is_tested.data else set()

    def faults(self) -> Mapping[str, Message]:
        zeros = (each.name for each in self if isinstance(each, Percent) and each.data == 0)
        return dict.fromkeys(zeros, Message("Enter more than 0."))


@bp.route("/staff/offerings/<row:offering>/public-offer", methods=["GET", "POST"])
@allow(Act.EDIT)
def edit(offering: Offering) -> ResponseReturnValue:
    form = PublicOfferForm(offering)

    def save(notice: str) -> None:
        conditions = replace(offering.conditions, **form.values("is_tested", "notice"))
        edit_terms(actor(), offering, offering.terms, conditions, notice)

    return edit_page(offering, form, Message("Escrow and limits on holdings"), save)
