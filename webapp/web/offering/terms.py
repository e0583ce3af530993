"""The form of an offering's terms, with an example that is worked as the organiser types."""

from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import Any, ClassVar, TypeVar

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from webapp.actions.offering.terms import edit_terms
from webapp.actions.permits import Act
from webapp.documents.session.explanation import in_dong, price_of
from webapp.messages import N_, Labelled, Message
from webapp.rules import counts
from webapp.rules.terms import (
    Admission,
    AfterUnsold,
    Conditions,
    Desks,
    Goods,
    HandingIn,
    OddShares,
    PricedPer,
    Quorum,
    ShortSlip,
    StepOrigin,
    Terms,
    Tie,
    contradictions,
    divide_up,
    share_of_capital,
)
from webapp.store.offerings import Offering
from webapp.vietnamese.words import write_dong
from webapp.web.forms.fields import Choice, Money, Tick, Whole
from webapp.web.guards.access import actor, allow
from webapp.web.offering.editing import EditForm, edit_page
from webapp.web.offering.terms_shown import QUORUMS_OF_ORDERS

bp = Blueprint("terms", __name__)

T = TypeVar("T", Terms, Conditions)


class Parcel(Labelled):
    SHARES = "shares", N_("Any quantity of shares")
    ONE_LOT = "one_lot", N_("Everything, as one lot")
    LOTS = "lots", N_("One or more lots of equal size")


class PricesFor(Labelled):
    LOT = "lot", N_("The reserve is for a lot, and so are the bids")
    SHARE = "share", N_("The reserve is for one share, and so are the bids")
    MIXED = "mixed", N_("The reserve is for one share, but the bids are for a lot")


_OF_SLIPS = (
    *("price_step", "price_step_from", "max_price_levels", "words_prevail", "short_slip"),
    *("handing_in", "tie", "bids_shown"),
)


class TermsForm(EditForm):
    sections: ClassVar = {
        "goods": N_("The offer"),
        "least_lots": N_("Registration"),
        "price_step": N_("Slips"),
        "quorum": N_("The session"),
    }
    added = ("goods", "charter_capital", "desks", "handing_in", "tie", "after_unsold", "odd_shares")

    goods = Choice(
        N_("What is sold?"),
        Goods,
        hint=N_(
            "A contribution is counted in equal parts: give the value of one as the par value."
        ),
    )
    parcel = Choice(N_("What can an investor buy?"), Parcel, optional=True)
    shares_offered = Whole(N_("Shares offered"))
    lot_size = Whole(N_("Shares in a lot"), only="lots")
    pricing = Choice(N_("What are prices for?"), PricesFor, optional=True, only="by_lot")
    reserve_price = Money(N_("Reserve price per share"), only="share_reserve")
    lot_reserve = Money(N_("Reserve price of a lot"), only="lot_reserve")
    par_value = Money(N_("Par value"))
    charter_capital = Money(N_("Charter capital"), optional=True)
    foreign_cap = Whole(
        N_("Shares open to foreigners"), hint=N_("Leave empty for no cap."), optional=True
    )
    least_lots = Whole(
        N_("Minimum registration"), hint=N_("In lots."), only="divisible", hint_only="lots"
    )
    most_lots = Whole(
        N_("Maximum registration"), hint=N_("In lots."), only="divisible", hint_only="lots"
    )
    most_lots_foreign = Whole(
        N_("Maximum registration for a foreigner"), optional=True, only="divisible"
    )
    deposit_percent = Whole(N_("Deposit, in percent"))
    admission = Choice(N_("Who may register"), Admission)
    desks = Choice(N_("Where to register"), Desks)
    sole_proxy = Tick(N_("A proxy acts for one investor only"), optional=True)
    price_step = Money(
        N_("Price step"), hint=N_("For a lot, if the bids are for a lot."), hint_only="by_lot"
    )
    price_step_from = Choice(N_("Price steps are counted"), StepOrigin)
    quantity_step = Whole(
        N_("Quantity step"), hint=N_("In lots."), only="divisible", hint_only="lots"
    )
    max_price_levels = Whole(N_("Prices allowed on a slip"), only="divisible")
    words_prevail = Tick(N_("A price in words prevails over the figures"), optional=True)
    short_slip = Choice(N_("A slip for less than was registered"), ShortSlip, only="divisible")
    handing_in = Choice(N_("Slips are handed in"), HandingIn)
    quorum = Choice(N_("Quorum"), Quorum)
    tie = Choice(N_("A tie"), Tie, only="one_lot")
    rounding_unit = Whole(N_("Pro-rata shares are rounded down to a multiple of"), only="split")
    odd_shares = Choice(N_("Shares that rounding leaves over"), OddShares, only="split")
    accepts_paid_orders = Tick(
        N_("Accept a domestic individual's online order when the bank shows its full deposit"),
        optional=True,
    )
    demand_shown = Tick(N_("Show the demand on the live page while orders come in"), optional=True)
    bids_shown = Tick(N_("Show each bid in the room as it is confirmed"), optional=True)
    after_unsold = Choice(N_("If shares are left unsold"), AfterUnsold)

    def __init__(self, offering: Offering) -> None:
        self.terms, self.conditions = offering.terms, offering.conditions
        self.issues_new_shares = offering.issuer_sells
        super().__init__(offering, data=_as_answers(offering))
        self.edits(lambda: _as_answers(offering))
        unasked = _OF_SLIPS if self.terms.is_fixed else ("accepts_paid_orders", "demand_shown")
        for name in (*unasked, *["odd_shares"] * (self.terms.format < 3)):
            del self[name]
        if self.terms.is_fixed:
            self.quorum.offer(QUORUMS_OF_ORDERS)

    def answers(self) -> set[str]:
        """Return the answers that decide which terms are asked for.

        A post that answers neither `parcel` nor `pricing` is asked for every term of format 1.
        """
        parcel = self.parcel.data or Parcel.LOTS
        by_lot, is_one_lot = parcel is not Parcel.SHARES, parcel is Parcel.ONE_LOT
        found = {
            "by_lot": by_lot,
            "divisible": not is_one_lot,
            "split": not (is_one_lot and self.given("tie") is Tie.REBID),
        }
        reserve = (
            "lot_reserve" if by_lot and self.pricing.data is PricesFor.LOT else "share_reserve"
        )
        return {parcel, reserve, *(name for name, is_so in found.items() if is_so)}

    def faults(self) -> dict[str, Message]:
        """Find figures that the rules would accept, but that nobody can have meant."""
        if self.errors:
            return {}
        terms, conditions, found = self.build(Terms), self.build(Conditions), {}
        if terms.priced_per is PricedPer.SHARE and terms.price_step > terms.floor:
            found["price_step"] = Message(
                "This is more than the reserve. Give the step for one share."
            )
        at_par, capital = terms.shares_offered * conditions.par_value, conditions.charter_capital
        is_part = conditions.goods is not Goods.RIGHTS and not self.issues_new_shares
        if is_part and capital and at_par > capital:
            found["charter_capital"] = Message(
                "The offer alone is %(sum)s đồng at par.", sum=at_par
            )
        return found

    def build(self, kind: type[T]) -> T:
        """Build the `Terms` or `Conditions` from the validated form.

        A term that was not asked for follows from the answers.
        """
        answers, kept = self.answers(), asdict(self.terms) | asdict(self.conditions)
        values: dict[str, Any] = {
            **{name: it for name, it in kept.items() if name not in self},
            "method": self.terms.method,
            "lot_size": self.shares_offered.data if "one_lot" in answers else 1,
            "stated_lot_reserve": self.lot_reserve.data,
            "priced_per": PricedPer.SHARE
            if self.pricing.data is PricesFor.SHARE
            else PricedPer.LOT,
            "short_slip": self.terms.short_slip,
            "tie": Tie.SPLIT,
            "odd_shares": self.terms.odd_shares,
        }
        ones = ("least_lots", "most_lots", "quantity_step", "max_price_levels", "rounding_unit")
        values |= dict.fromkeys(ones, 1)
        values |= {name: value for name, value in self.values().items() if value is not None}
        values["pricing"] = self.terms.pricing  # the field of that name asks what prices are for
        return kind(**{field.name: values.get(field.name) for field in fields(kind)})  # type: ignore[arg-type]


