"""Transfers between the organiser, its agents and the owner."""

from datetime import datetime

from webapp.actions import second_person
from webapp.actions.acts import Actor, agent_for, perform, require, time_received
from webapp.actions.money import explanations, ledger
from webapp.actions.money.books import AlreadyRecorded, check_amount
from webapp.actions.money.ledger import Posting
from webapp.actions.permits import IN_ESCROW, UNDER_REVIEW, Act
from webapp.messages import Refused
from webapp.rules.money.movements import Movement
from webapp.store.approvals import Approval, Matter
from webapp.store.bank import Explanation
from webapp.store.base import first
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money import claims
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.remittances import remittances_of, unconfirmed
from webapp.store.transactions import transaction


def same_transfer(
    offering: Offering, movement: Movement, amount: int, voucher: str
) -> LedgerEntry | None:
    """Find a recorded transfer with this voucher, or one of this sum that a bank line made."""
    by_line = claims.is_shown(LedgerEntry.id, Explanation.made_entry.is_(True)) & (
        LedgerEntry.amount == amount
    )
    query = (
        LedgerEntry.of(offering)
        .filter_by(registration_id=None, movement=movement)
        .where(claims.STANDS)
    )
    return first(query.where(by_line | (LedgerEntry.note == voucher) if voucher else by_line))


def transfer(
    actor: Actor,
    offering: Offering,
    movement: Movement,
    amount: int,
    agent_id: int | None = None,
    *,
    at: datetime | None = None,
    note: str = "",
    is_another: bool = False,
) -> LedgerEntry | Approval:
    """Record a transfer. If paying the owner takes two people, return the request for approval."""
    with transaction():
        require(Act.TRANSFER, actor, offering)
        if not is_another and (earlier := same_transfer(offering, movement, amount, note)):
            raise AlreadyRecorded(earlier)
        if movement is not Movement.TO_OWNER:
            with perform(Act.TRANSFER, actor, offering):
                return post_remittance(actor, offering, movement, amount, agent_id, at, note)
        if not offering.conditions.two_people:
            return pay_owner(actor, offering, amount, at, note)
        _check_owed(offering, amount)
        when = at and time_received(actor, offering, at).isoformat()
        return second_person.ask(
            actor, Matter.PAYOUT, offering, note, offering, amount=amount, at=when
        )


def declare_remittance(
    actor: Actor,
    offering: Offering,
    agent_id: int,
    amount: int,
    voucher: str,
    at: datetime | None = None,
) -> LedgerEntry:
    """Record an agent's word that it has sent money, which the organiser's bank line confirms."""
    with perform(Act.REMIT, actor, offering) as deed:
        if not offering.conditions.has_remittances:
            raise Refused("This sale's terms ask agents for no remittance.")
        own = (each.entry for each in remittances_of(offering) if each.entry.agent_id == agent_id)
        if earlier := next((each for each in own if each.note == voucher), None):
            raise Refused(
                "This voucher is already declared, for %(sum)s đồng.",
                field="voucher",
                sum=earlier.amount,
            )
        posted = post_remittance(
            actor, offering, Movement.FROM_AGENT, amount, agent_id, at, voucher
        )
        return deed.creates(posted)


def withdraw_remittance(actor: Actor, entry: LedgerEntry, reason: str) -> None:
    with perform(Act.UNDO_REMITTANCE, actor, entry, reason):
        if entry not in unconfirmed(entry.offering):
            raise Refused("Only a remittance that is not confirmed can be withdrawn.")
        explanations.release_all([each.id for each in explanations.of_entry(entry)])
        ledger.post(entry.offering, ledger.reversal(entry, reason))


def post_remittance(
    actor: Actor,
    offering: Offering,
    movement: Movement,
    amount: int,
    agent_id: int | None,
    at: datetime | None,
    note: str,
) -> LedgerEntry:
    """Post a transfer from an agent or to one, within the caller's act."""
    if (agent_id := agent_for(actor, offering, agent_id)) is None:
        raise Refused("Choose one of this offering's agents.", field="agent_id")
    if movement is Movement.TO_AGENT and offering.is_in_escrow:
        raise Refused(IN_ESCROW)
    sender = agent_id if movement is Movement.FROM_AGENT else None
    check_amount(amount, books_of(offering).cash_of(sender))
    when = time_received(actor, offering, at)
    return ledger.post(offering, Posting(movement, amount, when, agent_id=agent_id, note=note))


def pay_owner(
    actor: Actor, offering: Offering, amount: int, at: datetime | None, note: str
) -> LedgerEntry:
    with perform(Act.TRANSFER, actor, offering):
        _check_owed(offering, amount)
        when = time_received(actor, offering, at)
        return ledger.post(offering, Posting(Movement.TO_OWNER, amount, when, note=note))


def _check_owed(offering: Offering, amount: int) -> None:
    """Refuse to pay the owner more than is theirs, or more than the organiser has for them."""
    if offering.review_since:
        raise Refused(UNDER_REVIEW)
    if offering.is_in_escrow:
        raise Refused(IN_ESCROW)
    books = books_of(offering)
    if amount > (most := books.owed_to_owner) > 0:
        raise Refused("The owner is owed only %(sum)s đồng.", field="amount", sum=most)
    check_amount(amount, most)
    spare = max(books.spare_for_owner, 0)
    if amount > spare and (owed := books.balance.owed):
        raise Refused(
            "Only %(sum)s đồng is in the organiser's account for this, and investors still owe "
            "%(owed)s. A debt that will not be paid can be written off.",
            field="amount",
            sum=spare,
            owed=owed,
        )
    if amount > spare:
        raise Refused(
            "Only %(sum)s đồng is in the organiser's account for this: the rest is with agents, "
            "or is needed for refunds.",
            field="amount",
            sum=spare,
        )
    if (doubtful := claims.barred_sum(offering)) and amount > spare - doubtful:
        raise Refused(
            "Claims of %(sum)s đồng are overdue at the bank. Have them confirmed, or approved by "
            "a second person, first.",
            field="amount",
            sum=doubtful,
        )
    if (declared := sum(each.amount for each in unconfirmed(offering))) > spare - doubtful - amount:
        raise Refused(
            "Remittances of %(sum)s đồng are declared, but the bank has not shown them. Load the "
            "statement, or have a second person let them stand.",
            field="amount",
            sum=declared,
        )
