"""One bank line: whose money it is, what else it may be, and taking that back."""

from typing import Any

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.money import explaining, explanations, matching, undoing
from webapp.actions.permits import Act
from webapp.messages import N_, Caution, Message
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.proposals import Ground
from webapp.store.bank import BankLine, Explanation, LineState
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.intake import search
from webapp.store.queries.money.accounts import offerings_for
from webapp.store.queries.money.explanation_options import options_for
from webapp.store.queries.money.payers import suggestions
from webapp.store.queries.money.positions import sums_for
from webapp.store.queries.money.proposals import proposals_for
from webapp.web.forms.fields import Choice, Hidden, Money, ShortText, Tick
from webapp.web.forms.form import Form, press
from webapp.web.forms.questions import ReasonForm, saved_or_asked
from webapp.web.guards.access import SEE_THE_BOOKS, actor, allow
from webapp.web.money.fields import LineTimeForm, recorded, work_list_of
from webapp.web.rendering.pages import paginate, search_text

bp = Blueprint("matching", __name__)


class AssignForm(LineTimeForm):
    button = N_("Match")
    last = ("which", "at", "from_account", "is_another")
    investor = ShortText(
        N_("Investor"), hint=N_("Their reference, investor code, ID number or name.")
    )
    amount = Money(N_("Amount"), hint=N_("Enter less to split the transfer among investors."))
    from_account = ShortText(N_("Account that it came from"))
    is_another = Tick(
        N_("This is new money, not a transfer that is already recorded"), optional=True
    )

    def __init__(self, line: BankLine, ground: Ground, proposed: str) -> None:
        super().__init__(
            amount=line.unexplained,
            investor=request.args.get("investor", proposed)[:40],
            from_account=line.party_account,
        )
        self.payer = payer = search.the_one(
            _offerings_of(line), self.investor.data, actor().agent_id
        )
        self.claims = matching.open_claims(actor(), payer, line) if payer else []
        self.confirms = bool(self.claims) and not self.is_another.data
        self.ask_time(line, payer.offering if payer else None, may_be_known=self.confirms)
        if not (payer and payer.foreign) or self.confirms:
            del self.from_account
        if not (self.claims or (payer and matching.bounced_refund(payer, line))):
            del self.is_another
        # One transfer for several investors is split by what each of them owes.
        if ground in (Ground.SEVERAL, Ground.FOR_TWO) and not self.is_submitted() and payer:
            self.amount.data = min(sums_for(payer).unpaid or line.unexplained, line.unexplained)

    def faults(self) -> dict[str, Message]:
        return {} if self.payer else {"investor": Message("This fits no one investor.")}

    def note(self, field: Any) -> Message | str:
        if field is not self.investor or self.payer is None:
            return super().note(field)
        who = [self.payer.party.name, self.payer.offering.company]
        if self.claims:
            return Message(
                "%(name)s. Sums of %(sums)s đồng are already recorded. The amount below confirms "
                "them, or replaces a transfer if it differs.",
                name=who,
                sums=[each.amount for each in self.claims],
            )
        return Message(
            "%(name)s, who still owes %(sum)s đồng", name=who, sum=sums_for(self.payer).unpaid
        )

    def assign(self, line: BankLine) -> LedgerEntry:
        assert self.payer
        return matching.assign(
            actor(),
            line,
            self.payer,
            self.amount.data,
            self.time_of(line),
            from_account=self.given("from_account", ""),
            is_another=self.given("is_another", False),
        )


class ExplainForm(Form):
    button = N_("Confirm")
    way = Choice(N_("This line is"))
    amount = Money(
        N_("Amount"),
        hint=N_("Enter less to split the line. It is ignored if the choice above has a sum."),
    )
    remark = ShortText(N_("Note"), optional=True)
    q = Hidden("", optional=True)

    def __init__(self, line: BankLine) -> None:
        waiting = line.state is LineState.WAITING
        proposed = proposals_for([line])[line.id].option if waiting else None
        super().__init__(amount=line.unexplained, way=proposed, q=search_text())
        options = (
            options_for(line, self.q.data[:200], of_organiser=not actor().agent_id)
            if waiting
            else {}
        )
        if proposed and proposed.nature is not Nature.INVESTOR:
            options = {
                proposed: options.get(proposed, Message("%(text)s", text=proposed.nature))
            } | options
        self.way.offer(options)