def _as_answers(offering: Offering) -> dict[str, Any]:
    terms = offering.terms
    shape = {"parcel": _parcel_of(terms), "pricing": _pricing_of(terms)}
    return asdict(terms) | asdict(offering.conditions) | {"lot_reserve": terms.lot_reserve} | shape


def _parcel_of(terms: Terms) -> Parcel:
    if terms.is_one_lot:
        return Parcel.ONE_LOT
    return Parcel.LOTS if terms.lot_size > 1 or terms.stated_lot_reserve else Parcel.SHARES


def _pricing_of(terms: Terms) -> PricesFor:
    if terms.stated_lot_reserve:
        return PricesFor.LOT
    return PricesFor.SHARE if terms.priced_per is PricedPer.SHARE else PricesFor.MIXED


@bp.route("/staff/offerings/<row:offering>/terms", methods=["GET", "POST"])
@allow(Act.EDIT)
def edit(offering: Offering) -> ResponseReturnValue:
    form = TermsForm(offering)

    def save(notice: str) -> None:
        edit_terms(actor(), offering, form.build(Terms), form.build(Conditions), notice)

    return edit_page(
        offering,
        form,
        Message("Terms"),
        save,
        template="offering/terms/edit.html",
        example=list(_worked(offering.terms, offering.conditions)),
    )


@bp.post("/staff/offerings/<row:offering>/terms/example")
@allow(Act.EDIT)
def example(offering: Offering) -> str:
    """Render the worked example for the terms as they are typed, without saving them."""
    form = TermsForm(offering)
    del form.notice
    if form.validate():
        form.refuse(contradictions(form.build(Terms), form.build(Conditions)) or form.faults())
    worked = [] if form.errors else list(_worked(form.build(Terms), form.build(Conditions)))
    return render_template("offering/terms/example.html", form=form, example=worked)


def _worked(terms: Terms, conditions: Conditions) -> Iterator[tuple[Message, object]]:
    """Yield the rows of an example: the smallest registration, bid two steps above the reserve."""
    lots, step = conditions.least_lots, terms.price_step
    shares = lots * terms.lot_size
    origin = terms.step_origin
    price = origin + (divide_up(terms.floor - origin, step) + 2) * step
    price = terms.floor if terms.is_fixed else price
    deposit, cost = terms.deposit_for(shares), terms.cost_of(shares, price)
    quantity = counts.shares(shares)
    yield Message("Part of the charter capital"), share_of_capital(terms, conditions)
    yield Message("An investor registers for"), quantity
    yield Message("Worth at the reserve price"), in_dong(terms.cost_of(shares, terms.floor))
    yield Message("Deposit"), in_dong(deposit)
    if not terms.is_fixed:
        yield Message("Price written on the slip"), price_of(terms, price)
        yield Message("In words"), write_dong(price)
        yield Message("Quantity written on the slip"), lots
        yield Message("Cost, if the bid wins"), in_dong(cost)
    yield Message("Left to pay after the deposit"), in_dong(cost - deposit)
    yield Message("Foreign investors"), Message("Cannot win") if terms.bars_foreigners else None
