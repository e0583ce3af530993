"""An investor's particulars: the form, which asks only what their kind needs, and their list."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from flask import Blueprint

from webapp.actions.intake.registrations import Application
from webapp.i18n import say
from webapp.messages import N_, Labelled, Message, Plural
from webapp.rules.particulars import Particulars, doubts, faults, lost_accents
from webapp.rules.registrations import Status
from webapp.store import clock
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.intake.invitees import listed_names
from webapp.store.registrations import Registration
from webapp.vietnamese.text import has_lost_accents
from webapp.vietnamese.words import write_dong
from webapp.web.forms.editions import is_older_post
from webapp.web.forms.fields import BankName, Choice, Day, Field, Invalid, ShortText, Tick, Whole
from webapp.web.forms.form import Form
from webapp.web.rendering.labels import dotted

bp = Blueprint("particulars", __name__)


class Kind(Labelled):
    INDIVIDUAL = "individual", N_("Individual")
    ORGANISATION = "organisation", N_("Organisation")


class Origin(Labelled):
    DOMESTIC = "domestic", N_("Domestic")
    FOREIGN = "foreign", N_("Foreign")


def consent_field() -> Tick:
    return Tick(
        N_(
            "The investor agrees that the organiser, its agents and the owner of the shares use "
            "this personal data to run this sale and to record the transfer of ownership."
        )
    )


class Detail(ShortText):
    """A short text that is stored as None when it is empty."""

    empty = None  # type: ignore[assignment]


class Name(ShortText):
    """A name, which a scanner or a paste may have garbled."""

    def read(self, text: str) -> str:
        if has_lost_accents(name := super().read(text)) and not is_older_post():
            raise Invalid(lost_accents(name))
        return name


class IdentityForm(Form):
    kind = Choice(N_("The investor is"), Kind, default=Kind.INDIVIDUAL)
    origin = Choice(N_("Domestic or foreign"), Origin, default=Origin.DOMESTIC)
    name = Name(N_("Full name, or the organisation's name"), render_kw={"autocomplete": "name"})
    nationality = ShortText(N_("Nationality"), only="foreign")
    id_number = ShortText(N_("ID number"), hint=N_("CCCD, CMND, passport or enterprise code."))
    id_issued_on = Day(N_("Date of issue"))
    id_issued_by = ShortText(N_("Place of issue"))
    representative = ShortText(N_("Representative"), only="organisation")
    representative_id = ShortText(N_("Representative's ID number"), only="organisation")
    representative_id_issued_on = Day(
        N_("Representative's ID: date of issue"), only="organisation", optional=True
    )
    representative_id_issued_by = Detail(
        N_("Representative's ID: place of issue"), only="organisation", optional=True
    )
    address = ShortText(N_("Address"), render_kw={"autocomplete": "street-address"})
    phone = ShortText(N_("Telephone"), render_kw={"autocomplete": "tel", "inputmode": "tel"})
    email = ShortText(
        N_("Email"), optional=True, render_kw={"autocomplete": "email", "inputmode": "email"}
    )

    def answers(self) -> set[str]:
        ticked = {name for name in ("by_proxy", "on_trust") if self.given(name)}
        return {self.kind.data, self.origin.data, *ticked}

    def particulars(self) -> Particulars:
        return Particulars(
            **{name: self[name].data for name in Particulars._fields if name in self},
            organisation=self.kind.data is Kind.ORGANISATION,
            foreign=self.origin.data is Origin.FOREIGN,
        )

    def faults(self) -> Mapping[str, Message]:
        return faults(self.particulars(), clock.today())

    def note(self, field: Field) -> Message | str:
        return dict(doubts(self.particulars())).get(field.name, "") if field.data else ""


class ApplicationForm(IdentityForm):
    added: ClassVar[Sequence[str]] = (
        "securities_firm",
        "representative_id_issued_on",
        "representative_id_issued_by",
    )
    sections: ClassVar = {
        "kind": N_("Investor"),
        "address": N_("Contact"),
        "bank_account": N_("Accounts"),
        "by_proxy": N_("Acting for the investor"),
        "lots": N_("Registration"),
    }
    bank_account = ShortText(
        N_("Account for refunds"),
        hint=N_("A foreign investor gives the investment account, and pays from it too."),
        hint_only="foreign",
    )
    bank_name = BankName(N_("Bank"))
    securities_account = ShortText(N_("Securities account"), optional=True)
    securities_firm = Detail(N_("Securities company that holds the account"), optional=True)
    trading_code = ShortText(N_("Securities trading code"), only="foreign")
    by_proxy = Tick(N_("A proxy acts for the investor"), optional=True)
    proxy = ShortText(N_("Proxy's name"), only="by_proxy")
    proxy_id = ShortText(N_("Proxy's ID number"), only="by_proxy")
    proxy_address = ShortText(N_("Proxy's address"), only="by_proxy")
    on_trust = Tick(N_("An intermediary invests for this client on trust"), optional=True)
    intermediary = ShortText(N_("Intermediary's name"), only="on_trust")
    intermediary_id = ShortText(N_("Intermediary's enterprise code"), only="on_trust")
    lots = Whole(N_("Shares to register for"))
    holding = Whole(N_("Shares already held"), hint=N_("In this company. Enter 0 for none."))
    related_holding = Whole(N_("Shares held by related persons"), optional=True)

    def __init__(self, offering: Offering, stored: Particulars | None = None, **known: Any) -> None:
        """Build the form for an offering. `stored` holds the particulars that are being amended."""
        least = offering.conditions.least_lots
        only_choice = least if least == offering.conditions.most_lots else None
        super().__init__(data={"lots": only_choice, **known})
        self.offering, self.stored = offering, stored
        if not offering.conditions.asks_for_holdings:
            del self.holding
        if not offering.conditions.most_group:
            del self.related_holding
        self.lots.hint = Message(
            "From %(least)s to %(most)s, in steps of %(step)s.",
            least=least,
            most=offering.conditions.most_lots,
            step=offering.terms.quantity_step,
        )
        if (most := offering.conditions.most_lots_foreign) not in (
            None,
            offering.conditions.most_lots,
        ):
            self.lots.hint = Message(
                "%(range)s A foreigner: at most %(most)s.", range=self.lots.hint, most=most
            )
        if offering.terms.is_one_lot:
            self.lots.hint = Plural(
                "The offer is one lot of %(count)s share.",
                "The offer is one lot of %(count)s shares.",
                offering.terms.lot_size,
            )
        if offering.terms.lot_size > 1:
            self.lots.caption = Message("Lots to register for")

    def application(self) -> Application:
        return Application(self.particulars(), self.lots.data or 0)

    def faults(self) -> Mapping[str, Message]:
        return self.application().faults(self.offering, self.stored)

    def note(self, field: Field) -> Message | str:
        if field is not self.lots or not field.data:
            return super().note(field)
        terms = self.offering.terms
        deposit = terms.deposit_for(field.data * terms.lot_size)
        return Message("Deposit: %(sum)s đồng (%(words)s)", sum=deposit, words=write_dong(deposit))


def as_answers(who: Particulars) -> dict[str, Any]:
    return who._asdict() | {
        "kind": Kind.ORGANISATION if who.organisation else Kind.INDIVIDUAL,
        "origin": Origin.FOREIGN if who.foreign else Origin.DOMESTIC,
        "by_proxy": bool(who.proxy),
        "on_trust": bool(who.intermediary),
    }


@bp.app_template_global()
def particulars_shown(party: Party) -> list[tuple[Message, object]]:
    kind = Kind.ORGANISATION if party.organisation else Kind.INDIVIDUAL
    origin = Origin.FOREIGN if party.foreign else Origin.DOMESTIC
    return [
        (Message("Name"), party.name),
        (Message("The investor is"), [kind, say(origin).lower()]),
        (Message("Nationality"), party.nationality),
        (Message("ID number"), party.id_number),
        (Message("Date of issue"), party.id_issued_on),
        (Message("Place of issue"), party.id_issued_by),
        (Message("Representative"), dotted([party.representative, party.representative_id])),
        (Message("Representative's ID: date of issue"), party.representative_id_issued_on),
        (Message("Representative's ID: place of issue"), party.representative_id_issued_by),
        (Message("Address"), party.address),
        (Message("Telephone"), party.phone),
        (Message("Email"), party.email),
        (Message("Account for refunds"), dotted([party.bank_account, party.bank_name])),
        (Message("Securities account"), dotted([party.securities_account, party.securities_firm])),
        (Message("Securities trading code"), party.trading_code),
        (Message("Proxy"), dotted([party.proxy, party.proxy_id, party.proxy_address])),
        (Message("Intermediary"), dotted([party.intermediary, party.intermediary_id])),
        (Message("Shares already held"), party.holding),
        (Message("Shares held by related persons"), party.related_holding),
    ]


@bp.app_template_global()
def doubts_about(registration: Registration, asked: Party | None = None) -> list[Message]:
    """List what the desk should look at in an investor's particulars, or in those asked for."""
    party, offering = asked or registration.party, registration.offering
    is_undecided = asked or registration.status is Status.APPLIED
    found = list(dict(doubts(party.particulars)).values()) if is_undecided else []
    if (
        offering.is_vetted
        and (names := listed_names(offering, party.id_number))
        and party.name.casefold() not in map(str.casefold, names)
    ):
        said = Message("The name differs from “%(name)s” in the approved dossier.", name=names[0])
        found.append(said)
    return found
