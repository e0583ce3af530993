"""Many investors' money at once: out of one bank line, or on an agent's word."""

from flask import Blueprint, abort, request, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.money.matching import pay_many
from webapp.actions.permits import Act
from webapp.messages import N_, Labelled, Message, Refused
from webapp.store.bank import BankLine
from webapp.store.offerings import Offering
from webapp.store.queries.money.accounts import offerings_for
from webapp.store.queries.money.payment_lists import each_their_due, read_list
from webapp.web.forms.fields import Choice, Hidden, LongText, Select
from webapp.web.forms.form import Form
from webapp.web.forms.questions import offer_agents
from webapp.web.guards.access import actor, allow
from webapp.web.money.fields import LineTimeForm, bank_time_field, work_list_of

bp = Blueprint("payment_lists", __name__)


class Basis(Labelled):
    DUE = "due", N_("Each their due")
    LISTED = "list", N_("As in a list")


class Pasted(LongText):
    longest = 500_000

    def read(self, text: str) -> str:
        return super().read(text.replace("\t", " ; "))


class SumsForm(Form):
    button = N_("Record the money")
    agent_id = Select(N_("Whose investors"), optional=True)
    basis = Choice(N_("How much of each"), Basis, default=Basis.LISTED)
    listed = Pasted(
        N_("The list"),
        hint=N_(
            "Paste it from Excel. Each line starts with a code, reference or ID number, and ends "
            "with the amount."
        ),
        only="list",
    )

    def __init__(self, offering: Offering) -> None:
        super().__init__()
        self.offering = offering
        offer_agents(self, offering.agents)

    def answers(self) -> set[str]:
        return {self.basis.data}

    @property
    def desk(self) -> int | None:
        return actor().agent_id or self.given("agent_id")

    def sums(self) -> list[tuple[int, int]]:
        if self.basis.data is Basis.DUE:
            return each_their_due(self.offering, self.desk)
        return read_list(self.offering, self.desk, self.listed.data)


class OfLineForm(SumsForm, LineTimeForm):
    last = ("which", "at")
    sale = Hidden("", optional=True)


class OnWordForm(SumsForm):
    received_at = bank_time_field()


def _recorded(whole: int) -> Message:
    return Message("%(sum)s đồng is recorded.", sum=whole)


@bp.route("/staff/offerings/<row:offering>/payment-list", methods=["GET", "POST"])
@allow(Act.TAKE_MONEY)
def on_word(offering: Offering) -> ResponseReturnValue:
    form, back = OnWordForm(offering), url_for("books.overview", offering=offering)
    intro = Message(
        "For transfers that came into that desk's account. Each counts as a claim until a bank "
        "line confirms it."
    )
    return form.submit(
        lambda: pay_many(
            actor(), offering, form.sums(), agent_id=form.desk, at=form.received_at.data
        ),
        back,
        _recorded,
    ) or form.show(Message("Payments from a list"), intro=intro, back=back)


@bp.route("/staff/bank-lines/<row:line>/investors", methods=["GET", "POST"])
@allow(Act.MATCH)
def of_line(line: BankLine) -> ResponseReturnValue:
    offerings = sorted(
        offerings_for(line.account),
        key=lambda each: (bool(each.ended_at), each.id != line.loaded_for_id),
    )
    asked = request.values.get("sale", type=int)
    offering = next((each for each in offerings if asked in (None, each.id)), None) or abort(404)
    form, back = OfLineForm(offering), work_list_of(line)
    form.sale.data = str(offering.id)
    form.ask_time(line, offering)

    def record() -> int:
        sums = form.sums()
        if (
            form.basis.data is Basis.DUE
            and (due := sum(each for _, each in sums)) != line.unexplained
        ):
            raise Refused(
                "Together they owe %(sum)s đồng, but the line has %(most)s. Use a list.",
                field="basis",
                sum=due,
                most=line.unexplained,
            )
        return pay_many(actor(), offering, sums, line=line, at=form.time_of(line))

    return form.submit(record, back, _recorded) or form.show(
        Message("Many investors' money"),
        template="money/matching/many.html",
        line=line,
        offerings=offerings,
        chosen=offering,
        back=back,
    )
