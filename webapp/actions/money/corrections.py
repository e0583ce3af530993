"""Reversing or correcting a ledger entry, at any stage. What the entry has decided stands."""

from datetime import datetime

from webapp.actions import second_person
from webapp.actions.acts import Actor, perform, require, time_received
from webapp.actions.money import explanations, ledger
from webapp.actions.money.books import check_amount, note_late_entry
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules.money.movements import RECEIPTS, TRANSFERS, WAIVERS
from webapp.rules.terms import MAX_AMOUNT
from webapp.store.approvals import Approval, Matter
from webapp.store.base import count, db
from webapp.store.money import LedgerEntry
from webapp.store.queries.money import claims
from webapp.store.queries.money.remittances import unconfirmed
from webapp.store.registrations import Registration
from webapp.store.transactions import transaction


def why_irreversible(entry: LedgerEntry) -> Message | None:
    if not entry.stands:
        return Message("This entry is a reversal, or has been reversed.")
    if entry.movement not in (*RECEIPTS, *TRANSFERS, *WAIVERS):
        return Message("Only money received and transfers can be reversed.")
    waived = entry.registration and entry.registration.waived
    if entry.movement in WAIVERS and (waived or 0) < entry.amount:
        return Message("Some of this debt has since been made good.")
    return None


def reverse(
    actor: Actor, entry: LedgerEntry, reason: str, *, approved: bool = False
) -> Approval | None:
    """Reverse an entry, and return the bank lines that showed it to the work list.

    If a second person must approve first, only make that request and return it.
    """
    act = Act.REVERSE_TRANSFER if entry.movement in TRANSFERS else Act.REVERSE
    with transaction():
        _check(act, actor, entry)
        payer = entry.registration
        if not approved and (ledger.is_frozen(entry) or (payer and payer.held < entry.amount)):
            return second_person.ask(actor, Matter.CORRECTION, entry, reason, entry.offering)
        with perform(act, actor, entry, reason):
            shown = explanations.of_entry(entry)
            restored = [ledger.again(each.replaced) for each in shown if each.replaced]
            explanations.release_all([each.id for each in shown])
            ledger.post_correction(entry.offering, [ledger.reversal(entry, reason), *restored])
        return None


def correct(
    actor: Actor,
    entry: LedgerEntry,
    reason: str,
    *,
    amount: int,
    payer_id: int,
    at: datetime | None = None,
    approved: bool = False,
) -> Approval | None:
    """Replace a receipt with one of another sum, payer or time. The time stays if `at` is None.

    Once the session has opened a second person must approve, and that request is returned.
    """
    with transaction():
        _check(Act.CORRECT, actor, entry)
        offering, payer = entry.offering, db.session.get_one(Registration, payer_id)
        require(Act.CORRECT, actor, payer)
        check_amount(amount, MAX_AMOUNT)
        if entry.movement not in RECEIPTS or payer.offering is not offering:
            raise Refused("Only money received can be corrected, and only within its offering.")
        if (amount, payer, at or entry.at) == (entry.amount, entry.registration, entry.at):
            raise Refused("Nothing has been changed.")
        if amount != entry.amount and explanations.of_entry(entry):
            raise Refused(
                "The bank has shown this sum. To split it, reverse the entry.", field="amount"
            )
        right = ledger.again(entry)._replace(amount=amount, registration_id=payer.id)
        right = ledger.retimed(offering, right, time_received(actor, offering, at)) if at else right
        if offering.opened_at and not approved:
            values = {"amount": amount, "payer_id": payer.id, "at": at and at.isoformat()}
            return second_person.ask(actor, Matter.CORRECTION, entry, reason, offering, **values)
        with perform(Act.CORRECT, actor, entry, reason):
            explanations.replace(entry, right, reason)
            if at:
                note_late_entry(actor, payer, offering, at, reason)
        return None


def ask_to_let_stand(actor: Actor, claim: LedgerEntry, reason: str) -> Approval:
    """Ask a second person to approve a claim that no statement has shown.

    Once it is approved, the claim no longer holds up paying its investor or the owner.
    """
    with transaction():
        require(Act.CORRECT, actor, claim)
        is_on_trust = count(LedgerEntry, LedgerEntry.id == claim.id, claims.IS_ON_TRUST)
        if not (is_on_trust or claim in unconfirmed(claim.offering)):
            raise Refused("This entry is not an open claim.")
        return second_person.ask(actor, Matter.CLAIM, claim, reason, claim.offering)


def _check(act: Act, actor: Actor, entry: LedgerEntry) -> None:
    require(act, actor, entry)
    if fault := why_irreversible(entry):
        raise Refused(fault)
