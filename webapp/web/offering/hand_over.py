"""The shareholder list for the depository, and the buyers whom it could not register."""

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions import issuing
from webapp.actions.offering.hand_over import record_custody
from webapp.actions.permits import Act
from webapp.messages import N_, Caution, Message
from webapp.rules.duties import Duty
from webapp.rules.stages import Stage
from webapp.store.offerings import Offering
from webapp.store.queries.intake import search
from webapp.store.queries.offering import duties
from webapp.store.queries.offering.shareholders import buyers_without_custody
from webapp.store.registrations import Registration
from webapp.vietnamese.identifiers import is_securities_account
from webapp.web.forms.fields import Field, ShortText
from webapp.web.forms.form import Form
from webapp.web.guards.access import SEE_INVESTORS, actor, allow
from webapp.web.rendering.pages import paginate

bp = Blueprint("hand_over", __name__)

_DUTIES = (Duty.SEND_SHAREHOLDERS, Duty.HAND_OVER)


class CustodyForm(Form):
    securities_account = ShortText(N_("Custody account"))

    def note(self, field: Field) -> Message | str:
        is_unusual = field.data and not is_securities_account(field.data)
        return Message("Such accounts usually look like 001C123456.") if is_unusual else ""


@bp.get("/staff/offerings/<row:offering>/hand-over")
@allow(*SEE_INVESTORS)
def show(offering: Offering) -> str:
    own = search.in_scope(offering, actor().agent_id)
    tasks = [] if actor().agent_id else duties.tasks_of(offering)
    return render_template(
        "offering/hand_over/show.html",
        offering=offering,
        is_ready=offering.stage is Stage.CLOSED,
        listing=paginate(buyers_without_custody(offering).where(own)),
        tasks=[task for task in tasks if task.what in _DUTIES],
        by_hand=duties.MARKED_BY_HAND,
    )


@bp.route("/staff/investors/<row:registration>/custody", methods=["GET", "POST"])
@allow(Act.RECORD_CUSTODY)
def custody(registration: Registration) -> ResponseReturnValue:
    form = CustodyForm(obj=registration.party)
    form.edits(lambda: registration.party.particulars._asdict())
    back = url_for("hand_over.show", offering=registration.offering)
    intro = Message("Copy it from a paper that %(name)s has signed.", name=registration.party.name)
    return form.submit(
        lambda: record_custody(actor(), registration, form.securities_account.data),
        back,
        Caution("Saved. %(text)s", text=doubt)
        if (doubt := form.note(form.securities_account))
        else Message("Saved."),
        first=lambda: issuing.freeze_all(registration.offering),
    ) or form.show(Message("Record a custody account"), intro=intro, back=back)
