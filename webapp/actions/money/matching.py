"""Matching a bank line, or part of one, to the investors whose money it is."""

from collections.abc import Sequence
from datetime import datetime

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform, time_received
from webapp.actions.mail import tell, tell_all
from webapp.actions.money import explanations, ledger
from webapp.actions.money.books import (
    MONEY_RECORDED,
    check_amount,
    check_source,
    note_late_entry,
    of_the_person,
)
from webapp.actions.money.explanations import Part
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.rules.money.arrivals import bank_time, may_be_for
from webapp.rules.money.explanation_options import Nature
from webapp.rules.money.movements import Means
from webapp.store.bank import BankLine, LineState
from webapp.store.base import db, every, first
from webapp.store.bulk import batches
from webapp.store.money import LedgerEntry, Refund
from webapp.store.offerings import Offering
from webapp.store.queries.money import claims
from webapp.store.queries.money.accounts import offerings_for
from webapp.store.queries.money.explanation_options import may_return
from webapp.store.registrations import Registration
from webapp.vietnamese.dates import day_of


def open_claims(actor: Actor, registration: Registration, line: BankLine) -> list[LedgerEntry]:
    """List the investor's unconfirmed entries that this bank line may confirm.

    A payment does not replace a deposit of another sum. Cash of the same sum is included, since it
    may have been banked with the investor's memo.
    """
    same_kind = LedgerEntry.movement.in_(may_be_for(registration.offering, line.facts))
    same_sum = LedgerEntry.amount == line.unexplained
    same_till = LedgerEntry.agent_id.is_not_distinct_from(line.agent_id)
    fits = sa.case((claims.NOT_CASH, same_kind | same_sum), else_=same_sum & same_till)
    found = every(of_the_person(registration).where(claims.UNCONFIRMED, fits))
    found.sort(key=lambda each: each.means is Means.CASH)
    return [each for each in found if actor.reaches(each.registration)]


def bounced_refund(registration: Registration, line: BankLine) -> Refund | None:
    """Find a refund to this investor that the bank line may be bringing back."""
    theirs = sa.select(Refund).filter_by(registration_id=registration.id)
    return first(
        theirs.where(may_return(line.unexplained), ~claims.explains_refund(Nature.RETURNED))
    )


def assign(
    actor: Actor,
    line: BankLine,
    registration: Registration,
    amount: int,
    at: datetime | None = None,
    *,
    from_account: str = "",
    is_another: bool = False,
) -> LedgerEntry:
    """Book all or part of a bank line to an investor.

    The money settles their open claims first, unless `is_another` says that it is other money. `at`
    is the time that counts, where the line leaves that open.
    """
    with perform(Act.MATCH, actor, registration):
        check_assignable(actor, line, registration.offering)
        check_amount(amount, line.unexplained)
        typed = [] if is_another else open_claims(actor, registration, line)
        if not (is_another or typed) and bounced_refund(registration, line):
            raise Refused(
                "This may be their refund coming back: explain it under “Something else”. Go on "
                "only if it is new money.",
                field="is_another",
            )
        parts = _settle_claims(line, typed, amount, at)
        if rest := amount - sum(part.amount for part in parts):
            check_source(registration, Means.TRANSFER, from_account)
            posting = ledger.receipt(
                registration, rest, _time_of(actor, line, registration.offering, at)
            )
            posting = posting._replace(agent_id=line.agent_id, means=Means.TRANSFER)
            (number,) = ledger.post_correction(registration.offering, [posting])
            parts.append(_part(line, registration.offering_id, rest, number, made=True))
            tell(registration, MONEY_RECORDED)
        explanations.write(parts)
        return db.session.get_one(LedgerEntry, parts[-1].entry_id)


def check_assignable(actor: Actor, line: BankLine, offering: Offering) -> None:
    if line.state is not LineState.WAITING:
        raise Refused("This row is no longer waiting: %(state)s.", state=line.state)
    if line.amount < 0 or not actor.reaches(line):
        raise Refused("Only money that came into your own account can be an investor's.")
    if offering not in offerings_for(line.account):
        raise Refused("This investor does not pay into this account.", field="investor")


def _part(line: BankLine, offering_id: int, amount: int, entry_id: int, *, made: bool) -> Part:
    return Part(line.id, line.agent_id, Nature.INVESTOR, amount, offering_id, entry_id, made)


