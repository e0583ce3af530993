"""Vetting: dossiers are submitted, supplemented and judged, and the approved are published."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, ClassVar

from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import get_locale

from webapp.actions.acts import require
from webapp.actions.intake import vetting
from webapp.actions.permits import Act
from webapp.documents.intake.vetting import vetting_letter
from webapp.documents.outlined import as_pdf
from webapp.messages import N_, Message, Refused
from webapp.rules.particulars import Credential
from webapp.rules.roles import Role
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.offerings import Offering
from webapp.store.queries.offering.appointments import attendance_of
from webapp.store.registrations import Registration, count_registrations
from webapp.store.vetting import Dossier, DossierState
from webapp.web.forms.fields import Choice, Choices, Hidden, LongText, Moment
from webapp.web.forms.form import Form
from webapp.web.forms.limits import public_form
from webapp.web.forms.questions import (
    UPLOAD_MEGABYTES,
    files_field,
    received_at_field,
    with_a_reason,
)
from webapp.web.forms.submissions import submission_key
from webapp.web.guards import identity
from webapp.web.guards.access import actor, allow, public
from webapp.web.intake.investor_keys import replace_key
from webapp.web.intake.particulars import IdentityForm, consent_field
from webapp.web.jobs import send
from webapp.web.printing import send_issued
from webapp.web.rendering.navigation import Button
from webapp.web.rendering.pages import chosen, download, paginate
from webapp.web.rendering.responses import takes_uploads

bp = Blueprint("vetting", __name__)
READERS = (Role.VETTING, Role.ORGANISER, Role.AUDITOR)


class DossierForm(IdentityForm):
    button = N_("Submit the dossier")
    sections: ClassVar = {"kind": N_("Investor"), "address": N_("Contact"), "files": N_("Dossier")}
    files = files_field()
    received_at = received_at_field()
    consent = consent_field()

    def submit_for(self, offering: Offering, key: str, language: str) -> Dossier:
        who, files, at = self.particulars(), self.files.data, self.given("received_at")
        return vetting.submit(actor(), offering, who, files, key, language=language, received_at=at)


class SupplementForm(Form):
    button = N_("Add to the dossier")
    files = files_field()
    received_at = received_at_field()


@bp.route("/offerings/<row:offering>/dossier", methods=["GET", "POST"])
@public
@public_form
@takes_uploads(UPLOAD_MEGABYTES)
def submit(offering: Offering) -> ResponseReturnValue:
    deadline = offering.timetable.get(Step.DOSSIERS_CLOSE) or abort(404)
    if request.method == "GET":
        if offering.now() > deadline:
            raise Refused("The deadline passed at %(deadline)s.", deadline=deadline)
        require(Act.SUBMIT_DOSSIER, actor(), offering)
    form, key = DossierForm(), identity.key_from(submission_key())
    del form.received_at
    if response := form.submit(
        lambda: form.submit_for(offering, key, str(get_locale())),
        lambda dossier: url_for("vetting.status", dossier=dossier),
        Message("Your dossier has been received. Write down your reference and key."),
    ):
        identity.hold_key(key)
        return response
    intro = Message(
        "Attach these by %(at)s, with any other paper that the regulation asks for: %(papers)s.",
        at=deadline,
        papers=list(Credential),
    )
    back = url_for("public.offering", offering=offering)
    return form.show(Message("Vetting dossier"), intro=intro, back=back)


@bp.route("/staff/offerings/<row:offering>/dossiers/new", methods=["GET", "POST"])
@allow(Act.SUBMIT_DOSSIER)
@takes_uploads(UPLOAD_MEGABYTES)
def enter(offering: Offering) -> ResponseReturnValue:
    form, key = DossierForm(), identity.key_from(submission_key())
    form.files.optional = True
    return form.submit(
        lambda: form.submit_for(offering, key, "vi"),
        lambda dossier: url_for("vetting.dossier", dossier=dossier),
        identity.new_key_message(key),
    ) or form.show(Message("Enter a dossier"), back=url_for("vetting.dossiers", offering=offering))


@bp.get("/dossiers/<row:dossier>")
@allow(Role.INVESTOR)
def status(dossier: Dossier) -> str:
    return render_template(
        "intake/vetting/status.html",
        dossier=dossier,
        key=identity.key_of(dossier),
        advice=_advice(dossier),
        next_steps=_next_steps(dossier),
    )


def _has_registered(dossier: Dossier) -> bool:
    same_person = Registration.party.has(id_key=dossier.party.id_key)
    is_approved = dossier.state is DossierState.APPROVED
    return (
        is_approved
        and count_registrations(dossier.offering, Registration.is_standing, same_person) > 0
    )


def _advice(dossier: Dossier) -> list[Message]:
    dates = dossier.offering.timetable
    if dossier.state is DossierState.REFUSED:
        return [Message("Your dossier was not approved, so you cannot register.")]
    if _has_registered(dossier):
        return [Message("You have registered. Follow your application on its own page.")]
    if dossier.offering.stage is not Stage.ANNOUNCED:
        return [
            Message(
                "Registration is over. If you registered, follow your application on its own page."
            )
        ]
    if dossier.state is DossierState.APPROVED:
        register = Message(
            "Register with this dossier's reference, from %(opens)s to %(closes)s.",
            opens=dates[Step.REGISTRATION_OPENS],
            closes=dates[Step.REGISTRATION_CLOSES],
        )
        return [register, Message("The application gets a reference and a key of its own.")]
    if dossier.state is DossierState.SUPPLEMENT:
        due = dossier.deadline
        return [Message("Please supplement your dossier by %(due)s.", due=due)]
    at = dates[Step.APPROVED_LIST]
    return [Message("Wait for the vetting council's decision, which is due by %(at)s.", at=at)]


def _next_steps(dossier: Dossier) -> Iterator[Button]:
    offering, state = dossier.offering, dossier.state
    if state in vetting.UNDECIDED and offering.now() <= dossier.deadline:
        style = "primary" if state is DossierState.SUPPLEMENT else ""
        yield Button(Message("Add to the dossier"), "vetting.add", style, dossier=dossier)
    if state is DossierState.APPROVED and offering.is_registering and not _has_registered(dossier):
        label, endpoint = Message("Register"), "registrations.register"
        yield Button(label, endpoint, "primary", offering=offering, dossier=dossier.id)
    if state is DossierState.APPROVED and offering.is_past(Step.REGISTRATION_OPENS):
        yield Button(Message("Look up your application"), "investor_status.look_up")


def _supplement(dossier: Dossier, form: SupplementForm, back: str) -> ResponseReturnValue:
    return form.submit(
        lambda: vetting.supplement(actor(), dossier, form.files.data, form.given("received_at")),
        back,
        Message("Saved."),
    ) or form.show(Message("Add to the dossier"), back=back)


@bp.route("/dossiers/<row:dossier>/add", methods=["GET", "POST"])
@allow(Act.SUPPLEMENT)
@public_form
@takes_uploads(UPLOAD_MEGABYTES)
def add(dossier: Dossier) -> ResponseReturnValue:
    form = SupplementForm()
    del form.received_at
    return _supplement(dossier, form, url_for("vetting.status", dossier=dossier))


@bp.route("/staff/dossiers/<row:dossier>/add", methods=["GET", "POST"])
@allow(Act.SUPPLEMENT)
@takes_uploads(UPLOAD_MEGABYTES)
def add_from_paper(dossier: Dossier) -> ResponseReturnValue:
    form = SupplementForm()
    form.files.optional = True
    return _supplement(dossier, form, url_for("vetting.dossier", dossier=dossier))


@bp.get("/staff/dossiers/<row:dossier>/files/<int:number>", endpoint="staff_file")
@bp.get("/dossiers/<row:dossier>/files/<int:number>")
@allow(Role.INVESTOR, Role.VETTING, Role.AUDITOR)
def file(dossier: Dossier, number: int) -> ResponseReturnValue:
    found = next((each for each in dossier.files if each.id == number), None) or abort(404)
    return download(found.name, found.media_type, found.content)


@bp.get("/staff/dossiers/<row:dossier>/letter.pdf", endpoint="staff_letter")
@bp.get("/dossiers/<row:dossier>/letter.pdf")
@allow(Role.INVESTOR, Role.VETTING, Role.AUDITOR)
def letter(dossier: Dossier) -> ResponseReturnValue:
    if dossier.state is DossierState.SUBMITTED:
        abort(404)
    issued = latest_paper(dossier.offering, PaperKind.VETTING_LETTER, dossier.id)
    return send_issued(issued, "") if issued else send(as_pdf(vetting_letter(dossier)))


class ChecklistForm(Form):
    added = ("listed",)
    listed = Hidden("", default="y", optional=True)
    seen = Choices(N_("Papers in the dossier"), optional=True)

    def __init__(self, dossier: Dossier, **known: Any) -> None:
        super().__init__(seen=dossier.papers_seen, **known)
        self.seen.offer({paper: paper for paper in dossier.checklist})
        self.dossier = dossier

    def before(self, act: Callable[[], None]) -> Callable[[], None]:
        """Wrap `act` so that the checklist's ticks are recorded first.

        A post that was shown no checklist leaves the ticks alone.
        """

        def both() -> None:
            if "listed" not in self.lacking:
                vetting.check_papers(actor(), self.dossier, self.seen.data)
            act()

        return both


class DecisionForm(ChecklistForm):
    button = N_("Record the decision")
    state = Choice(N_("Decision"), (DossierState.APPROVED, DossierState.REFUSED))
    reasons = LongText(N_("Reasons"), hint=N_("A refusal must give its reasons."), optional=True)


class AskForSupplementForm(ChecklistForm):
    button = N_("Request a supplement")
    wanted = LongText(N_("What is missing"))
    due = Moment(N_("Deadline"))


@bp.get("/staff/offerings/<row:offering>/dossiers")
@allow(*READERS)
def dossiers(offering: Offering) -> str:
    query = Dossier.of(offering).order_by(Dossier.id)
    nothing = Message(
        "No dossier has been submitted yet. Investors submit theirs on the offering's public page."
    )
    if state := chosen(DossierState):
        nothing = Message("No dossier is in this state.")
        query = query.filter_by(state=state)
    return render_template(
        "intake/vetting/dossiers.html",
        offering=offering,
        listing=paginate(query),
        states=DossierState,
        minutes=latest_paper(offering, PaperKind.VETTING_MINUTES),
        nothing=nothing,
    )


@bp.get("/staff/dossiers/<row:dossier>")
@allow(*READERS)
def dossier(dossier: Dossier) -> str:
    return render_template(
        "intake/vetting/dossier.html", dossier=dossier, undecided=dossier.state in vetting.UNDECIDED
    )


@bp.route("/staff/dossiers/<row:dossier>/decide", methods=["GET", "POST"])
@allow(Act.VET)
def decide(dossier: Dossier) -> ResponseReturnValue:
    form, back = DecisionForm(dossier), url_for("vetting.dossier", dossier=dossier)
    approved = form.state.data is DossierState.APPROVED
    return form.submit(
        form.before(
            lambda: vetting.decide(actor(), dossier, approved=approved, reasons=form.reasons.data)
        ),
        back,
        Message("The decision is recorded. Print the notice letter."),
    ) or form.show(Message("Decide on the dossier of %(name)s", name=dossier.party.name), back=back)


@bp.route("/staff/dossiers/<row:dossier>/reconsider", methods=["GET", "POST"])
@allow(Act.RECONSIDER)
def reconsider(dossier: Dossier) -> ResponseReturnValue:
    return with_a_reason(
        Message("Reconsider the decision"),
        Message(
            "Until it is decided again, this investor cannot register. A published list must be "
            "published again."
        ),
        partial(vetting.reconsider, actor(), dossier),
        url_for("vetting.dossier", dossier=dossier),
    )


@bp.route("/staff/dossiers/<row:dossier>/supplement", methods=["GET", "POST"])
@allow(Act.VET)
def ask_for_supplement(dossier: Dossier) -> ResponseReturnValue:
    form = AskForSupplementForm(dossier, due=vetting.usual_supplement_deadline(dossier.offering))
    back = url_for("vetting.dossier", dossier=dossier)
    return form.submit(
        form.before(
            lambda: vetting.ask_for_supplement(actor(), dossier, form.wanted.data, form.due.data)
        ),
        back,
        Message("Saved."),
    ) or form.show(Message("Request a supplement"), back=back)


@bp.route("/staff/dossiers/<row:dossier>/key", methods=["GET", "POST"])
@allow(Act.RENEW_DOSSIER_KEY)
def renew_key(dossier: Dossier) -> ResponseReturnValue:
    return replace_key(dossier, url_for("vetting.dossier", dossier=dossier))


class ListForm(Form):
    button = N_("Publish the list and issue the minutes")
    added = ("members",)
    members = LongText(
        N_("The vetting council's members"),
        hint=N_("One a line, the chair first: the name, a comma, and the position."),
    )


@bp.route("/staff/offerings/<row:offering>/approved-list", methods=["GET", "POST"])
@allow(Act.PUBLISH_APPROVED)
def publish(offering: Offering) -> ResponseReturnValue:
    form = ListForm(members=attendance_of(offering, Role.VETTING))
    back = url_for("vetting.dossiers", offering=offering)
    return form.submit(
        lambda: vetting.publish_approved(actor(), offering, form.members.data),
        back,
        Message("The approved list is on the offering's public page."),
    ) or form.show(Message("Publish the approved list"), back=back)