def _offerings_of(line: BankLine) -> list[Offering]:
    """List the account's offerings: the one that the line was loaded for, then running ones."""
    return sorted(
        offerings_for(line.account),
        key=lambda each: (each.id != line.loaded_for_id, bool(each.ended_at)),
    )


def _confirmed(entry: LedgerEntry) -> Message:
    """Say whether a line has confirmed a claim, or replaced it with `entry` for another sum."""
    for explanation in explanations.of_entry(entry):
        if (claim := explanation.replaced) and claim.amount != entry.amount:
            said = Caution(
                "The bank's %(sum)s đồng replace the %(old)s đồng that were recorded.",
                sum=entry.amount,
                old=claim.amount,
            )
            if entry.registration and (unpaid := sums_for(entry.registration).unpaid):
                return Caution("%(done)s Still to pay: %(sum)s đồng.", done=said, sum=unpaid)
            return said
    return Message("The line confirms what was recorded, at %(sum)s đồng.", sum=entry.amount)


def _page_of(line: BankLine) -> str:
    return url_for("matching.show", line=line)


@bp.route("/staff/bank-lines/<row:line>", methods=["GET", "POST"])
@allow(*SEE_THE_BOOKS)
def show(line: BankLine) -> ResponseReturnValue:
    form, back = ExplainForm(line), work_list_of(line)
    return form.submit(
        lambda: explaining.explain(
            actor(), line, form.way.data, form.amount.data, form.remark.data
        ),
        lambda _: _page_of(line) if line.unexplained else back,
        Message("Saved."),
    ) or form.show(
        Message("Bank lines"),
        template="money/matching/show.html",
        line=line,
        listing=paginate(line.explanations),
        back=back,
    )


@bp.route("/staff/statement-rows/<row:line>", methods=["GET", "POST"])
@allow(Act.MATCH)
def match(line: BankLine) -> ResponseReturnValue:
    proposal, back = proposals_for([line])[line.id], work_list_of(line)
    form = AssignForm(line, proposal.ground, proposal.payer.reference if proposal.payer else "")
    return form.submit(
        lambda: form.assign(line),
        lambda _: url_for("matching.match", line=line) if line.unexplained else back,
        lambda entry: _confirmed(entry) if form.confirms else recorded(entry),
    ) or form.show(
        Message("Whose money is this?"),
        template="money/matching/match.html",
        line=line,
        ground=proposal.ground,
        to_pay=lambda payer: sums_for(payer).unpaid,
        suggestions=suggestions(line, actor().agent_id),
        back=back,
    )


@bp.route("/staff/statement-rows/<row:line>/set-aside", methods=["GET", "POST"])
@allow(Act.SET_ASIDE)
def set_aside(line: BankLine) -> ResponseReturnValue:
    form, back = ReasonForm(), work_list_of(line)
    intro = Message("For other business, which has nothing to do with any offering.")
    return form.submit(
        lambda: explaining.explain(
            actor(), line, ExplanationOption(Nature.OTHER), note=form.reason.data
        ),
        back,
        Message("Saved."),
    ) or form.show(Message("Set aside %(sum)s đồng", sum=line.unexplained), intro=intro, back=back)


@bp.post("/staff/statement-rows/<row:line>/requeue")
@allow(Act.REQUEUE)
def requeue(line: BankLine) -> ResponseReturnValue:
    return press(lambda: undoing.requeue(actor(), line), _page_of(line))


@bp.route("/staff/explanations/<row:explanation>/undo", methods=["GET", "POST"])
@allow(Act.REQUEUE)
def undo(explanation: Explanation) -> ResponseReturnValue:
    form, back = ReasonForm(), _page_of(explanation.line)
    intro = Message("The line goes back to the work list. The ledger stays as it is.")
    if explanation.made_entry:
        intro = Message(
            "The line goes back to the work list, and what it put in the ledger is reversed. An "
            "investor may lose their eligibility by that."
        )
    return form.submit(
        lambda: undoing.undo(actor(), explanation, form.reason.data), back, saved_or_asked
    ) or form.show(
        Message("Undo %(sum)s đồng: %(kind)s", sum=explanation.amount, kind=explanation.nature),
        intro=intro,
        back=back,
    )
