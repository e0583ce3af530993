"""An agent declares the money that it has sent to the organiser."""

from functools import partial

from flask import Blueprint
from flask.typing import ResponseReturnValue

from webapp.actions.money import transfers
from webapp.actions.permits import Act
from webapp.messages import N_, Message
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money.balances import books_of
from webapp.web.forms.fields import Field, Money, ShortText
from webapp.web.forms.form import Form
from webapp.web.forms.questions import about_the_sum, with_a_reason
from webapp.web.guards.access import AGENT, actor, agent_of, allow
from webapp.web.money.fields import bank_time_field
from webapp.web.rendering.navigation import agents_page_of

bp = Blueprint("remittances", __name__)


class RemittanceForm(Form):
    button = N_("Declare the remittance")
    amount = Money(N_("Amount"))
    voucher = ShortText(N_("Number of the payment order"))
    received_at = bank_time_field()

    def __init__(self, expected: int) -> None:
        super().__init__(amount=expected or None)
        self.expected = expected

    def note(self, field: Field) -> Message | str:
        return about_the_sum(field, self.expected) if field is self.amount else field.remark()


@bp.route(f"/staff/offerings/<row:offering>/{AGENT}/remittance", methods=["GET", "POST"])
@allow(Act.REMIT)
def declare(offering: Offering, number: int) -> ResponseReturnValue:
    agent, back = agent_of(offering, number), agents_page_of(offering)
    form = RemittanceForm(sum(books_of(offering).of_desk(agent.id).to_remit))
    intro = Message(
        "Declare money that has been sent to %(account)s. It stays unconfirmed until the "
        "organiser's bank statement shows it.",
        account=[offering.bank_account, offering.bank_name, offering.account_holder],
    )
    return form.submit(
        lambda: transfers.declare_remittance(
            actor(), offering, agent.id, form.amount.data, form.voucher.data, form.received_at.data
        ),
        back,
        lambda entry: Message("%(sum)s đồng is declared, and awaits the bank.", sum=entry.amount),
    ) or form.show(Message("A remittance from %(name)s", name=agent.name), intro=intro, back=back)


@bp.route("/staff/ledger/<row:entry>/withdraw", methods=["GET", "POST"])
@allow(Act.UNDO_REMITTANCE)
def withdraw(entry: LedgerEntry) -> ResponseReturnValue:
    return with_a_reason(
        Message("Withdraw a declared remittance"),
        Message("The %(sum)s đồng count as being with the agent again.", sum=entry.amount),
        partial(transfers.withdraw_remittance, actor(), entry),
        agents_page_of(entry.offering),
    )
