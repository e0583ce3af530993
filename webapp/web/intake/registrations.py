"""Applying: by the investor in a browser, or by the desk for a walk-in."""

from typing import Any

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import get_locale

from webapp.actions.intake import registrations
from webapp.documents.intake import investor_forms
from webapp.messages import N_, Message, Refused
from webapp.rules.particulars import Evidence
from webapp.rules.terms import Admission
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.queries.intake.duplicates import applications_by
from webapp.store.registrations import Registration
from webapp.store.vetting import Dossier
from webapp.vietnamese.identifiers import id_key
from webapp.web.forms.editions import is_older_post
from webapp.web.forms.fields import Hidden, Select, ShortText, Tick
from webapp.web.forms.limits import public_form
from webapp.web.forms.questions import offer_agents, received_at_field
from webapp.web.forms.submissions import submission_key
from webapp.web.guards import identity
from webapp.web.guards.access import READ_PAPERS, actor, allow, public
from webapp.web.intake.particulars import ApplicationForm, as_answers, consent_field
from webapp.web.jobs import send

bp = Blueprint("registrations", __name__)

# Each paper to bring, with the answer on the form that calls for it.
_PAPERS = {
    Evidence.APPLICATION: "",
    Evidence.IDENTITY: "individual",
    Evidence.ENTERPRISE: "organisation",
    Evidence.REPRESENTATIVE: "organisation",
    Evidence.PROXY: "by_proxy",
    Evidence.TRUST: "on_trust",
    Evidence.INVESTMENT_ACCOUNT: "foreign",
    Evidence.TRADING_CODE: "foreign",
}


def _from_dossier() -> dict[str, Any]:
    """Return answers from the investor's approved dossier, so that they need not be retyped."""
    number = request.args.get("dossier", 0, type=int)
    dossier = db.session.get(Dossier, number) if 0 < number < 2**31 else None
    if dossier is None or not identity.key_of(dossier):
        return {}
    return as_answers(dossier.party.particulars) | {"admission_code": dossier.reference}


class RegistrationForm(ApplicationForm):
    button = N_("Send the application")
    agent_id = Select(N_("Where the papers are handed in"), optional=True)
    admission_code = ShortText(N_("Investor code in the earlier auction"))
    received_at = received_at_field()
    former_id = Hidden("", optional=True)
    consent = consent_field()
    is_second = Tick(N_("Send a second application all the same"), optional=True)

    def __init__(self, offering: Offering) -> None:
        super().__init__(offering, **_from_dossier())
        offer_agents(self, offering.agents, own_desk=offering.has_own_desk)
        if "agent_id" in self and not actor().staff_id:
            self.agent_id.preselects = self.is_submitted() and not self.agent_id.fault
        self.first = None if actor().staff_id or is_older_post() else self._held_already()
        if self.first is None:
            del self.is_second
        if actor().staff_id or offering.conditions.admission is Admission.ANYONE:
            del self.admission_code
        elif offering.is_vetted:
            self.admission_code.caption = Message("Reference of the approved dossier")
        if not actor().staff_id:
            del self.received_at, self.former_id

    def _held_already(self) -> Registration | None:
        """Find this person's earlier application, but only if this browser holds its key."""
        if not identity.holds_keys():
            return None
        found = applications_by(self.offering, id_key(self.id_number.data))
        return next((each for each in found if each.is_standing and identity.key_of(each)), None)

    def apply(self, key: str, language: str) -> Registration:
        if self.first and not self.is_second.data:
            raise Refused(
                "You have already applied, with reference %(reference)s. To change anything, amend "
                "that application: only one can be accepted.",
                field="is_second",
                reference=self.first.reference,
            )
        return registrations.apply(
            actor(),
            self.offering,
            self.application(),
            key,
            agent_id=self.given("agent_id"),
            admission_code=self.given("admission_code", ""),
            received_at=self.given("received_at"),
            language=language,
            former_id=self.given("former_id", ""),
        )

    @property
    def papers(self) -> dict[Evidence, str]:
        vetted = {Evidence.APPROVAL: ""} if self.offering.is_vetted else {}
        return _PAPERS | vetted | {Evidence.VOUCHER: ""}


@bp.route("/offerings/<row:offering>/register", methods=["GET", "POST"])
@public
@public_form
def register(offering: Offering) -> ResponseReturnValue:
    if request.method == "GET" and not offering.is_registering:
        registrations.check_window(offering, offering.now())
        raise Refused("The offering has been called off")
    form, key = RegistrationForm(offering), identity.key_from(submission_key())
    if response := form.submit(
        lambda: form.apply(key, str(get_locale())),
        lambda registration: url_for("investor_status.registration", registration=registration),
        Message("Your application has been received. Write down your reference and key."),
    ):
        identity.hold_key(key)
        return response
    back = url_for("public.offering", offering=offering)
    return form.show(Message("Application"), template="intake/registrations/form.html", back=back)


@bp.get("/staff/investors/<row:registration>/application.pdf", endpoint="staff_application")
@bp.get("/status/<row:registration>/application.pdf")
@allow(*READ_PAPERS)
def application(registration: Registration) -> ResponseReturnValue:
    return send(investor_forms.application(registration))


@bp.get(
    "/staff/investors/<row:registration>/power-of-attorney.pdf", endpoint="staff_power_of_attorney"
)
@bp.get("/status/<row:registration>/power-of-attorney.pdf")
@allow(*READ_PAPERS)
def power_of_attorney(registration: Registration) -> ResponseReturnValue:
    return send(investor_forms.power_of_attorney(registration))
