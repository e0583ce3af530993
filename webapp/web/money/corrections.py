"""Showing, reversing and correcting one ledger entry."""

from typing import Any

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.money import corrections, explanations, ledger
from webapp.actions.permits import Act
from webapp.messages import N_, Message
from webapp.store.money import LedgerEntry
from webapp.store.queries.intake import search
from webapp.web.forms.fields import Moment, Money, ShortText
from webapp.web.forms.questions import ReasonForm, saved_or_asked
from webapp.web.guards.access import SEE_INVESTORS, actor, allow
from webapp.web.rendering.navigation import page_of

bp = Blueprint("corrections", __name__)


class CorrectionForm(ReasonForm):
    last = ("reason",)
    amount = Money(N_("The right amount"))
    investor = ShortText(
        N_("The right investor"), hint=N_("Their reference, investor code, ID number or name.")
    )
    at = Moment(
        N_("The right time"), hint=N_("Leave empty to keep the original time."), optional=True
    )

    def __init__(self, entry: LedgerEntry) -> None:
        super().__init__(
            amount=entry.amount, investor=entry.registration and entry.registration.reference
        )
        self.payer = search.the_one([entry.offering], self.investor.data, actor().agent_id)

    def faults(self) -> dict[str, Message]:
        return {} if self.payer else {"investor": Message("This fits no one investor.")}

    def note(self, field: Any) -> Message | str:
        return (
            self.payer.party.name if field is self.investor and self.payer else super().note(field)
        )


@bp.app_template_global()
def is_reversible(entry: LedgerEntry) -> bool:
    return corrections.why_irreversible(entry) is None


def _back_from(entry: LedgerEntry) -> str:
    if entry.registration and actor().reaches(entry.registration):
        return page_of(entry.registration)
    return url_for("ledger.entries", offering=entry.offering)


def _consequence(entry: LedgerEntry) -> Message:
    if ledger.is_frozen(entry):
        return Message(
            "This money has gone into deciding eligibility or the shares kept. That stands, and "
            "only the money is put right, once a second person has approved."
        )
    payer = entry.registration
    if (
        payer
        and entry.in_time
        and payer.eligible
        and not entry.offering.opened_at
        and payer.deposit_paid - entry.amount < payer.deposit_due
    ):
        return Message("Without this money, %(name)s is no longer eligible.", name=payer.party.name)
    return Message("The entry stays, and an opposite one is added.")


@bp.get("/staff/ledger/<row:entry>")
@allow(*SEE_INVESTORS)
def show(entry: LedgerEntry) -> str:
    shown_by = [each for each in explanations.of_entry(entry) if actor().reaches(each)]
    return render_template("money/ledger/entry.html", entry=entry, shown_by=shown_by)


@bp.route("/staff/ledger/<row:entry>/reverse", methods=["GET", "POST"])
@allow(Act.REVERSE)
def reverse(entry: LedgerEntry) -> ResponseReturnValue:
    form, back = ReasonForm(), _back_from(entry)
    title = Message("Reverse %(sum)s đồng: %(kind)s", sum=entry.amount, kind=entry.movement)
    return form.submit(
        lambda: corrections.reverse(actor(), entry, form.reason.data),
        back,
        lambda asked: saved_or_asked(asked) if asked else Message("The entry is reversed."),
    ) or form.show(title, intro=_consequence(entry), back=back)


@bp.route("/staff/ledger/<row:entry>/correct", methods=["GET", "POST"])
@allow(Act.CORRECT)
def correct(entry: LedgerEntry) -> ResponseReturnValue:
    form, back = CorrectionForm(entry), _back_from(entry)

    def post_correction() -> object:
        assert form.payer
        wanted = {"amount": form.amount.data, "payer_id": form.payer.id, "at": form.at.data}
        return corrections.correct(actor(), entry, form.reason.data, **wanted)

    title = Message("Correct %(sum)s đồng: %(kind)s", sum=entry.amount, kind=entry.movement)
    return form.submit(post_correction, back, saved_or_asked) or form.show(
        title, intro=_consequence(entry), back=back
    )


@bp.route("/staff/ledger/<row:entry>/let-stand", methods=["GET", "POST"])
@allow(Act.CORRECT)
def let_stand(entry: LedgerEntry) -> ResponseReturnValue:
    form, back = ReasonForm(), _back_from(entry)
    intro = Message(
        "No statement has shown these %(sum)s đồng. If they never came, whatever is paid out on "
        "them is lost.",
        sum=entry.amount,
    )
    return form.submit(
        lambda: corrections.ask_to_let_stand(actor(), entry, form.reason.data), back, saved_or_asked
    ) or form.show(
        Message("Paying out on a claim that the bank has not confirmed"), intro=intro, back=back
    )
