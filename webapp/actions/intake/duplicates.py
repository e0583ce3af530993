"""Merging one person's two applications, with their money."""

from collections.abc import Sequence

from webapp.actions.acts import Actor, perform, require
from webapp.actions.intake.acceptance import end
from webapp.actions.intake.slips import check_replaceable
from webapp.actions.mail import tell
from webapp.actions.money import explanations, ledger
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules.money.movements import RECEIPTS
from webapp.store.base import every
from webapp.store.money import LedgerEntry
from webapp.store.queries.intake.duplicates import duplicates_of
from webapp.store.queries.money import claims
from webapp.store.registrations import Registration
from webapp.store.slips import live_slip


def merge(actor: Actor, kept: Registration, dropped: Registration, reason: str) -> None:
    """Merge the application `dropped` into `kept`, and move its money there.

    Each sum keeps its time, and the bank line that showed it.
    """
    with perform(Act.MERGE, actor, dropped, reason):
        require(Act.MERGE, actor, kept)
        if not kept.is_standing or dropped not in duplicates_of(kept):
            raise Refused("Only the same person's application can be merged into one that stands.")
        if live_slip(dropped):
            check_replaceable(dropped)
        if dropped.disqualified:
            raise Refused("Only the council can readmit an investor whom it has excluded.")
        receipts = LedgerEntry.of(kept.offering).filter_by(registration_id=dropped.id)
        moved = move_money(
            every(receipts.where(LedgerEntry.movement.in_(RECEIPTS), claims.STANDS)), kept, reason
        )
        dropped.merged_into_id, dropped.moved_ids = kept.id, moved
        end(dropped, reason)
        tell(dropped, Message("This application is merged into your other one, with its money."))


def move_money(entries: Sequence[LedgerEntry], to: Registration, reason: str) -> tuple[int, ...]:
    """Move ledger entries to another registration, and return the new entries' ids."""
    moved = []
    for entry in entries:
        if entry.registration and entry.registration.held < entry.amount:
            raise Refused("Some of this money has been refunded, or is in a refund batch.")
        there = ledger.again(entry)._replace(registration_id=to.id)
        moved.append(explanations.replace(entry, there, reason))
    return tuple(moved)
