"""Creating an offering, and changing its details and the wording of its papers."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.offering import accounts, details
from webapp.actions.permits import Act
from webapp.messages import N_, Labelled, Message
from webapp.rules.terms import Goods, SaleKind
from webapp.store.offerings import Declaration, Offering
from webapp.store.queries.money.accounts import payment_account_of
from webapp.store.site import all_agents, the_site
from webapp.web.forms.fields import Choice, Choices, LongText, Moment, ShortText, Tick
from webapp.web.forms.form import Form, press
from webapp.web.forms.questions import BankAccountForm
from webapp.web.guards.access import actor, allow
from webapp.web.offering.editing import EditForm, edit_page
from webapp.web.rendering.navigation import overview_of

bp = Blueprint("details", __name__)
bp.add_app_template_global(payment_account_of)


_IN_PLAIN_WORDS = {
    SaleKind.PUBLIC: Message("Many investors bid for any quantity, and the highest prices win."),
    SaleKind.WHOLE_LOT: Message("One buyer takes everything. A tie is bid again, then drawn."),
    SaleKind.COMPETITIVE: Message(
        "Bids for any quantity, usually after an auction left shares unsold."
    ),
    SaleKind.LOT: Message("Investors whom a council has vetted bid for a lot. A tie splits it."),
    SaleKind.NEGOTIATED: Message("Those who took part in an earlier auction bid for what is left."),
    SaleKind.AGREEMENT: Message("One investor is enough, at the reserve price or above."),
    SaleKind.ONE_PRICE: Message("Investors bid, and every winner pays the lowest winning price."),
    SaleKind.SUBSCRIPTION: Message("Investors order at one price, and are allotted in proportion."),
}


class Seller(Labelled):
    OWNER = "owner", N_("An investor in that company, such as the State")
    ISSUER = "issuer", N_("That company itself, as the issuer")


class SellerForm(Form):
    """A form that asks whose shares are sold, and by whom."""

    added: ClassVar[Sequence[str]] = ("seller",)
    company = ShortText(N_("Company whose shares are sold"))
    seller = Choice(N_("Who sells?"), Seller, default=Seller.OWNER)
    owner = ShortText(N_("Name of the seller"), only="owner")

    def answers(self) -> set[str]:
        return {self.seller.data}

    def values(self, *leaving: str) -> dict[str, Any]:
        owner = self.owner.data or self.company.data
        return super().values("seller", *leaving) | {"owner": owner}


def _seller_of(offering: Offering) -> Seller:
    return Seller.ISSUER if offering.issuer_sells else Seller.OWNER


def _after_creating(offering: Offering) -> str:
    if offering.appointed is None:
        return overview_of(offering)
    return url_for("appointments.listed", offering=offering)


class CopyForm(SellerForm):
    button = N_("Create the draft")
    session = Moment(
        N_("Time of the session"), hint=N_("The other dates are proposed from this one.")
    )
    rehearsal = Tick(N_("This is a rehearsal, whose clock can be moved forward"), optional=True)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if the_site().demo:
            del self.rehearsal

    def create(
        self, act: Callable[..., Offering], title: Message, **context: Any
    ) -> ResponseReturnValue:
        return self.submit(
            lambda: act(**{"rehearsal": True, **self.values("method")}),
            _after_creating,
            Message("The draft is created. Check its terms and dates, then announce it."),
        ) or self.show(title, **context)


class NewOfferingForm(CopyForm):
    added = ("seller", "goods", "other_firms")
    last = ("company", "seller", "owner", "session", "other_firms", "rehearsal")
    method = Choice(
        N_("What kind of sale is it?"),
        hint=N_("Each is a preset. You can change every term before announcing."),
    )
    goods = Choice(N_("What is sold?"), Goods, default=Goods.SHARES)
    other_firms = Tick(
        N_("People from other firms take part, such as the seller's delegate on the council"),
        optional=True,
    )

    def __init__(self) -> None:
        super().__init__()
        self.method.offer(
            {
                kind: Message("%(kind)s: %(text)s", kind=kind, text=text)
                for kind, text in _IN_PLAIN_WORDS.items()
            }
        )


class DetailsForm(EditForm, SellerForm, BankAccountForm):
    sections: ClassVar = {"company": N_("The sale"), "bank_name": N_("The organiser's account")}
    last = (*BankAccountForm.last, "notice")
    venue = ShortText(N_("Venue of the session"))
    legal_basis = LongText(
        N_("Legal basis"), hint=N_("One instrument a line. The minutes cite them."), optional=True
    )
    agent_ids = Choices(N_("Agents that take registrations"), optional=True)

    def __init__(self, offering: Offering) -> None:
        super().__init__(offering, obj=offering, seller=_seller_of(offering))
        if "seller" in self.lacking:
            # A post without this choice names the seller in `owner`.
            self.seller.data = Seller.OWNER
        self.agent_ids.offer({agent.id: agent.name for agent in all_agents()})
        if not self.agent_ids.choices:
            del self.agent_ids


class PaymentAccountForm(EditForm, BankAccountForm):
    last = (*BankAccountForm.last, "notice")


def declarations_form(offering: Offering) -> EditForm:
    class DeclarationsForm(EditForm):
        pass

    of_slips = (Declaration.SLIP, Declaration.NEW_SLIP) * offering.terms.is_fixed
    for paper in (each for each in Declaration if each not in of_slips):
        setattr(DeclarationsForm, paper, LongText(paper.label, optional=True))
    return DeclarationsForm(offering, data=offering.declarations).edits(
        lambda: {each: offering.declarations.get(each) for each in Declaration}
    )


@bp.route("/staff/offerings/new", methods=["GET", "POST"])
@allow(Act.CREATE)
def create() -> ResponseReturnValue:
    form = NewOfferingForm()
    return form.create(
        partial(details.create, actor(), form.method.data),
        Message("New offering"),
        intro=Message("To start from an earlier sale instead, open it and choose “Copy”."),
        back=url_for("dashboard.dashboard"),
    )


@bp.route("/staff/offerings/<row:offering>/copy", methods=["GET", "POST"])
@allow(Act.CREATE)
def copy(offering: Offering) -> ResponseReturnValue:
    form = CopyForm(company=offering.company, owner=offering.owner, seller=_seller_of(offering))
    intro = Message(
        "The draft gets this sale's terms, periods, wording, agents, fee and account. Its "
        "investors, documents and dates are not copied."
    )
    return form.create(
        partial(details.copy, actor(), offering),
        Message("Copy as a new sale"),
        intro=intro,
        back=overview_of(offering),
    )


@bp.route("/staff/offerings/<row:offering>/details", methods=["GET", "POST"])
@allow(Act.EDIT)
def edit_details(offering: Offering) -> ResponseReturnValue:
    form = DetailsForm(offering).edits_row(offering, seller=_seller_of)

    def save(notice: str) -> object:
        agent_ids, values = form.given("agent_ids", ()), form.values("agent_ids", "notice")
        return details.edit_details(actor(), offering, agent_ids, notice, **values)

    return edit_page(offering, form, Message("Details and account"), save)


@bp.route("/staff/offerings/<row:offering>/payment-account", methods=["GET", "POST"])
@allow(Act.NAME_ACCOUNT)
def payment_account(offering: Offering) -> ResponseReturnValue:
    form = PaymentAccountForm(offering, obj=payment_account_of(offering))
    names = BankAccountForm.last
    form.edits(lambda: {name: getattr(payment_account_of(offering), name, None) for name in names})

    def save(notice: str) -> object:
        return accounts.ask_for_payment_account(actor(), offering, notice, **form.values("notice"))

    intro = Message(
        "Only if winners at the organiser's own desk pay into another account than their deposits "
        "went to."
    )
    return edit_page(offering, form, Message("A separate account for payments"), save, intro=intro)


@bp.post("/staff/offerings/<row:offering>/payment-account/remove")
@allow(Act.NAME_ACCOUNT)
def drop_payment_account(offering: Offering) -> ResponseReturnValue:
    drop = partial(accounts.drop_payment_account, actor(), offering)
    return press(drop, overview_of(offering), Message("Saved."))


@bp.route("/staff/offerings/<row:offering>/declarations", methods=["GET", "POST"])
@allow(Act.EDIT)
def edit_declarations(offering: Offering) -> ResponseReturnValue:
    form = declarations_form(offering)

    def save(notice: str) -> None:
        details.edit_declarations(actor(), offering, form.values("notice"), notice)

    intro = Message("Enter your own regulation's wording. An empty field keeps the site's.")
    return edit_page(offering, form, Message("Wording of the papers"), save, intro=intro)
