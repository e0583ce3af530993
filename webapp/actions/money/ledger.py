"""Posting to the ledger: the only way that money moves."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime
from itertools import chain
from typing import NamedTuple

from webapp.actions.mail import note_money_moved
from webapp.actions.money.top_ups import follow_deposits
from webapp.rules.money.arrivals import arrival, can_count
from webapp.rules.money.movements import RECEIPTS, WAIVERS, Account, Means, Movement
from webapp.rules.stages import Stage
from webapp.spool import Spool
from webapp.store.base import db
from webapp.store.bulk import insert_many, update_many
from webapp.store.digests import Values
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.results import drop_draft_result

_COUNTED_IN = {Movement.DEPOSIT: "deposit_paid", Movement.PAYMENT: "paid"}
_ALWAYS_KEPT = ("held", *_COUNTED_IN.values())
_SELDOM_KEPT = ("corrected", "owed", "waived")  # these totals are stored as NULL when they are 0


class Posting(NamedTuple):
    movement: Movement
    amount: int
    at: datetime
    registration_id: int | None = None
    agent_id: int | None = None
    in_time: bool = True
    means: Means | None = None
    corrects: bool | None = None
    reverses_id: int | None = None
    note: str = ""


def post_many(offering: Offering, postings: Sequence[Posting] | Spool[Posting]) -> range:
    """Write the entries and their registrations' running totals; return the entries' ids."""
    changes: dict[str, Counter[int]] = defaultdict(Counter)  # by total, then by registration
    for posting in postings:
        if posting.registration_id:
            for name, amount in _effect(posting).items():
                changes[name][posting.registration_id] += amount
    covering, topping_up = list[Posting](), list[int]()

    def totals(row: Values) -> Values:
        change = {name: changes[name][row["id"]] for name in (*_ALWAYS_KEPT, *_SELDOM_KEPT)}
        if row["asked_lots"]:
            topping_up.append(row["id"])
        held, owed = row["held"] + change["held"], row["owed"] or 0
        # A balance below zero becomes the investor's debt, which later money pays off first.
        if cover := max(-held, -owed) if held < 0 or change["held"] > 0 else 0:
            movement = Movement.SHORTFALL if cover > 0 else Movement.RECOVERY
            covering.append(Posting(movement, abs(cover), now, row["id"]))
            change |= {"held": change["held"] + cover, "owed": cover}
        # Then it pays off any debt that was waived, which is thus never refunded as a surplus.
        spare, waived = row["held"] + change["held"], (row["waived"] or 0) + change["waived"]
        if reclaimed := min(spare, waived) if change["held"] > 0 else 0:
            covering.append(Posting(Movement.RECLAIMED, reclaimed, now, row["id"]))
            change["held"] -= reclaimed
            change["waived"] -= reclaimed
        return {name: row[name] + change[name] for name in _ALWAYS_KEPT} | {
            name: (row[name] or 0) + change[name] or None for name in _SELDOM_KEPT
        }

    now = offering.now()
    update_many(Registration, list(changes["held"]), totals)
    follow_deposits(topping_up)
    note_money_moved(offering, changes["held"])
    here = {"offering_id": offering.id}
    entries = (here | posting._asdict() for posting in chain(postings, covering))
    return insert_many(LedgerEntry, entries)[: len(postings)]


def enrol(
    offering: Offering, rows: Sequence[Values], deposit: Posting, amounts: Sequence[int]
) -> range:
    """Insert registrations with their deposits, and return their ids.

    Each gets a copy of `deposit` for its own sum in `amounts`, unless that sum is 0.
    """
    effects = {amount: _effect(deposit._replace(amount=amount)) for amount in set(amounts)}
    pairs = zip(rows, amounts, strict=True)
    ids = insert_many(Registration, ({**row, **effects[amount]} for row, amount in pairs))
    like, paid = deposit._asdict() | {"offering_id": offering.id}, zip(ids, amounts, strict=True)
    insert_many(LedgerEntry, (like | {"registration_id": n, "amount": a} for n, a in paid if a))
    return ids


def _effect(posting: Posting) -> dict[str, int]:
    """Return what a posting adds to each of its registration's running totals."""
    movement, amount = posting.movement, posting.amount
    effect = {"held": amount if movement.target is Account.HELD else -amount}
    if posting.in_time and movement in _COUNTED_IN:
        effect[_COUNTED_IN[movement]] = amount
    if movement in WAIVERS:
        effect["waived"] = amount
    if posting.corrects:
        effect["corrected"] = amount
    return effect


