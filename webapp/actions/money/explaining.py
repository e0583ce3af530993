"""Explaining a bank line as anything but an investor's new money, and booking certain lines."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import NamedTuple

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform, require
from webapp.actions.fingerprints import Changed
from webapp.actions.mail import tell, tell_all
from webapp.actions.money import explanations, ledger, refund_states
from webapp.actions.money.books import MONEY_RECORDED, check_amount
from webapp.actions.money.explanations import Part
from webapp.actions.money.ledger import Posting
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules.money.explanation_options import SET_ASIDE, ExplanationOption, Nature
from webapp.rules.money.movements import Means, Movement, RefundState
from webapp.rules.money.pairing import StatementLine
from webapp.rules.money.proposals import Proposal
from webapp.spool import Spool
from webapp.store.bank import IS_LOADED, BankAccount, BankLine, LineState
from webapp.store.base import count, db, every
from webapp.store.money import LedgerEntry, Refund, RefundBatch
from webapp.store.offerings import Offering
from webapp.store.queries.money import claims
from webapp.store.queries.money.proposals import proposals_for
from webapp.store.transactions import transaction
from webapp.vietnamese.dates import in_vietnam

_REVERSED = Message("The bank has taken back a transfer from you. See what is still to pay.")


def explain(
    actor: Actor,
    line: BankLine,
    option: ExplanationOption,
    amount: int | None = None,
    note: str = "",
) -> None:
    """Explain a waiting bank line as `option`, and post any ledger entries that follow.

    `amount` explains only part of the line, unless the option fixes its own sum.
    """
    offering = db.session.get(Offering, option.offering_id) if option.offering_id else None
    with perform(
        Act.SET_ASIDE if option.nature in SET_ASIDE else Act.MATCH, actor, offering or line, note
    ):
        require(Act.MATCH, actor, line)
        if line.state is not LineState.WAITING:
            raise Refused("This row is no longer waiting: %(state)s.", state=line.state)
        whole = option.nature is Nature.REPEAT or amount is None
        check_amount(amount := line.unexplained if whole else amount or 0, line.unexplained)
        if option.nature is Nature.REPEAT and line.explained:
            raise Refused("Only a whole line can be a copy. Undo its other parts first.")
        part = Part(
            line.id, line.agent_id, option.nature, amount, option.offering_id or None, note=note
        )
        if option.line_id:
            _undo_credit(actor, line, db.session.get_one(BankLine, option.line_id), part)
        elif option.entry_id:
            explanations.write(
                [_confirming(db.session.get_one(LedgerEntry, option.entry_id), part)]
            )
        elif option.nature is Nature.RETURNED:
            explanations.write(
                [_returning(db.session.get_one(Refund, option.refund_id), line, part)]
            )
        elif offering and option.nature is Nature.REFUND:
            _debit_refunds(
                offering, line.agent_id, [(line.facts, each) for each in _refunds_of(option, line)]
            )
        elif offering:
            require(Act.TRANSFER, actor, offering)
            explanations.write([_transferring(offering, option, line, part)])
        else:
            explanations.write([part])


def explain_all(actor: Actor, lines: Sequence[BankLine], nature: Nature, note: str) -> None:
    """Explain several lines with a nature that links them to nothing, such as other business."""
    with perform(Act.SET_ASIDE, actor, reason=note):
        for line in lines:
            require(Act.SET_ASIDE, actor, line)
        explanations.write(
            [Part(line.id, line.agent_id, nature, line.unexplained, note=note) for line in lines]
        )


def confirm(actor: Actor, chosen: dict[BankLine, str]) -> None:
    """Do what is proposed for each line, which must still be what the person was shown."""
    with transaction():
        proposed, by_account = (
            proposals_for(list(chosen)),
            defaultdict[BankAccount, Bookings](Bookings),
        )
        for line, seen in chosen.items():
            require(Act.MATCH, actor, line)
            if line.state is not LineState.WAITING or proposed[line.id].token != seen:
                raise Changed
            by_account[line.account].add(line.facts, proposed[line.id])
        for account, bookings in by_account.items():
            bookings.carry_out(actor, Act.MATCH, account)


class _Credit(NamedTuple):
    line_id: int
    amount: int
    entry_id: int  # of the claim that it confirms, or else 0
    payer_id: int
    at: datetime | None  # of new money


@dataclass
class _InBulk:
    credits: Spool[_Credit] = field(default_factory=Spool)
    debits: list[tuple[StatementLine, int]] = field(
        default_factory=list
    )  # each with its refund's id


class Bookings:
    """Proposals to carry out. The two kinds that come by the thousand are written in bulk."""

    def __init__(self) -> None:
        self._by_offering = defaultdict[int, _InBulk](_InBulk)
        self._singly: list[tuple[int, ExplanationOption]] = []

    def __len__(self) -> int:
        in_bulk = (len(each.credits) + len(each.debits) for each in self._by_offering.values())
        return sum(in_bulk) + len(self._singly)

    def add(self, line: StatementLine, proposal: Proposal) -> None:
        _, option, payer, at = proposal
        if option is None:
            raise Changed
        if option.nature is Nature.INVESTOR and payer:
            credit = _Credit(line.id, line.amount, option.entry_id, payer.id, at)
            self._by_offering[option.offering_id].credits.append(credit)
        elif option.nature is Nature.REFUND and option.refund_id:
            self._by_offering[option.offering_id].debits.append((line, option.refund_id))
        else:
            self._singly.append((line.id, option))

    def carry_out(
        self, actor: Actor, act: Act, account: BankAccount, *, marked: Container[int] = ()
    ) -> None:
        """Carry out the collected proposals. Call this inside a transaction.

        `marked` holds the ids of lines that the same transaction stored as already explained.
        """
        agent_id = account.agent_id
        for offering_id, found in self._by_offering.items():
            offering = db.session.get_one(Offering, offering_id)
            with perform(act, actor, offering):
                explanations.write(_credit_investors(offering, agent_id, found.credits), marked)
                _debit_refunds(offering, agent_id, found.debits)
        for line_id, option in self._singly:
            explain(actor, db.session.get_one(BankLine, line_id), option)


def _credit_investors(
    offering: Offering, agent_id: int | None, credits: Spool[_Credit]
) -> Spool[Part]:
    postings = Spool(
        ledger.incoming(offering, each.payer_id, each.amount, each.at)._replace(
            agent_id=agent_id, means=Means.TRANSFER
        )
        for each in credits
        if each.at
    )
    made, here = iter(ledger.post_many(offering, postings)), offering.id
    tell_all(offering, MONEY_RECORDED, {each.payer_id for each in credits if each.at})
    parts = Spool[Part]()
    for each in credits:
        entry = each.entry_id or next(made), not each.entry_id
        parts.append(Part(each.line_id, agent_id, Nature.INVESTOR, each.amount, here, *entry))
    return parts


def _at(line: StatementLine | BankLine) -> datetime:
    return in_vietnam(line.day, line.clock or time.min)


def _confirming(entry: LedgerEntry, part: Part) -> Part:
    is_shown = any(each.agent_id == part.agent_id for each in explanations.of_entry(entry))
    if is_shown or (entry.amount > 0 and not entry.stands):
        raise Changed
    return part._replace(amount=abs(entry.amount), entry_id=entry.id)


def _transferring(
    offering: Offering, option: ExplanationOption, line: BankLine, part: Part
) -> Part:
    """Post the transfer that a bank line shows, and return `part` linked to the new entry.

    The bank has moved the money already, so the limits on typing a transfer do not apply.
    """
    if option.nature is Nature.OWNER and offering.conditions.two_people:
        raise Refused("Paying the owner takes two people. Record the transfer under “Money” first.")
    to_organiser = (line.amount > 0) == (line.agent_id is None)
    movement = Movement.FROM_AGENT if to_organiser else Movement.TO_AGENT
    movement = Movement.TO_OWNER if option.nature is Nature.OWNER else movement
    posting = Posting(
        movement,
        part.amount,
        _at(line),
        agent_id=option.agent_id or None,
        means=Means.TRANSFER,
        note=part.note,
    )
    return part._replace(entry_id=ledger.post(offering, posting).id, made_entry=True)


def _refunds_of(option: ExplanationOption, line: BankLine) -> list[int]:
    if not option.batch_id:
        return [option.refund_id]
    query = (
        sa.select(Refund.id)
        .filter_by(batch_id=option.batch_id)
        .where(~claims.explains_refund(Nature.REFUND))
    )
    batch = db.session.get_one(RefundBatch, option.batch_id)
    # The bank's file had every transfer, or all but the cancelled. It refused the returned at once.
    if line.unexplained < batch.amount:
        query = query.where(Refund.state != RefundState.CANCELLED)
    if line.unexplained < batch.standing + batch.returned:
        query = query.where(Refund.state != RefundState.RETURNED)
    return every(query)


def _debit_refunds(
    offering: Offering, agent_id: int | None, debits: Sequence[tuple[StatementLine, int]]
) -> None:
    """Mark refunds as paid, and explain each bank line as the debit of its refund."""
    here = offering.id
    paid = refund_states.mark_refunds_paid(
        offering, {refund_id: _at(line) for line, refund_id in debits}
    )
    explanations.write(
        [
            Part(
                line.id,
                agent_id,
                Nature.REFUND,
                paid[number].amount,
                here,
                paid[number].entry_id,
                paid[number].is_new,
                refund_id=number,
            )
            for line, number in debits
        ]
    )


def _returning(refund: Refund, line: BankLine, part: Part) -> Part:
    """Mark a refund as returned, and return `part` linked to the entry that reverses it.

    The whole refund is owed again, although the banks may have kept a fee.
    """
    if part.amount > refund.amount:
        raise Refused("Enter a number from 1 to %(most)s.", field="amount", most=refund.amount)
    is_new = refund.state is not RefundState.RETURNED
    if is_new:
        refund_states.take_back(refund, part.note, _at(line), was_debited=True)
    else:
        refund_states.mark_refunds_paid(
            refund.offering, {refund.id: _at(line)}, only_to_return=True
        )
    assert refund.entry and refund.entry.reversal
    if explanations.of_entry(refund.entry.reversal):
        raise Refused("This transfer is already marked as returned.")
    return part._replace(entry_id=refund.entry.reversal.id, made_entry=is_new, refund_id=refund.id)


def _undo_credit(actor: Actor, debit: BankLine, credit: BankLine, part: Part) -> None:
    """Explain a debit as taking back a whole credit, and reverse the credit's ledger entries.

    The debit is either the bank's reversal, or money that staff sent back to its sender.
    """
    booked = [each for each in credit.explanations if each.entry]
    is_free = count(BankLine, BankLine.id == credit.id, IS_LOADED, ~claims.IS_PAIRED)
    if debit.explained or not is_free:
        raise Changed
    if any(
        each.nature is not Nature.INVESTOR or part.nature is Nature.SENT_BACK for each in booked
    ):
        raise Refused("That credit is in the books as something else. Undo that first.")
    part = part._replace(other_line_id=credit.id)
    for each in booked:
        entry = each.entry
        assert entry and entry.registration
        with perform(Act.MATCH, actor, entry):
            taken_back = ledger.reversal(entry, part.note, _at(debit))
            (number,) = ledger.post_correction(entry.offering, [taken_back])
            explanations.write(
                [
                    part._replace(
                        amount=each.amount,
                        offering_id=each.offering_id,
                        entry_id=number,
                        made_entry=True,
                    )
                ]
            )
            tell(entry.registration, _REVERSED)
    explanations.release_all([each.id for each in credit.explanations if not each.entry])
    if rest := credit.unexplained:
        explanations.write(
            [
                part._replace(amount=rest),
                part._replace(line_id=credit.id, amount=rest, other_line_id=debit.id),
            ]
        )
