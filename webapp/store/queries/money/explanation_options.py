"""The ways in which a line can be explained, other than as an investor's new money."""

from collections.abc import Iterator

import sqlalchemy as sa

from webapp.messages import Message
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.movements import STOPPED, TRANSFERS, Means, Movement
from webapp.rules.money.payers import references_in
from webapp.rules.money.refund_lines import MOST_DEDUCTED
from webapp.store.bank import IS_LOADED, BankAccount, BankLine
from webapp.store.base import db, every
from webapp.store.money import LedgerEntry, Refund, RefundBatch
from webapp.store.queries.intake import search
from webapp.store.queries.money import claims
from webapp.store.queries.money.accounts import offerings_for
from webapp.store.queries.money.payers import named_in
from webapp.store.registrations import Registration

_SHOWN = 6  # the most options of each kind that are offered
PLAIN = (Nature.OTHER, Nature.FEE, Nature.SUSPENSE, Nature.CASH, Nature.REPEAT)


def may_return(amount: int) -> sa.ColumnElement[bool]:
    """Match the refunds whose return a credit of `amount` could be."""
    return Refund.amount.between(amount, amount + MOST_DEDUCTED)


def open_transfers(account: BankAccount) -> Iterator[tuple[ExplanationOption, int, LedgerEntry]]:
    """Yield each remittance or transfer to the owner that awaits a line on this account.

    Each comes as its option, what it adds to the account, and its ledger entry.
    """
    query = sa.select(LedgerEntry, claims.change_at(account.agent_id)).where(
        LedgerEntry.offering_id.in_([each.id for each in offerings_for(account)]),
        LedgerEntry.registration_id.is_(None),
        LedgerEntry.movement.in_(TRANSFERS),
        claims.awaits_line(account.agent_id),
    )
    for entry, change in db.session.execute(query.order_by(LedgerEntry.id)):
        nature = Nature.OWNER if entry.movement is Movement.TO_OWNER else Nature.REMITTANCE
        yield ExplanationOption(nature, entry.offering_id, entry.id), change, entry


def options_for(
    line: BankLine, sought: str = "", *, of_organiser: bool
) -> dict[ExplanationOption, Message]:
    """Map each way of explaining the line to its label.

    `sought` narrows the refunds, cash and credits to one investor's.
    """
    found = dict(_refunds(line, sought))
    found |= _recorded_transfers(line)
    found |= _credits_undone(line, sought) if line.amount < 0 else _cash(line, sought)
    found |= _new_transfers(line) if of_organiser else ()
    earns_fees = any(each.tariff for each in offerings_for(line.account))
    plain = [*PLAIN, *[Nature.SALE_FEE] * earns_fees]
    return found | {ExplanationOption(nature): Message("%(text)s", text=nature) for nature in plain}


Options = Iterator[tuple[ExplanationOption, Message]]


def _said(nature: Nature, what: object, amount: int) -> Message:
    return Message("%(nature)s: %(what)s, %(sum)s đồng", nature=nature, what=what, sum=amount)


def _recorded_transfers(line: BankLine) -> Options:
    for option, change, entry in open_transfers(line.account):
        if change * line.amount > 0 and abs(change) <= line.unexplained:
            what = [
                entry.offering.company,
                *filter(None, [entry.agent and entry.agent.name]),
                entry.when,
            ]
            yield option, _said(option.nature, what, abs(change))


def _new_transfers(line: BankLine) -> Options:
    holder = line.account.agent_id
    for offering in offerings_for(line.account)[:_SHOWN]:
        for agent in (each for each in offering.agents if holder in (None, each.id)):
            said = Message(
                "A remittance that is not yet recorded: %(what)s",
                what=[offering.company, agent.name],
            )
            yield ExplanationOption(Nature.REMITTANCE, offering.id, agent_id=agent.id), said
        may_be_owners = offering.is_published and not offering.conditions.two_people
        if line.amount < 0 and not holder and may_be_owners:
            said = Message(
                "A transfer to the owner that is not yet recorded: %(what)s", what=offering.company
            )
            yield ExplanationOption(Nature.OWNER, offering.id), said


