"""The one list of bank lines, where like lines are explained together."""

from collections import defaultdict
from contextlib import suppress

import sqlalchemy as sa
from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy.orm import joinedload, selectinload

from webapp.actions.money import explaining
from webapp.actions.permits import Act
from webapp.messages import N_, Labelled, Message, Refused
from webapp.rules.money.explanation_options import Nature
from webapp.rules.money.proposals import Ground
from webapp.store.bank import BankAccount, BankLine, Explanation, LineState
from webapp.store.base import every
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money.accounts import accounts_of, all_accounts
from webapp.store.queries.money.proposals import proposals_for
from webapp.store.queries.money.waiting import IN_SUSPENSE, waiting_for
from webapp.store.registrations import Registration
from webapp.vietnamese.numbers import read_number
from webapp.vietnamese.text import clean, fold
from webapp.web.forms.form import press
from webapp.web.guards.access import SEE_THE_BOOKS, actor, allow
from webapp.web.rendering.pages import Listing, chosen, paginate, safe_next, search_text

bp = Blueprint("work_list", __name__)

# Only this many of the oldest waiting lines get proposals. The rest follow as these are explained.
_MOST_PROPOSED = 2000
_MOST_TOGETHER = 500
_PLAIN = {each.value: each for each in (Nature.OTHER, Nature.FEE, Nature.SUSPENSE)}


class Side(Labelled):
    IN = "in", N_("Money in")
    OUT = "out", N_("Money out")


def _found(accounts: list[BankAccount], state: LineState) -> sa.Select[BankLine]:
    asked = request.args.get("account", type=int)
    ids = [account.id for account in accounts if asked in (None, account.id)]
    query = sa.select(BankLine).where(BankLine.account_id.in_(ids), BankLine.state == state)
    if side := chosen(Side, "side"):
        query = query.where(BankLine.amount > 0 if side is Side.IN else BankLine.amount < 0)
    if "suspense" in request.args:
        query = query.where(IN_SUSPENSE)
    if text := search_text():
        alike = [
            column.icontains(each, autoescape=True)
            for column in (
                BankLine.memo,
                BankLine.reference,
                BankLine.party_name,
                BankLine.party_account,
            )
            for each in (text, fold(text))
        ]
        with suppress(ValueError):
            alike.append(sa.func.abs(BankLine.amount) == read_number(text))
        query = query.where(sa.or_(*alike))
    entries = selectinload(BankLine.explanations).joinedload(Explanation.entry)
    return query.options(
        joinedload(BankLine.account),
        entries.joinedload(LedgerEntry.registration).joinedload(Registration.party),
    )


@bp.get("/staff/bank-lines")
@bp.get("/staff/offerings/<row:offering>/statements", endpoint="of_offering")
@allow(*SEE_THE_BOOKS)
def lines(offering: Offering | None = None) -> str:
    agent_id, state = actor().agent_id, chosen(LineState) or LineState.WAITING
    accounts = accounts_of(offering, agent_id) if offering else all_accounts(agent_id)
    holding_up = waiting_for(offering).own if offering else []
    query, groups, like = _found(accounts, state), defaultdict(list), chosen(Ground, "like")
    if offering and "own" in request.args:
        query = _found(all_accounts(agent_id), state).where(
            BankLine.id.in_(holding_up[:_MOST_PROPOSED])
        )
    waiting = (
        every(query.order_by(BankLine.id).limit(_MOST_PROPOSED))
        if state is LineState.WAITING
        else []
    )
    proposals = proposals_for(waiting)
    for line in waiting:
        groups[proposals[line.id].ground].append(line)
    if like:
        listing = Listing(groups[like][:_MOST_TOGETHER], 1, has_next=False)
    else:
        listing = paginate(waiting or query.order_by(BankLine.id.desc()))
    return render_template(
        "money/work_list/lines.html",
        offering=offering,
        accounts=accounts,
        listing=listing,
        proposals=proposals,
        groups=[(ground, groups[ground]) for ground in Ground if groups[ground]],
        holding_up=0 if agent_id else len(holding_up),
        like=like,
        state=state,
        states=LineState,
        sides=Side,
        plain=_PLAIN,
    )


@bp.post("/staff/bank-lines")
@allow(Act.MATCH)
def explain_ticked() -> ResponseReturnValue:
    """Explain the ticked lines together, as proposed or all in one chosen way.

    Each ticked value is a line's id, a colon, and the token of what was proposed for it.
    """
    ticked = dict(value.partition(":")[::2] for value in request.form.getlist("lines"))
    numbers = [
        int(each) for each in ticked if each.isascii() and each.isdecimal() and len(each) < 10
    ]

    def explain() -> int:
        found = every(sa.select(BankLine).where(BankLine.id.in_(numbers)).order_by(BankLine.id))
        if nature := _PLAIN.get(request.form.get("how", "")):
            note = clean(request.form.get("note", ""))[:200]
            explaining.explain_all(actor(), _some(found), nature, note)
            return len(found)
        proposed = {line: seen for line in _some(found) if (seen := ticked.get(str(line.id)))}
        if not proposed:
            raise Refused(
                "Nothing is proposed for the ticked lines. Open each, or say what they all are."
            )
        explaining.confirm(actor(), proposed)
        return len(proposed)

    back = safe_next(url_for("work_list.lines"))
    return press(explain, back, lambda count: _done(count, len(numbers) - count))


def _done(count: int, left: int) -> Message:
    done = Message("Lines explained: %(count)s.", count=count)
    return (
        Message("%(done)s Left, for want of a proposal: %(left)s.", done=done, left=left)
        if left
        else done
    )


def _some(lines: list[BankLine]) -> list[BankLine]:
    if not lines:
        raise Refused("Choose at least one.")
    return lines
