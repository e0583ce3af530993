"""The form of the organiser's fee, and how pages state it."""

from collections.abc import Mapping
from typing import Any

from flask import Blueprint
from flask.typing import ResponseReturnValue

from webapp.actions.money.fees import set_fee
from webapp.actions.permits import Act
from webapp.messages import N_, Message
from webapp.rules.money.fees import Collection, Tariff
from webapp.store.offerings import Offering
from webapp.vietnamese.numbers import write_percent
from webapp.web.forms.fields import Choice, Field, Money, Percent
from webapp.web.forms.questions import ApprovedForm, saved_or_asked
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.navigation import overview_of

bp = Blueprint("fees", __name__)

_USUAL_VAT = 100_000  # ten percent, as a proposal


@bp.app_template_global()
def tariff_shown(offering: Offering, tariff: Tariff | None) -> list[tuple[Message, object]]:
    if tariff is None:
        return [(Message("The organiser's fee"), Message("No fee"))]
    rates = dict(tariff.shares)
    shares = [
        f"{it.name}: {write_percent(rates[it.id])}" for it in offering.agents if it.id in rates
    ]
    return [
        (Message("Rate on the value sold"), write_percent(tariff.rate)),
        (Message("Floor"), tariff.least or None),
        (Message("Ceiling"), tariff.most),
        (Message("VAT"), write_percent(tariff.vat_rate)),
        (Message("How it is collected"), tariff.collection),
        (Message("Agents' parts"), "\n".join(shares)),
    ]


class FeeForm(ApprovedForm):
    button = N_("Save")
    rate = Percent(
        N_("Rate on the value sold"),
        hint=N_("In percent. Leave this and the floor empty to charge no fee."),
        optional=True,
    )
    least = Money(N_("Floor"), hint=N_("It is due even if the sale fails."), optional=True)
    most = Money(N_("Ceiling"), optional=True)
    vat_rate = Percent(N_("VAT"), hint=N_("In percent, on top of the fee."))
    collection = Choice(N_("How it is collected"), Collection)

    def tariff(self) -> Tariff | None:
        if not (self.rate.data or self.least.data):
            return None
        rates = ((each.id, self[f"share{each.id}"].data) for each in self.offering.agents)
        return Tariff(
            self.rate.data or 0,
            self.least.data or 0,
            self.most.data,
            self.vat_rate.data,
            self.collection.data,
            tuple((agent_id, rate) for agent_id, rate in rates if rate),
        )

    def note(self, field: Field) -> Message | str:
        if field is not self.rate or not field.data:
            return super().note(field)
        terms = self.offering.terms
        value = terms.cost_of(terms.shares_offered, terms.floor)
        return Message(
            "If all is sold at the reserve price, this rate gives %(sum)s đồng.",
            sum=Tariff(field.data).charge_on(value).fee,
        )


def _as_answers(offering: Offering) -> Mapping[str, Any]:
    tariff = offering.tariff or Tariff(0, vat_rate=_USUAL_VAT)
    rates = dict(tariff.shares)
    shares = {f"share{agent_id}": rates.get(agent_id) for agent_id in offering.agent_ids}
    return tariff._asdict() | shares | {"rate": tariff.rate or None, "least": tariff.least or None}


def _form_for(offering: Offering) -> FeeForm:
    shares = {
        f"share{agent.id}": Percent(
            Message("The part of %(name)s", name=agent.name),
            hint=N_("In percent of the fee. The agent keeps it back when it settles."),
            optional=True,
        )
        for agent in offering.agents
    }
    form = type("FeeFormWithAgents", (FeeForm,), shares)(offering, data=_as_answers(offering))
    return form.edits(lambda: _as_answers(offering))


@bp.route("/staff/offerings/<row:offering>/fee", methods=["GET", "POST"])
@allow(Act.SET_FEE)
def edit(offering: Offering) -> ResponseReturnValue:
    form, back = _form_for(offering), overview_of(offering)
    intro = Message(
        "The fee is fixed when payments close, on the value of the shares paid for. What the "
        "proceeds cannot cover is invoiced. A sale that is called off or annulled has no fee."
    )
    return form.submit(
        lambda: set_fee(actor(), offering, form.tariff(), form.given("reason", "")),
        back,
        saved_or_asked,
    ) or form.show(Message("The organiser's fee"), intro=intro, back=back)
