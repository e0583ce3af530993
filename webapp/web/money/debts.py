"""Closing a debt that will not be paid."""

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.money import debts
from webapp.actions.permits import Act
from webapp.messages import N_, Message
from webapp.rules.money.movements import Movement
from webapp.store.queries.money.balances import books_of
from webapp.store.registrations import Registration
from webapp.web.forms.fields import Choice
from webapp.web.forms.questions import ReasonForm, consequence_shown, saved_or_asked
from webapp.web.guards.access import actor, allow

bp = Blueprint("debts", __name__)


class WaiverForm(ReasonForm):
    last = ("reason",)
    how = Choice(N_("What becomes of the debt?"))

    def __init__(self) -> None:
        super().__init__()
        self.how.offer(
            {
                Movement.WRITE_OFF: Message("It is written off, and nobody collects it"),
                Movement.HANDED_OVER: Message("It is handed to the owner, who collects it"),
            }
        )


def consequence_of_waiving(debtor: Registration) -> Message:
    debt = debtor.owed or 0
    from_owner = min(debt, max(books_of(debtor.offering).owed_to_owner, 0))
    return Message(
        "The debt is %(sum)s đồng. The owner is then paid %(less)s đồng less, and the organiser "
        "bears %(rest)s đồng.",
        sum=debt,
        less=from_owner,
        rest=debt - from_owner,
    )


@bp.route("/staff/investors/<row:registration>/debt", methods=["GET", "POST"])
@allow(Act.WAIVE)
def waive(registration: Registration) -> ResponseReturnValue:
    form = WaiverForm().shows(lambda: consequence_shown(consequence_of_waiving(registration)))
    back = url_for("books.overview", offering=registration.offering)
    return form.submit(
        lambda: debts.ask_to_waive(actor(), registration, **form.values()), back, saved_or_asked
    ) or form.show(
        Message("The debt of %(name)s", name=registration.party.name),
        intro=consequence_of_waiving(registration),
        back=back,
    )
