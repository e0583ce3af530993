"""The counter's one screen for a walk-in, and the papers that it prints."""

from collections.abc import Mapping

from flask import Blueprint, abort, request, session, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.intake import investor_keys
from webapp.actions.intake.walk_in import Deposit, take_in
from webapp.actions.permits import Act
from webapp.documents.intake.walk_in import walk_in_papers
from webapp.i18n import say
from webapp.messages import N_, Message, Refused
from webapp.rules.money.movements import Means
from webapp.rules.particulars import lost_accents
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.queries.intake.duplicates import duplicates_of
from webapp.store.registrations import Registration
from webapp.store.slips import live_slip
from webapp.vietnamese.identifiers import IdCard, read_id_card
from webapp.vietnamese.text import has_lost_accents
from webapp.web.forms.editions import is_older_post
from webapp.web.forms.fields import Choice, Field, Money, ShortText, Tick
from webapp.web.forms.questions import about_the_sum, why_field
from webapp.web.forms.submissions import submission_key
from webapp.web.guards import identity
from webapp.web.guards.access import actor, allow
from webapp.web.intake.investor_keys import KeyForm
from webapp.web.intake.registrations import RegistrationForm
from webapp.web.jobs import send
from webapp.web.rendering.navigation import page_of

bp = Blueprint("walk_in", __name__)

# The session key under which the clerk's cookie holds a new investor key, until it is downloaded.
_TO_PRINT = "key_to_print"


class WalkInForm(RegistrationForm):
    """The counter's form for a walk-in.

    Without `checked` it only records the application, as a post from an earlier release does.
    """

    button = N_("Confirm and print")
    added = (*RegistrationForm.added, "means")
    last = ("received_at", "why", "consent", "checked")
    deposit = Money(N_("Deposit received"), optional=True)
    means = Choice(N_("Paid by"), Means, default=Means.TRANSFER)
    from_account = ShortText(N_("Account that it came from"), only="foreign", optional=True)
    written_consent = ShortText(N_("Written consent on file"), optional=True)
    why = why_field()
    checked = Tick(N_("I have checked the papers below: accept the application"), optional=True)

    def __init__(self, offering: Offering) -> None:
        super().__init__(offering)
        self.due = offering.terms.deposit_for((self.lots.data or 0) * offering.terms.lot_size)
        if not offering.is_past(Step.REGISTRATION_CLOSES):
            del self.why

    def faults(self) -> Mapping[str, Message]:
        found, deposit = dict(super().faults()), self.deposit.data
        if deposit and not self.checked.data:
            found["checked"] = Message("Tick this box to go on.")
        if deposit and 0 < 5 * self.due <= deposit:
            found["deposit"] = Message(
                "This is %(times)s times the %(sum)s đồng expected. If the voucher does show it, "
                "leave this empty and record the money on the investor's page.",
                times=deposit // self.due,
                sum=self.due,
            )
        return found

    def note(self, field: Field) -> Message | str:
        if field is self.deposit and (short := self.due - (field.data or 0)) > 0:
            return Message("%(sum)s đồng short: no slip is issued yet.", sum=short)
        return about_the_sum(field, self.due) if field is self.deposit else super().note(field)

    def refuse(self, reasons: Mapping[str, Message]) -> None:
        own_names = {"consent": "written_consent", "amount": "deposit"}
        super().refuse({own_names.get(name, name): why for name, why in reasons.items()})

    def serve(self, key: str) -> Registration:
        registration = self.apply(key, "en" if self.particulars().foreign else "vi")
        earlier = [each for each in duplicates_of(registration) if actor().reaches(each)]
        if earlier and (self.checked.data or not is_older_post()):
            raise Refused(
                "This person has already applied, with reference %(reference)s. Find that "
                "application under “Investors”.",
                field="id_number",
                reference=earlier[0].reference,
            )
        if not self.checked.data:
            return registration
        paid = self.means.data, self.from_account.data, self.received_at.data, self.given("why", "")
        deposit = Deposit(self.deposit.data, *paid) if self.deposit.data else None
        take_in(actor(), registration, deposit, self.written_consent.data)
        return registration


def _served(offering: Offering) -> Registration | None:
    number = request.args.get("served", 0, type=int)
    found = db.session.get(Registration, number) if 0 < number < 2**31 else None
    return found if found and found.offering is offering and actor().reaches(found) else None


@bp.route("/staff/offerings/<row:offering>/walk-in", methods=["GET", "POST"])
@allow(Act.APPLY)
def serve(offering: Offering) -> ResponseReturnValue:
    form, key, served = WalkInForm(offering), identity.key_from(submission_key()), _served(offering)
    is_counter = "means" not in form.lacking

    def then(registration: Registration) -> str:
        here = url_for("walk_in.serve", offering=offering, served=registration.id)
        return here if is_counter else page_of(registration)

    if response := form.submit(
        lambda: form.serve(key), then, None if is_counter else identity.new_key_message(key)
    ):
        if is_counter:
            session[_TO_PRINT] = key
        return response
    if not (form.written_consent.errors or form.written_consent.data):
        del form.written_consent  # it is asked for once the proxy rules have called for it
    return form.show(
        Message("Walk-in application"),
        template="intake/walk_in/counter.html",
        offering=offering,
        served=served,
        slip=served and live_slip(served),
    )


@bp.app_template_global()
def has_key_to_print(registration: Registration) -> bool:
    return investor_keys.opens(session.get(_TO_PRINT, ""), registration)


@bp.get("/staff/investors/<row:registration>/walk-in.pdf")
@allow(Act.RENEW_KEY)
def papers(registration: Registration) -> ResponseReturnValue:
    if not has_key_to_print(registration):
        abort(404, Message("The key is printed only once. Printing again replaces it."))
    return send(walk_in_papers(registration, session.pop(_TO_PRINT)))


@bp.route("/staff/investors/<row:registration>/walk-in/again", methods=["GET", "POST"])
@allow(Act.RENEW_KEY)
def print_again(registration: Registration) -> ResponseReturnValue:
    form, key, back = KeyForm(), identity.key_from(submission_key()), page_of(registration)
    if response := form.submit(
        lambda: investor_keys.renew_key(actor(), registration, form.id_number.data, key), back
    ):
        session[_TO_PRINT] = key
        return response
    intro = Message("The key is never stored, so this prints a new one. The old one stops working.")
    return form.show(Message("Print the papers again"), intro=intro, back=back)


@bp.post("/staff/id-card")
@allow(Act.APPLY)
def id_card() -> ResponseReturnValue:
    """Return the form fields that a scanned ID card fills in."""
    try:
        card = read_id_card(request.form.get("card", ""))
    except ValueError:
        return {"error": say(Message("This is not the QR code of an ID card."))}, 422
    return {
        "name": card.name,
        "id_number": card.id_number,
        "former_id": card.former_id,
        "address": card.address,
        "id_issued_on": say(card.issued_on),
        "id_issued_by": card.issued_by,
    } | _warning(card)


def _warning(card: IdCard) -> dict[str, str]:
    damaged = next(filter(has_lost_accents, (card.name, card.address)), None)
    return {"warning": say(lost_accents(damaged))} if damaged and not is_older_post() else {}
