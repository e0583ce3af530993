"""Storing and undoing explanations of bank lines. Each function runs inside its caller's act."""

from collections import Counter
from collections.abc import Container, Sequence
from typing import NamedTuple

import sqlalchemy as sa

from webapp.actions.money import ledger
from webapp.actions.money.paid_orders import accept_paid_orders
from webapp.messages import Refused
from webapp.rules.money.explanation_options import SET_ASIDE, Nature
from webapp.spool import Spool
from webapp.store.bank import BankLine, Explanation, LineState
from webapp.store.base import db, every
from webapp.store.bulk import insert_many, update_many
from webapp.store.digests import Values
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering


class Part(NamedTuple):
    """The values of an `Explanation` that is not stored yet."""

    line_id: int
    agent_id: int | None
    nature: Nature
    amount: int
    offering_id: int | None = None
    entry_id: int | None = None
    made_entry: bool = False
    replaced_id: int | None = None
    refund_id: int | None = None
    other_line_id: int | None = None
    note: str = ""


def write(parts: Sequence[Part] | Spool[Part], marked: Container[int] = ()) -> None:
    """Store explanations, and update each line's explained sum and state.

    The lines in `marked` are not updated: the same transaction stored them as explained.
    """
    sums, natures = Counter[int](), dict[int, Nature]()
    credited = set[int | None]()  # the offerings whose investors' money these lines show
    for part in parts:
        if part.nature is Nature.INVESTOR:
            credited.add(part.offering_id)
        if part.line_id not in marked:
            sums[part.line_id] += part.amount
            natures[part.line_id] = part.nature

    def explained(row: Values) -> Values:
        done, rest = row["explained"] + sums[row["id"]], abs(row["amount"]) - row["explained"]
        if sums[row["id"]] > rest or row["state"] is not LineState.WAITING:
            raise Refused("Only %(sum)s đồng of this line is left to explain.", sum=rest)
        whole = LineState.SET_ASIDE if natures[row["id"]] in SET_ASIDE else LineState.MATCHED
        return {
            "explained": done,
            "state": whole if done == abs(row["amount"]) else LineState.WAITING,
        }

    update_many(BankLine, list(sums), explained)
    insert_many(Explanation, (part._asdict() for part in parts))
    for number in filter(None, credited):
        accept_paid_orders(db.session.get_one(Offering, number))


def of_entry(entry: LedgerEntry) -> list[Explanation]:
    return every(sa.select(Explanation).filter_by(entry_id=entry.id, is_undone=False))


def release_all(ids: Sequence[int]) -> None:
    """Undo these explanations, and return their lines to the work list to be explained by hand."""
    sums = Counter[int]()

    def undone(row: Values) -> Values:
        sums[row["line_id"]] += row["amount"]
        return {"is_undone": True}

    update_many(Explanation, ids, undone)
    waiting = {"state": LineState.WAITING, "is_disputed": True}
    update_many(
        BankLine,
        list(sums),
        lambda row: {"explained": row["explained"] - sums[row["id"]], **waiting},
    )


def restore(entry: LedgerEntry) -> int:
    """Post a reversed entry again, link its bank lines to the new entry, and return its id."""
    return _post_and_relink(entry, [ledger.again(entry)])


def replace(entry: LedgerEntry, right: ledger.Posting, reason: str) -> int:
    """Reverse an entry, post `right` in its place for its bank lines, and return the new id."""
    return _post_and_relink(entry, [ledger.reversal(entry, reason), right])


def _post_and_relink(entry: LedgerEntry, postings: list[ledger.Posting]) -> int:
    """Write the postings, point the entry's explanations at the last one, and return its id."""
    number = ledger.post_correction(entry.offering, postings)[-1]
    for explanation in of_entry(entry):
        explanation.entry_id = number
    return number
