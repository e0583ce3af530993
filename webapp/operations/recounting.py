"""Checking what is stored against a recount: each version of a result, and running totals."""

import hashlib
from collections.abc import Iterable
from itertools import starmap, zip_longest
from operator import eq
from typing import Any

import sqlalchemy as sa

from webapp.rules.money.movements import WAIVERS, Account, Movement
from webapp.rules.record_json import BadRecord, read_record
from webapp.store.base import db, every, total
from webapp.store.money import LedgerEntry
from webapp.store.offerings import File, Offering
from webapp.store.queries.money.closing import work_out_closing
from webapp.store.queries.session.counting import count_bids
from webapp.store.queries.session.record import Roll, roll_of
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount, StoredOutcome, StoredResult
from webapp.store.reviews import Ending, Restatement, Review
from webapp.store.sittings import Sitting

Version = StoredResult | Review | Sitting


def published_versions() -> list[Version]:
    return [
        *every(sa.select(StoredResult).where(StoredResult.published_at.is_not(None))),
        *every(sa.select(Review).where(Review.ending != Ending.UNCHANGED)),
        *every(sa.select(Sitting).where(Sitting.opened_at.is_not(None))),
    ]


def first_broken_chain() -> int | None:
    """Return the id of an offering whose versions do not each name the one before, or None."""
    for offering in every(sa.select(Offering).order_by(Offering.id)):
        reviews = Review.of(offering).where(Review.ending != Ending.UNCHANGED).order_by(Review.id)
        earlier, corrections = None, 0
        for review in every(reviews):
            if read_record(review.record.content).supersedes != earlier:
                return offering.id
            if review.ending is Ending.SUPERSEDED:
                earlier, corrections = review.record_sha256, corrections + 1
        if (offering.supersedes, offering.corrections or 0) != (earlier, corrections):
            return offering.id
    return None


def agrees(version: Version) -> bool:
    """Say whether a stored version of a result agrees with a recount.

    The current version is recounted from the slips, and any other from its own record files. During
    a review, which may be changing the slips, the current one uses its files too.
    """
    offering, is_current = version.offering, isinstance(version, StoredResult)

    def roll_for(file: File) -> Roll | None:
        if is_current and not offering.review_since:
            return None
        return roll_of(offering)._replace(record=read_record(file.content))

    counted = count_bids(offering, roll_for(version.record))
    same = (
        _says_the_same(version.record.content, counted.record)
        and hashlib.sha256(version.record.content).hexdigest() == version.record_sha256
        and counted.figures == version.figures
        and (not is_current or _holds(StoredOutcome, offering.id, counted.outcomes))
    )
    if isinstance(version, Sitting) or not (same and version.final_record):
        return same
    closing = work_out_closing(offering, roll_for(version.final_record))
    accounts = [each._asdict() | {"registration_id": n} for n, each in closing.accounts.items()]
    return (
        _says_the_same(version.final_record.content, closing.record)
        and version.final_record_sha256
        in (None, hashlib.sha256(version.final_record.content).hexdigest())
        and closing.settlement == version.settlement
        and (
            not is_current
            or (closing.failure == offering.failure and _holds(FinalAccount, offering.id, accounts))
        )
    )


def _says_the_same(stored: bytes, rebuilt: bytes) -> bool:
    """Say whether two records have the same content, even if their bytes differ.

    A record that an earlier release wrote lacks the keys that were added since.
    """
    try:
        return stored == rebuilt or read_record(stored) == read_record(rebuilt)
    except BadRecord:
        return False


def _holds(
    model: type[StoredOutcome | FinalAccount], offering_id: int, wanted: Iterable[dict[str, Any]]
) -> bool:
    names = list(next(iter(wanted), ["id"]))
    query = sa.select(*(getattr(model, name) for name in names)).filter_by(offering_id=offering_id)
    query = query.order_by(model.id).execution_options(yield_per=1000)
    with db.session.connection().execute(query) as rows:
        stored = (dict(zip(names, row, strict=True)) for row in rows)
        return all(starmap(eq, zip_longest(stored, wanted)))


def first_wrong_total() -> int | None:
    """Return the id of a registration whose running totals differ from the ledger, or None."""

    def summed(amount: Any, *conditions: sa.ColumnElement[bool]) -> sa.ScalarSelect[int]:
        own = LedgerEntry.registration_id == Registration.id
        return sa.select(total(amount)).where(own, *conditions).scalar_subquery()

    def restated(column: Any) -> sa.ScalarSelect[int]:
        own = Restatement.registration_id == Registration.id
        return sa.select(total(column)).where(own).scalar_subquery()

    coming_in = LedgerEntry.movement.in_([each for each in Movement if each.target is Account.HELD])
    amount, in_time = LedgerEntry.amount, LedgerEntry.in_time.is_(True)
    signed = sa.case((coming_in, amount), else_=-amount)
    wrong = sa.or_(
        Registration.held != summed(signed),
        Registration.deposit_paid - restated(Restatement.deposit_paid)
        != summed(amount, in_time, LedgerEntry.movement == Movement.DEPOSIT),
        Registration.paid - restated(Restatement.paid)
        != summed(amount, in_time, LedgerEntry.movement == Movement.PAYMENT),
        sa.func.coalesce(Registration.corrected, 0) - restated(Restatement.corrected)
        != summed(amount, LedgerEntry.corrects.is_(True)),
        sa.func.coalesce(Registration.owed, 0)
        != summed(
            signed,
            LedgerEntry.movement.in_([Movement.SHORTFALL, Movement.RECOVERY]),
        ),
        sa.func.coalesce(Registration.waived, 0)
        != summed(signed, LedgerEntry.movement.in_([*WAIVERS, Movement.RECLAIMED])),
    )
    return db.session.scalar(sa.select(Registration.id).where(wrong).limit(1))
