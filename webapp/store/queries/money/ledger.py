"""Finding entries of the ledger."""

from contextlib import suppress

import sqlalchemy as sa

from webapp.messages import N_, Labelled
from webapp.rules.money.movements import RECEIPTS, TRANSFERS, Means, Movement
from webapp.store.bank import Explanation
from webapp.store.base import count, db, every, first
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.intake import search
from webapp.store.queries.money import claims
from webapp.store.registrations import Registration
from webapp.vietnamese.numbers import read_number


class Sort(Labelled):
    DEPOSITS = "deposits", N_("Deposit")
    PAYMENTS = "payments", N_("Payment for shares")
    REFUNDS = "refunds", N_("Refund")
    TRANSFERS = "transfers", N_("Agents and the owner")
    CLAIMS = "claims", N_("Not confirmed by the bank")
    CASH = "cash", N_("Cash")
    LATE = "late", N_("Too late to count")
    REVERSALS = "reversals", N_("Reversal")


_SORTS = {
    Sort.DEPOSITS: LedgerEntry.movement == Movement.DEPOSIT,
    Sort.PAYMENTS: LedgerEntry.movement == Movement.PAYMENT,
    Sort.REFUNDS: LedgerEntry.movement == Movement.REFUND,
    Sort.TRANSFERS: LedgerEntry.movement.in_(TRANSFERS),
    Sort.CLAIMS: claims.IS_CLAIM,
    Sort.CASH: LedgerEntry.means == Means.CASH,
    Sort.LATE: ~LedgerEntry.in_time & LedgerEntry.corrects.is_(None) & (LedgerEntry.amount > 0),
    Sort.REVERSALS: LedgerEntry.amount < 0,
}


def sought(
    offering: Offering, agent_id: int | None, sort: Sort | None, text: str
) -> list[sa.ColumnElement[bool]]:
    """Build the conditions for a search of the ledger.

    An agent's staff see its investors' entries, and the entries of its own account.
    """
    visible = sa.select(Registration.id).where(search.in_scope(offering, agent_id)).correlate(None)
    wanted = [LedgerEntry.offering_id == offering.id, *([_SORTS[sort]] if sort else [])]
    if agent_id:
        wanted.append((LedgerEntry.agent_id == agent_id) | LedgerEntry.registration_id.in_(visible))
    if text:
        alike = [
            LedgerEntry.registration_id.in_(visible.where(search.matching(offering, text))),
            LedgerEntry.note.icontains(text, autoescape=True),
        ]
        with suppress(ValueError):
            alike.append(sa.func.abs(LedgerEntry.amount) == read_number(text))
        wanted.append(sa.or_(*alike))
    return wanted


def just_reversed(registration: Registration) -> LedgerEntry | None:
    """Return the receipt that staff last reversed by hand, if it had come in time.

    Return None if any money has been received from the investor since.
    """
    entries = sa.select(LedgerEntry).filter_by(registration_id=registration.id)
    last = first(entries.order_by(LedgerEntry.id.desc()).where(LedgerEntry.movement.in_(RECEIPTS)))
    if not (last and last.reverses_id and last.counts) or registration.merged_into_id:
        return None
    by_the_bank = count(Explanation, Explanation.entry_id.in_([last.id, last.reverses_id]))
    return None if by_the_bank else db.session.get(LedgerEntry, last.reverses_id)


def transfers_to_owner(offering: Offering) -> list[LedgerEntry]:
    sent = LedgerEntry.of(offering).filter_by(registration_id=None, movement=Movement.TO_OWNER)
    return every(sent.where(claims.STANDS).order_by(LedgerEntry.id))
