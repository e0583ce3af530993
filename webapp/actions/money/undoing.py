"""Taking back a line's explanation, with its effect on the ledger, and unloading a statement."""

from collections.abc import Sequence

import sqlalchemy as sa

from webapp.actions import second_person
from webapp.actions.acts import Actor, perform, require
from webapp.actions.money import explanations, ledger, refund_states
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.rules.money.explanation_options import Nature
from webapp.store import journal
from webapp.store.approvals import Approval, Matter
from webapp.store.bank import BankLine, Explanation, LineState, Statement
from webapp.store.base import db, every
from webapp.store.bulk import batches, update_many
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money.accounts import statements_of
from webapp.store.transactions import transaction


def undo(
    actor: Actor, explanation: Explanation, reason: str, *, approved: bool = False
) -> Approval | None:
    """Undo a bank line's explanation, with its effect on the ledger.

    If a second person must approve first, only make that request and return it.
    """
    with transaction():
        require(Act.REQUEUE, actor, explanation.line)
        if explanation.is_undone:
            raise Refused("This has been undone already.")
        together = _with_partners([explanation])
        if not approved and any(map(_moves_frozen_money, together)):
            return second_person.ask(actor, Matter.UNDOING, explanation, reason)
        _undo_all(actor, Act.REQUEUE, together, reason)
        return None


def requeue(actor: Actor, line: BankLine) -> None:
    """Return to the work list the parts of a line that were set aside or put in suspense."""
    with perform(Act.REQUEUE, actor, line):
        explanations.release_all(
            [each.id for each in line.explanations if not (each.entry_id or each.other_line_id)]
        )


def own_lines(statement: Statement) -> list[int]:
    """Return the ids of the lines that only this statement shows, except those from format 1."""
    others = {
        number
        for each in statements_of(statement.account)
        if each is not statement
        for number in each.line_ids
    }
    inherited = set(
        every(sa.select(BankLine.id).filter_by(account_id=statement.account_id, is_inherited=True))
    )
    return [
        number for number in statement.line_ids if number not in others and number not in inherited
    ]


def explanations_of(line_ids: list[int]) -> list[Explanation]:
    live = sa.select(Explanation).filter_by(is_undone=False)
    return [
        each
        for batch in batches(line_ids)
        for each in every(live.where(Explanation.line_id.in_(batch)))
    ]


def unload(
    actor: Actor, statement: Statement, reason: str, *, approved: bool = False
) -> Approval | None:
    with transaction():
        require(Act.UNLOAD, actor, statement)
        if statement.unloaded_at:
            raise Refused("This has been undone already.")
        lines = own_lines(statement)
        found = _with_partners(explanations_of(lines))
        if not approved and any(map(_moves_frozen_money, found)):
            return second_person.ask(actor, Matter.UNLOADING, statement, reason)
        _undo_all(actor, Act.UNLOAD, found, reason)
        with perform(Act.UNLOAD, actor, statement, reason):
            update_many(BankLine, lines, lambda row: {"state": LineState.UNLOADED})
            statement.unloaded_at = journal.now()
        return None


def _with_partners(found: Sequence[Explanation]) -> list[Explanation]:
    """Add the explanations that must be undone together with these, and sort them latest first.

    A reversal and the credit that it reverses are always undone together.
    """
    lines = list({each.line_id for each in found})
    pairs = {each.line_id for each in found if each.other_line_id}
    live = sa.select(Explanation).filter_by(is_undone=False)
    partners = [
        each
        for batch in batches(lines)
        for each in every(live.where(Explanation.other_line_id.in_(batch)))
    ]
    siblings = [each for each in explanations_of(list(pairs)) if each.other_line_id]
    return sorted({*found, *partners, *siblings}, key=lambda each: -each.id)


def _moves_frozen_money(explanation: Explanation) -> bool:
    entry = explanation.entry
    if not (explanation.made_entry and entry):
        return False
    return ledger.is_frozen(entry) or bool(
        explanation.replaced and ledger.is_frozen(explanation.replaced)
    )


def _undo_all(actor: Actor, act: Act, found: Sequence[Explanation], reason: str) -> None:
    for offering_id in dict.fromkeys(each.offering_id for each in found):
        offering = db.session.get(Offering, offering_id) if offering_id else None
        own = [each for each in found if each.offering_id == offering_id]
        with perform(act, actor, offering, reason):
            plain = [each for each in own if each.nature is Nature.INVESTOR or not each.made_entry]
            for explanation in (
                each for each in own if each.made_entry and each.nature is not Nature.INVESTOR
            ):
                _unpost(explanation, reason)
            postings = [posting for each in plain for posting in _reversing_postings(each, reason)]
            explanations.release_all([each.id for each in own])
            if offering:
                ledger.post_correction(offering, postings)


def _reversing_postings(explanation: Explanation, reason: str) -> list[ledger.Posting]:
    """Build the postings that reverse an explanation's entry and restore any claim it replaced."""
    entry, claim = explanation.entry, explanation.replaced
    if not (entry and explanation.made_entry):
        return []
    return [ledger.reversal(entry, reason), *([ledger.again(claim)] if claim else [])]


def _unpost(explanation: Explanation, reason: str) -> None:
    entry, refund = explanation.entry, explanation.refund
    assert entry
    if refund and explanation.nature is Nature.RETURNED:
        refund_states.undo_return(refund)
    elif refund:
        refund_states.unpay(refund, reason)
    elif entry.reverses_id:
        explanations.restore(db.session.get_one(LedgerEntry, entry.reverses_id))
    else:
        for other_side in explanations.of_entry(entry):
            if other_side is not explanation:  # it is still the bank's word on the other account
                other_side.made_entry = True
                return
        ledger.post_correction(entry.offering, [ledger.reversal(entry, reason)])
    db.session.flush()
