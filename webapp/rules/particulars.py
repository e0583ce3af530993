"""An investor's particulars, and what they must satisfy, whether typed or imported."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from webapp.messages import N_, Labelled, Message
from webapp.vietnamese.contacts import is_email, is_known_phone, is_phone
from webapp.vietnamese.identifiers import (
    id_key,
    is_enterprise_code,
    is_personal_id,
    is_securities_account,
)
from webapp.vietnamese.text import fold, has_lost_accents, unprintable_letters

_ACCOUNT = re.compile(r"[0-9A-Za-z .-]{4,34}")
_NAMED_WITH_ID = ("representative", "proxy", "intermediary")
UNKNOWN_PHONE = Message(
    "This is not a telephone number that we know. Check it; a foreign one starts with +. If it is "
    "right, go on."
)
_EXPIRED_CMND = Message(
    "This is the number of a CMND, and those expired at the end of 2024. Use the CCCD or a "
    "passport if there is one."
)


class Particulars(NamedTuple):
    """The details that an investor declares: identity, contacts, accounts and representatives."""

    name: str
    id_number: str
    organisation: bool = False
    foreign: bool = False
    nationality: str = ""
    id_issued_on: date | None = None
    id_issued_by: str = ""
    address: str = ""
    phone: str = ""
    email: str = ""
    bank_account: str = ""  # for refunds; a foreigner's investment account
    bank_name: str = ""
    securities_account: str = ""
    trading_code: str = ""
    representative: str = ""
    representative_id: str = ""
    proxy: str = ""
    proxy_id: str = ""
    proxy_address: str = ""
    intermediary: str = ""  # the firm that invests for this client on trust
    intermediary_id: str = ""
    securities_firm: str | None = None
    representative_id_issued_on: date | None = None
    representative_id_issued_by: str | None = None
    holding: int | None = None  # shares in the company, where the sale asks
    related_holding: int | None = None

    def columns(self) -> dict[str, Any]:
        """Return the column values for a `Party`, including the keys derived for searching."""
        return self._asdict() | {
            "id_key": id_key(self.id_number),
            "folded_name": fold(self.name),
            "representative_key": self.representative_id and id_key(self.representative_id),
            "proxy_key": self.proxy_id and id_key(self.proxy_id),
        }


# What users call each field of `Particulars`.
PARTICULARS = {
    "name": N_("Name"),
    "id_number": N_("ID number"),
    "organisation": N_("Organisation"),
    "foreign": N_("Foreign"),
    "nationality": N_("Nationality"),
    "id_issued_on": N_("Date of issue"),
    "id_issued_by": N_("Place of issue"),
    "address": N_("Address"),
    "phone": N_("Telephone"),
    "email": N_("Email"),
    "bank_account": N_("Account for refunds"),
    "bank_name": N_("Bank"),
    "securities_account": N_("Securities account"),
    "trading_code": N_("Securities trading code"),
    "representative": N_("Representative"),
    "representative_id": N_("Representative's ID number"),
    "proxy": N_("Proxy's name"),
    "proxy_id": N_("Proxy's ID number"),
    "proxy_address": N_("Proxy's address"),
    "intermediary": N_("Intermediary's name"),
    "intermediary_id": N_("Intermediary's enterprise code"),
    "securities_firm": N_("Securities company that holds the account"),
    "representative_id_issued_on": N_("Representative's ID: date of issue"),
    "representative_id_issued_by": N_("Representative's ID: place of issue"),
    "holding": N_("Shares already held"),
    "related_holding": N_("Shares held by related persons"),
}


def faults(who: Particulars, today: date, stored: Particulars | None = None) -> dict[str, Message]:
    """Return what is wrong with the particulars, by field.

    Missing details are left to the form that asks for them. A fault in a field that is unchanged
    from `stored` is ignored, since checks may have grown stricter since it was saved.
    """
    found = dict(_faults(who, today))
    for name, _ in _faults(stored, today) if stored and found else ():
        if getattr(who, name) == getattr(stored, name):
            found.pop(name, None)
    return found


def _faults(who: Particulars, today: date) -> Iterator[tuple[str, Message]]:
    yield from _unprintable(who)
    if len(id_key(who.id_number)) < 4:
        yield "id_number", Message("Enter the whole number, as it stands on the document.")
    elif not (who.organisation or who.foreign or is_personal_id(who.id_number)):
        yield "id_number", Message("Enter a CCCD (12 digits), CMND (9 or 12) or passport number.")
    for name in ("id_issued_on", "representative_id_issued_on"):
        if (day := getattr(who, name)) and day > today:
            yield name, Message("%(day)s is still to come. Dates must be day first.", day=day)
    if who.email and not is_email(who.email):
        yield "email", Message("Enter an address like ten@example.com.")
    if who.phone and not is_phone(who.phone):
        yield "phone", Message("Enter a telephone number in digits alone, like 0912 345 678.")
    yield from account_faults(who.bank_account)
    for role in _NAMED_WITH_ID:
        if getattr(who, f"{role}_id") and not getattr(who, role):
            yield role, Message("Enter the name that goes with this number.")
    if who.proxy_id and id_key(who.proxy_id) == id_key(who.id_number):
        yield "proxy_id", Message("A proxy is someone other than the investor.")


def _unprintable(who: Particulars) -> Iterator[tuple[str, Message]]:
    for name, value in zip(who._fields, who, strict=True):
        if (
            isinstance(value, str)
            and not value.isascii()
            and (letters := unprintable_letters(value))
        ):
            yield (
                name,
                Message(
                    "Papers cannot print “%(letters)s”. Use the Latin spelling, as a passport has "
                    "it.",
                    letters=letters,
                ),
            )


def account_faults(account: str) -> Iterator[tuple[str, Message]]:
    if account and not _ACCOUNT.fullmatch(account):
        yield "bank_account", Message("An account number is 4 to 34 digits or plain letters.")


def lost_accents(text: str) -> Message:
    return Message("The accents in “%(text)s” are damaged. Type it as the ID has it.", text=text)


def doubts(who: Particulars) -> Iterator[tuple[str, Message]]:
    """Yield a field and a warning for each detail that looks unusual but may be right."""
    yield from _unprintable(who)
    for name in ("name", "address"):
        if has_lost_accents(text := getattr(who, name)):
            yield name, lost_accents(text)
    if not (who.organisation or who.foreign) and re.fullmatch(r"\d{9}", id_key(who.id_number)):
        yield "id_number", _EXPIRED_CMND
    if who.phone and not is_known_phone(who.phone):
        yield "phone", UNKNOWN_PHONE
    if who.organisation and not who.foreign and not is_enterprise_code(who.id_number):
        yield "id_number", Message("This is not a usual enterprise code. If it is right, go on.")
    if who.securities_account and not is_securities_account(who.securities_account):
        yield "securities_account", Message("Such accounts usually look like 001C123456.")
    if who.trading_code and len(id_key(who.trading_code)) != 6:
        yield "trading_code", Message("A trading code usually has 6 characters.")


class Evidence(Labelled):
    """The papers that the desk asks to see."""

    APPLICATION = "application", N_("The signed application")
    IDENTITY = "identity", N_("Identity card or passport")
    ENTERPRISE = "enterprise", N_("Certified copy of the enterprise registration")
    REPRESENTATIVE = "representative", N_("The representative's ID and authority")
    PROXY = "proxy", N_("Certified power of attorney, and the proxy's ID")
    TRUST = "trust", N_("The intermediary's mandate from this client")
    INVESTMENT_ACCOUNT = "investment_account", N_("Bank's confirmation of the investment account")
    TRADING_CODE = "trading_code", N_("Securities trading code certificate")
    APPROVAL = "approval", N_("The vetting council's notice of approval")
    VOUCHER = "voucher", N_("The deposit voucher, if the deposit has been paid")


def evidence_for(who: Particulars, *, vetted: bool) -> list[Evidence]:
    needed = {
        Evidence.APPLICATION: True,
        Evidence.IDENTITY: not who.organisation,
        Evidence.ENTERPRISE: who.organisation,
        Evidence.REPRESENTATIVE: who.organisation,
        Evidence.PROXY: bool(who.proxy),
        Evidence.TRUST: bool(who.intermediary),
        Evidence.INVESTMENT_ACCOUNT: who.foreign,
        Evidence.TRADING_CODE: who.foreign,
        Evidence.APPROVAL: vetted,
        Evidence.VOUCHER: True,
    }
    return [paper for paper, wanted in needed.items() if wanted]


class Credential(Labelled):
    """The papers of a vetting dossier."""

    APPLICATION = "application", N_("The application to be vetted")
    IDENTITY = "identity", N_("Certified copy of the identity card or passport")
    ENTERPRISE = "enterprise", N_("Certified copy of the enterprise registration")
    AUTHORITY = "authority", N_("The power of attorney, or proof that the signer needs none")
    CAPABILITY = "capability", N_("Evidence that the investor meets the owner's criteria")


def credentials_for(*, organisation: bool) -> list[Credential]:
    unwanted = Credential.IDENTITY if organisation else Credential.ENTERPRISE
    return [paper for paper in Credential if paper is not unwanted]