def _settle_claims(
    line: BankLine, typed: list[LedgerEntry], amount: int, at: datetime | None
) -> list[Part]:
    """Spend `amount` on confirming typed claims, and return the explanations to store.

    A claim that differs from the line is posted again, with the bank's sum and account.
    """
    equal = [each for each in typed if each.amount == amount][:1]
    if equal and equal[0].means is Means.CASH:
        banked = _part(line, equal[0].offering_id, amount, equal[0].id, made=False)
        return [banked._replace(nature=Nature.CASH)]
    typed = equal or [each for each in typed if each.means is not Means.CASH]
    parts = []
    for claim in typed:
        share = amount if claim is typed[-1] else min(claim.amount, amount)
        if (share, line.agent_id) == (claim.amount, claim.agent_id) and at is None:
            parts.append(_part(line, claim.offering_id, share, claim.id, made=False))
        else:
            actual = ledger.again(claim)._replace(
                amount=share, agent_id=line.agent_id, means=Means.TRANSFER
            )
            actual = ledger.retimed(claim.offering, actual, at) if at else actual
            _, number = ledger.post_correction(claim.offering, [ledger.reversal(claim, ""), actual])
            parts.append(
                _part(line, claim.offering_id, share, number, made=True)._replace(
                    replaced_id=claim.id
                )
            )
        if not (amount := amount - share):
            break
    return parts


def _time_of(actor: Actor, line: BankLine, offering: Offering, stated: datetime | None) -> datetime:
    if known := bank_time(offering, line.facts, line.loaded_at):
        return known
    if stated is None or day_of(stated) not in (line.day, line.other_day):
        raise Refused("Ask the bank for the time on %(day)s.", field="at", day=line.day)
    return time_received(actor, offering, stated, "at")


def pay_many(
    actor: Actor,
    offering: Offering,
    sums: Sequence[tuple[int, int]],
    *,
    line: BankLine | None = None,
    agent_id: int | None = None,
    at: datetime | None = None,
) -> int:
    """Record money for many registrations at once, and return the total.

    `sums` pairs registration ids with amounts. The money comes out of `line`, or without one is
    recorded as claims on an agent's word.
    """
    with perform(Act.MATCH if line else Act.TAKE_MONEY, actor, offering):
        if not sums:
            raise Refused("Nobody owes anything here.", field="listed")
        whole = sum(amount for _, amount in sums)
        if line is None:
            at, agent_id = time_received(actor, offering, at), actor.agent_id or agent_id
            note_late_entry(actor, offering, offering, at)
        else:
            check_assignable(actor, line, offering)
            at, agent_id = _time_of(actor, line, offering, at), line.agent_id
            if whole > line.unexplained:
                raise Refused(
                    "These add up to %(sum)s đồng, but the line has only %(most)s.",
                    field="listed",
                    sum=whole,
                    most=line.unexplained,
                )
        typed = _claims_by_sum(offering, [number for number, _ in sums])
        if line is None and (twice := sum(each in typed for each in sums)):
            raise Refused(
                "Investors for whom the same sum is already recorded: %(count)s. Take them off "
                "the list.",
                field="listed",
                count=twice,
            )
        new = [each for each in sums if each not in typed]
        postings = [
            ledger.incoming(offering, *each, at)._replace(agent_id=agent_id, means=Means.TRANSFER)
            for each in new
        ]
        made = zip(ledger.post_many(offering, postings), new, strict=True)
        if line:
            parts = [
                _part(line, offering.id, amount, number, made=True) for number, (_, amount) in made
            ]
            for each in filter(typed.__contains__, sums):
                parts += _settle_claims(line, [typed[each]], each[1], None)
            explanations.write(parts)
        tell_all(offering, MONEY_RECORDED, [number for number, _ in new])
        return whole


def _claims_by_sum(
    offering: Offering, registration_ids: list[int]
) -> dict[tuple[int | None, int], LedgerEntry]:
    """Return these registrations' open claims, keyed by registration id and amount.

    Only claims of the kind now being collected are included, since a deposit is not the same money
    as a payment of equal size.
    """
    movement = ledger.incoming(offering, 0, 0, offering.now()).movement
    query = sa.select(LedgerEntry).where(LedgerEntry.movement == movement, claims.IS_CLAIM)
    found = (
        each
        for batch in batches(registration_ids)
        for each in every(query.where(LedgerEntry.registration_id.in_(batch)))
    )
    return {(each.registration_id, each.amount): each for each in found}
