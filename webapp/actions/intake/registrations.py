"""Applying to register.

An application claims nothing: only acceptance, with the ID in hand, makes an ID taken. So a
stranger who types someone's ID neither blocks them nor learns anything.
"""

from datetime import datetime
from typing import Any, NamedTuple

from webapp.actions.acts import Actor, desk_for, perform, time_received
from webapp.actions.backdating import note_backdating
from webapp.actions.intake.investor_keys import hash_key
from webapp.actions.mail import tell
from webapp.actions.permits import Act
from webapp.messages import N_, Message, Refused, refuse_if_any
from webapp.rules.ownership import Stake
from webapp.rules.particulars import PARTICULARS, Particulars, faults
from webapp.rules.registrations import REFERENCE_DIGITS
from webapp.rules.terms import Terms, registration_fault
from webapp.rules.timetable import Step
from webapp.store import clock
from webapp.store.bulk import unused_codes
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.intake.invitees import admission_fault
from webapp.store.registrations import Registration
from webapp.vietnamese.identifiers import id_key

_PRINTED_ON_SLIP = (
    *("name", "id_number", "id_issued_on", "id_issued_by"),
    *("address", "phone", "bank_account", "bank_name"),
)


class Application(NamedTuple):
    who: Particulars
    lots: int

    @classmethod
    def of(cls, registration: Registration) -> "Application":
        return cls(registration.party.particulars, registration.lots)

    def reprints(self, earlier: "Application") -> bool:
        """Say whether this application changes anything printed on the slip for `earlier`."""
        reworded = any(getattr(self.who, n) != getattr(earlier.who, n) for n in _PRINTED_ON_SLIP)
        return reworded or self.lots != earlier.lots

    def changes(self, earlier: "Application") -> list[tuple[Message, object, object]]:
        """List each detail that differs from `earlier`, as its label, old value and new value."""
        pairs = [
            (label, getattr(earlier.who, name), getattr(self.who, name))
            for name, label in PARTICULARS.items()
        ]
        every = [(N_("Quantity"), earlier.lots, self.lots), *pairs]
        return [(Message(label), old, new) for label, old, new in every if old != new]

    def faults(self, offering: Offering, stored: Particulars | None = None) -> dict[str, Message]:
        found = faults(self.who, clock.today(), stored)
        terms, conditions = offering.terms, offering.conditions
        if (
            fault := registration_fault(terms, conditions, self.lots, foreign=self.who.foreign)
        ) or (
            conditions.limits_ownership
            and (
                fault := offering.limits.fault(
                    self.stake(terms), organisation=self.who.organisation
                )
            )
        ):
            found["lots"] = fault
        return found

    def stake(self, terms: Terms) -> Stake:
        return Stake(
            self.lots * terms.lot_size, self.who.holding or 0, self.who.related_holding or 0
        )

    def columns(self, terms: Terms) -> dict[str, Any]:
        """Return the column values that a `Registration` takes from this application."""
        return {
            "organisation": self.who.organisation,
            "foreign": self.who.foreign,
            "lots": self.lots,
            "deposit_due": terms.deposit_for(self.lots * terms.lot_size),
        }


def apply(
    actor: Actor,
    offering: Offering,
    application: Application,
    key: str,
    *,
    agent_id: int | None = None,
    admission_code: str = "",
    language: str = "vi",
    received_at: datetime | None = None,
    former_id: str = "",
) -> Registration:
    with perform(Act.APPLY, actor, offering) as deed:
        at = time_received(actor, offering, received_at)
        check_window(offering, at, None if actor.staff_id else agent_id)
        found, who = application.faults(offering), application.who
        if actor.staff_id:
            field, unlisted = "id_number", admission_fault(offering, who.id_number, None)
        else:
            field = "admission_code"
            unlisted = admission_fault(offering, who.id_number, admission_code)
        refuse_if_any({field: unlisted, **found} if unlisted else found)
        (reference,) = unused_codes(Registration.reference, REFERENCE_DIGITS, 1)
        registration = deed.creates(
            Registration(
                reference=reference,
                agent_id=desk_for(actor, offering, agent_id),
                offering=offering,
                party=Party(offering=offering, language=language, **who.columns()),
                key_hash=hash_key(reference, key),
                received_at=at,
                is_online_order=(offering.terms.is_fixed and not actor.staff_id) or None,
                former_id=id_key(former_id) or None,
                **application.columns(offering.terms),
            )
        )
        closes = offering.timetable[Step.REGISTRATION_CLOSES]
        note_backdating(Act.APPLY, actor, registration, at, closes)
        tell(registration, Message("Your application has been received."))
        return registration


def check_window(offering: Offering, at: datetime, agent_id: int | None = None) -> None:
    """Refuse a time outside registration. An agent's own closing time binds only its investors."""
    opens = offering.timetable[Step.REGISTRATION_OPENS]
    closes = offering.timetable[Step.REGISTRATION_CLOSES]
    if at < opens:
        raise Refused("Registration opens at %(at)s.", field="received_at", at=opens)
    if at > closes:
        raise Refused("Registration closed at %(at)s.", field="received_at", at=closes)

    if at > (own := offering.closes_at(agent_id)):
        raise Refused("This agent stopped taking orders at %(at)s.", field="agent_id", at=own)
