"""The council's queues of slips, and its rulings on them."""

import sqlalchemy as sa
from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy.orm import contains_eager

from webapp.actions.fingerprints import Item, items
from webapp.actions.permits import Act
from webapp.actions.session import rulings
from webapp.i18n import say
from webapp.messages import N_, Message
from webapp.rules.judging import Verdict, judge
from webapp.rules.keying import differences
from webapp.rules.miskeying import doubts, looks_miskeyed
from webapp.rules.record import Paper
from webapp.rules.roles import Role
from webapp.rules.slip_states import WITH_CLERKS, WITH_COUNCIL, SlipState
from webapp.store.base import every
from webapp.store.offerings import Offering
from webapp.store.queries.intake import search
from webapp.store.registrations import Registration
from webapp.store.slips import RulingKind, Slip, slips_in_play
from webapp.web.forms.editions import is_older_post
from webapp.web.forms.fields import Choice, Choices, Tick
from webapp.web.forms.questions import ReasonForm
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.pages import PAGE_SIZE, chosen, paginate, search_text

bp = Blueprint("rulings", __name__)


class RulingForm(ReasonForm):
    button = N_("Record the ruling")
    last = ("despite", "reason")
    kind = Choice(N_("Ruling"))
    despite = Tick(
        N_("The council knows that under the terms the price in words prevails"), optional=True
    )

    def __init__(self, slip: Slip) -> None:
        super().__init__()
        said = {RulingKind.REOPEN: Message("The bid is judged afresh")} if slip.is_online else {}
        self.kind.offer({kind: said.get(kind, kind) for kind in rulings.possible_rulings(slip)})
        is_against = slip.offering.terms.words_prevail and self.kind.data is RulingKind.FIGURES
        if is_older_post() or not is_against:
            del self.despite

    def faults(self) -> dict[str, Message]:
        against = Message(
            "This ruling goes against the terms. The minutes will give the words too."
        )
        return {} if self.given("despite", True) else {"despite": against}


class UpholdForm(ReasonForm):
    button = N_("Judge these slips by the rules")
    last = ("reason",)
    slips = Choices(N_("Slips"))


def _slips(offering: Offering) -> sa.Select[Slip]:
    with_names = contains_eager(Slip.registration).joinedload(Registration.party)
    return slips_in_play(offering).join(Registration).options(with_names).order_by(Slip.id)


def verdict_on(slip: Slip) -> Verdict | None:
    return slip.paper and judge(slip.terms, slip.registration.lots, slip.paper)


def _keys(slip: Slip) -> bool:
    """Tell whether this council member has keyed the slip, or as a clerk still might."""
    might = Role.CLERK in actor().roles and slip.state in WITH_CLERKS
    return might or any(entry.clerk_id == actor().staff_id for entry in slip.all_entries)


def _is_plain(slip: Slip) -> bool:
    """Tell whether a slip breaks a rule, and may be judged together with others."""
    if not (slip.paper and (verdict := verdict_on(slip)) and verdict.violations):
        return False
    return is_older_post() or not looks_miskeyed(slip.terms, slip.registration.lots, slip.paper)


@bp.get("/staff/offerings/<row:offering>/session/slips")
@allow(Role.COUNCIL)
def queue(offering: Offering) -> str:
    query = _slips(offering)
    if text := search_text():
        query = query.where(search.matching(offering, text))
    if state := chosen(SlipState):
        query = query.where(Slip.state == state)
    elif not text:
        query = query.where(Slip.state.in_(WITH_COUNCIL))
    return render_template(
        "session/rulings/queue.html",
        offering=offering,
        listing=paginate(query),
        states=[each for each in SlipState if each is not SlipState.VOID],
        by_the_rules=_by_the_rules,
    )


@bp.route("/staff/slips/<row:slip>", methods=["GET", "POST"])
@allow(Role.COUNCIL)
def rule(slip: Slip) -> ResponseReturnValue:
    form, back = RulingForm(slip), url_for("rulings.queue", offering=slip.offering)
    # The round changes whenever the slip is keyed afresh, and tells nothing of its prices.
    form.shows(
        lambda: items(
            Item(Message("State"), slip.state),
            Item(Message("what was keyed"), (slip.round, len(slip.rulings)), is_opaque=True),
        )
    )
    verdict, terms = verdict_on(slip), slip.terms
    entries = slip.entries if slip.state is SlipState.DISPUTED else []
    return form.submit(
        lambda: rulings.rule(actor(), slip, form.kind.data, form.reason.data),
        lambda _: url_for("rulings.rule", slip=slip) if slip.state in WITH_COUNCIL else back,
        Message("The ruling is recorded."),
    ) or form.show(
        Message("Slip %(serial)s", serial=slip.serial),
        template="session/rulings/slip.html",
        slip=slip,
        entries=entries,
        history=[] if _keys(slip) else slip.all_entries,
        doubts=[
            each
            for line in (slip.paper or Paper()).lines
            for each in doubts(terms, slip.registration.lots, line)
        ],
        differing=differences(entries[0].paper, entries[1].paper) if entries else [],
        verdict=verdict,
        prices="; ".join(say(price) for price, _ in verdict.bids) if verdict else "",
        forfeit=verdict and slip.offering.terms.deposit_for(verdict.forfeited_shares),
        offers_ruling=form.errors or (form.kind.choices and actor().may(Act.RULE, slip.offering)),
        back=back,
    )


@bp.route("/staff/offerings/<row:offering>/session/uphold", methods=["GET", "POST"])
@allow(Act.RULE)
def uphold(offering: Offering) -> ResponseReturnValue:
    """Judge many plain cases by the rules at once, each with its own ruling in the journal."""
    flagged = every(_slips(offering).where(Slip.state == SlipState.FLAGGED).limit(PAGE_SIZE))
    plain = {slip.id: slip for slip in flagged if _is_plain(slip)}
    form, back = UpholdForm(), url_for("rulings.queue", offering=offering)
    form.slips.offer({number: _described(slip) for number, slip in plain.items()})
    intro = Message(
        "Tick each slip that you have compared with its paper. Those that look miskeyed are not "
        "listed: rule on them one by one."
    )
    return form.submit(
        lambda: rulings.uphold_all(actor(), [plain[n] for n in form.slips.data], form.reason.data),
        back,
        Message("The ruling is recorded."),
    ) or form.show(Message("Judge several slips by the rules"), intro=intro, back=back)


def _described(slip: Slip) -> Message:
    verdict = verdict_on(slip)
    return Message(
        "Code %(code)s, slip %(serial)s, keyed as %(lines)s: %(violations)s. Forfeits %(sum)s "
        "đồng.",
        lines=[
            f"{say(line.price)} × {say(line.quantity)}" for line in (slip.paper or Paper()).lines
        ],
        sum=slip.offering.terms.deposit_for(verdict.forfeited_shares if verdict else 0),
        code=str(slip.registration.code),
        serial=slip.serial,
        violations=verdict and verdict.violations,
    )


def _by_the_rules(slip: Slip) -> object:
    if (verdict := verdict_on(slip)) is None:
        return None
    if slip.state is SlipState.FLAGGED and not verdict.violations:
        return Message("The words differ from the figures, and prevail")
    return verdict.violations or Message("Valid")
