"""Fetching the facts from which `rules.position` works out investors' sums."""

from collections.abc import Iterable, Iterator
from typing import Any

import sqlalchemy as sa

from webapp.rules.money.movements import RefundState
from webapp.rules.position.facts import Award, Funds, SaleFacts
from webapp.rules.position.sums import Sums, sums_of
from webapp.rules.settlement import Settled
from webapp.rules.stages import Stage
from webapp.store.base import db
from webapp.store.bulk import batches
from webapp.store.offerings import Offering
from webapp.store.queries.money.sums_in_sql import HAS_HANDED_IN, IN_BATCH, refunds_in
from webapp.store.registrations import ADVANCED, CORRECTED, Registration
from webapp.store.results import FinalAccount, StoredOutcome

# The fields of `Funds` that are not simply the registration's columns of the same name.
_WORKED_OUT: dict[str, Any] = {
    "has_handed_in": HAS_HANDED_IN,
    "corrected": CORRECTED,
    "advanced": ADVANCED,
    "owed": sa.func.coalesce(Registration.owed, 0),
    "waived": sa.func.coalesce(Registration.waived, 0),
    "in_batch": IN_BATCH,
    "refunded": refunds_in(RefundState.PAID),
}
_OWN = [
    _WORKED_OUT[name] if name in _WORKED_OUT else getattr(Registration, name)
    for name in Funds._fields
    if name not in ("award", "final")
]
_FUNDS = (
    sa.select(
        Registration.id,
        *_OWN,
        *(getattr(StoredOutcome, name) for name in Award._fields),
        *(getattr(FinalAccount, name) for name in Settled._fields),
    )
    .outerjoin_from(Registration, StoredOutcome)
    .outerjoin_from(Registration, FinalAccount)
)
_OF_ONE = _FUNDS.where(Registration.id == sa.bindparam("id"))


def sale_facts(offering: Offering) -> SaleFacts:
    return SaleFacts(
        offering.terms,
        offering.timetable,
        offering.stage,
        offering.now(),
        offering.venue,
        offering.failure,
        offering.is_in_escrow,
    )


def _read(offering: Offering, rows: Iterable[Any]) -> Iterator[tuple[int, Funds]]:
    awarded, is_published = len(_OWN) + len(Award._fields), offering.is_published
    for number, *row in rows:
        own, award, final = row[: len(_OWN)], row[len(_OWN) : awarded], row[awarded:]
        has_award = is_published and award[0] is not None  # a draft is for the council alone
        account = None if final[0] is None else Settled(*final)
        yield number, Funds._make([*own, Award(*award) if has_award else Award(), account])


def funds_of(registration: Registration) -> Funds:
    rows = db.session.execute(_OF_ONE, {"id": registration.id})
    return dict(_read(registration.offering, rows))[registration.id]


def funds_where(
    offering: Offering, *conditions: sa.ColumnElement[bool]
) -> Iterator[tuple[int, Funds]]:
    """Yield the id and funds of each of the offering's registrations that meets `conditions`."""
    query = _FUNDS.where(Registration.offering_id == offering.id, *conditions)
    return _read(offering, db.session.execute(query.execution_options(yield_per=1000)))


def funds_by_id(offering: Offering, ids: Iterable[int]) -> dict[int, Funds]:
    found = (funds_where(offering, Registration.id.in_(batch)) for batch in batches(list(ids)))
    return {number: funds for rows in found for number, funds in rows}


def sums_for(registration: Registration) -> Sums:
    return sums_of(sale_facts(registration.offering), funds_of(registration))


def sums_where(offering: Offering, *conditions: sa.ColumnElement[bool]) -> dict[int, Sums]:
    """Map the id of each of the offering's registrations that meets `conditions` to its sums."""
    sale = sale_facts(offering)
    return {number: sums_of(sale, funds) for number, funds in funds_where(offering, *conditions)}


def sums_if_published(offering: Offering, funds: Funds, award: Award) -> Sums:
    """Return the sums that an investor would have if `award` were published, with time to pay.

    A new result reverses any closing, so what closing has spent counts as held.
    """
    assert offering.opened_at
    sale = sale_facts(offering)._replace(stage=Stage.RESULT, now=offering.opened_at)
    spent = funds.final.amount + funds.final.forfeit if funds.final else 0
    reclaimed = min(spent, funds.waived)
    afresh = funds._replace(held=funds.held + spent - reclaimed, waived=funds.waived - reclaimed)
    return sums_of(sale, afresh._replace(advanced=0, declined=False, award=award))
