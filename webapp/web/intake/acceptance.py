"""The desk accepts or rejects an application."""

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.intake import acceptance
from webapp.actions.intake.registrations import Application
from webapp.actions.permits import Act
from webapp.messages import N_, Message
from webapp.rules.particulars import Particulars, evidence_for
from webapp.store.offerings import Offering
from webapp.store.queries.intake.proxies import needs_consent
from webapp.store.registrations import Registration
from webapp.web.forms.fields import Choices, ShortText
from webapp.web.forms.form import Form
from webapp.web.forms.questions import ReasonForm, with_a_reason
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.navigation import page_of

bp = Blueprint("acceptance", __name__)


class ConsentForm(Form):
    """Asks for the parties' written consent where the proxy rules need it."""

    last = ("consent",)
    consent = ShortText(
        N_("Written consent on file"),
        hint=N_("One person both bids and acts for another. Give the paper's date and signers."),
    )

    def __init__(self, registration: Registration, who: Particulars) -> None:
        super().__init__()
        if registration.proxy_consent or not needs_consent(registration, who):
            del self.consent


class AcceptForm(ConsentForm):
    button = N_("Accept the application")
    seen = Choices(N_("Papers seen"))


@bp.route("/staff/investors/<row:registration>/accept", methods=["GET", "POST"])
@allow(Act.ACCEPT)
def accept(registration: Registration) -> ResponseReturnValue:
    who, back = registration.party.particulars, page_of(registration)
    form = AcceptForm(registration, who)
    needed = evidence_for(who, vetted=registration.offering.is_vetted)
    form.seen.offer({paper: paper for paper in needed})
    return form.submit(
        lambda: acceptance.accept(actor(), registration, form.seen.data, form.given("consent", "")),
        back,
        lambda _: Message("Accepted, with investor code %(code)s.", code=str(registration.code)),
    ) or form.show(
        Message("Accept the application"),
        template="intake/acceptance/accept.html",
        registration=registration,
        obstacle=acceptance.obstacle(registration, Application.of(registration)),
        back=back,
    )


@bp.route("/staff/investors/<row:registration>/reject", methods=["GET", "POST"])
@allow(Act.REJECT)
def reject(registration: Registration) -> ResponseReturnValue:
    return with_a_reason(
        Message("Reject the application"),
        Message("Whoever sent this application will read the reason."),
        lambda reason: acceptance.reject(actor(), registration, reason),
        page_of(registration),
    )


@bp.route("/staff/offerings/<row:offering>/reject-unpaid", methods=["GET", "POST"])
@allow(Act.REJECT)
def reject_unpaid(offering: Offering) -> ResponseReturnValue:
    form, back = ReasonForm(), url_for("desk.investors", offering=offering)
    intro = Message("Every undecided application for which no money has come is rejected.")
    return form.submit(
        lambda: acceptance.reject_unpaid(actor(), offering, form.reason.data),
        back,
        lambda count: Message("Applications rejected: %(count)s.", count=count),
    ) or form.show(Message("Reject unpaid applications"), intro=intro, back=back)