def post(offering: Offering, posting: Posting) -> LedgerEntry:
    return db.session.get_one(LedgerEntry, post_many(offering, [posting])[0])


def again(entry: LedgerEntry) -> Posting:
    """Build a posting that repeats an entry, to be passed to `post_correction`."""
    same = Posting(*(getattr(entry, name) for name in Posting._fields))
    return same._replace(in_time=entry.counts, corrects=None, reverses_id=None)


def reversal(entry: LedgerEntry, reason: str, at: datetime | None = None) -> Posting:
    """Build the posting that undoes an entry. `at` is the bank's time, if the bank undid it."""
    return again(entry)._replace(
        amount=-entry.amount, at=at or entry.offering.now(), reverses_id=entry.id, note=reason
    )


def retimed(offering: Offering, posting: Posting, at: datetime) -> Posting:
    arrived = arrival(offering, at)
    return posting._replace(at=at, movement=arrived.movement, in_time=arrived.sent_in_time)


def is_frozen(entry: LedgerEntry) -> bool:
    """Say whether the entry has already helped to decide eligibility or the shares kept."""
    return (
        entry.movement in RECEIPTS
        and entry.counts
        and not can_count(entry.offering, entry.movement)
    )


def post_correction(offering: Offering, postings: Sequence[Posting]) -> range:
    """Post entries at any stage, without changing what has already been decided.

    On these postings, `in_time` means that the money would count if it still could. Return the new
    entries' ids.
    """
    net: Counter[int | None] = Counter()
    for posting in postings:
        if posting.movement is Movement.DEPOSIT and posting.in_time:
            net[posting.registration_id] += posting.amount
    harmless = set()
    if offering.opened_at and not offering.is_published:
        harmless = {number for number, change in net.items() if _decides_nothing(number, change)}
        if any(net[number] for number in harmless):
            drop_draft_result(offering)

    def as_it_counts(posting: Posting) -> Posting:
        is_free = posting.movement not in RECEIPTS or can_count(offering, posting.movement)
        if is_free or not posting.in_time or posting.registration_id in harmless:
            return posting
        return posting._replace(in_time=False, corrects=offering.stage is not Stage.CLOSED or None)

    return post_many(offering, list(map(as_it_counts, postings)))


def _decides_nothing(registration_id: int | None, change: int) -> bool:
    registration = db.session.get_one(Registration, registration_id)
    paid, due = registration.deposit_paid, registration.deposit_due
    return (
        not registration.corrected
        and paid + change >= 0
        and (paid >= due) == (paid + change >= due)
    )


def incoming(offering: Offering, registration_id: int, amount: int, at: datetime) -> Posting:
    arrived = arrival(offering, at)
    payer = db.session.get(Registration, registration_id) if offering.corrections else None
    in_time = arrived.counts and not (payer and payer.pay_by and at > payer.pay_by)
    return Posting(arrived.movement, amount, at, registration_id, in_time=in_time)


def receipt(registration: Registration, amount: int, at: datetime) -> Posting:
    """Build a posting for `post_correction`. A deposit sent in time makes good a reversed one."""
    posting = incoming(registration.offering, registration.id, amount, at)
    makes_good = (registration.corrected or 0) < 0 and arrival(
        registration.offering, at
    ).sent_in_time
    return posting._replace(in_time=posting.in_time or makes_good)