def _of_investor(line: BankLine, sought: str) -> sa.ColumnElement[bool]:
    offerings = offerings_for(line.account)
    here = Registration.offering_id.in_([each.id for each in offerings])
    return (
        here & sa.or_(sa.false(), *(search.matching(each, sought) for each in offerings))
        if sought
        else here
    )


def _refunds(line: BankLine, sought: str) -> Options:
    rest, own = line.unexplained, RefundBatch.agent_id == line.account.agent_id
    nature = Nature.RETURNED if line.amount > 0 else Nature.REFUND
    offerings = offerings_for(line.account)
    if nature is Nature.REFUND:
        here = RefundBatch.offering_id.in_([each.id for each in offerings])
        for batch in every(sa.select(RefundBatch).where(here, own, ~claims.BATCH_IS_DEBITED)):
            if 0 < batch.standing <= rest or batch.amount == rest:
                what = [
                    batch.offering.company,
                    Message("Refund batch %(number)s", number=batch.number),
                ]
                yield (
                    ExplanationOption(nature, batch.offering_id, batch_id=batch.id),
                    _said(nature, what, rest if batch.amount == rest else batch.standing),
                )
    fits = may_return(rest) if nature is Nature.RETURNED else Refund.amount <= rest
    query = (
        sa.select(Refund).join(RefundBatch, Refund.batch).join(Registration, Refund.registration)
    )
    query = query.where(own, fits, ~claims.explains_refund(nature), _of_investor(line, sought))
    named = [payer.id for payer in named_in([line.facts], offerings).get(line.id, ())]
    likeliest = (
        Refund.registration_id.not_in(named),
        sa.func.abs(Refund.amount - rest),
        Refund.state.in_(STOPPED),
    )
    for refund in every(query.order_by(*likeliest, Refund.id).limit(_SHOWN)):
        in_batch = Message("Refund batch %(number)s", number=refund.batch.number)
        what = [refund.name, refund.bank_account, in_batch, refund.state]
        yield (
            ExplanationOption(nature, refund.offering_id, refund_id=refund.id),
            _said(nature, what, refund.amount),
        )


def _cash(line: BankLine, sought: str) -> Options:
    query = (
        sa.select(LedgerEntry)
        .join(Registration)
        .where(
            claims.UNCONFIRMED,
            LedgerEntry.means == Means.CASH,
            LedgerEntry.agent_id == line.account.agent_id,
            LedgerEntry.amount <= line.unexplained,
            _of_investor(line, sought),
        )
    )
    for entry in every(query.order_by(LedgerEntry.amount.desc(), LedgerEntry.id).limit(_SHOWN)):
        what = [entry.registration and entry.registration.party.name, entry.when]
        yield (
            ExplanationOption(Nature.CASH, entry.offering_id, entry.id),
            _said(Nature.CASH, what, entry.amount),
        )


def _credits_undone(line: BankLine, sought: str) -> Options:
    query = sa.select(BankLine).where(
        BankLine.account_id == line.account_id,
        BankLine.amount == -line.amount,
        BankLine.day <= line.day,
        IS_LOADED,
        ~claims.IS_PAIRED,
        BankLine.memo.icontains(sought, autoescape=True),
    )
    codes = references_in(line.memo)
    is_theirs = sa.or_(sa.false(), *map(BankLine.memo.contains, codes))
    query = query.order_by(sa.case((is_theirs, 0), else_=1), BankLine.id.desc()).limit(_SHOWN)
    for credit in [] if line.explained else every(query):
        what = list(filter(None, [credit.day, credit.clock, credit.reference, credit.memo]))
        is_booked = any(each.entry_id for each in credit.explanations)
        for nature in [Nature.REVERSAL] if is_booked else [Nature.REVERSAL, Nature.SENT_BACK]:
            yield (
                ExplanationOption(nature, line_id=credit.id),
                _said(nature, what, credit.amount),
            )
