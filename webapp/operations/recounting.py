"""Checking each version of a result against a recount."""

import hashlib
from collections.abc import Iterable
from itertools import starmap, zip_longest
from operator import eq
from typing import Any

import sqlalchemy as sa

from webapp.rules.record_json import BadRecord, read_record
from webapp.store.base import db
from webapp.store.offerings import File
from webapp.store.queries.closing import work_out_closing
from webapp.store.queries.counting import count_bids
from webapp.store.queries.record import Roll, roll_of
from webapp.store.results import FinalAccount, StoredOutcome, StoredResult
from webapp.store.reviews import Review
from webapp.store.sittings import Sitting


def agrees(version: StoredResult | Review | Sitting) -> bool:
    """The current version must follow from the slips. Any other, from its own files.

    So must the current one during a review, which may be changing the slips.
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
        and closing.settlement == version.settlement
        and (
            not is_current
            or (closing.failure == offering.failure and _holds(FinalAccount, offering.id, accounts))
        )
    )


def _says_the_same(stored: bytes, rebuilt: bytes) -> bool:
    """A record that an earlier version wrote lacks the keys that were added since."""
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
