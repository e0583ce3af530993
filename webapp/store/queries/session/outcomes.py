"""A result's investors, in the order of the minutes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import contains_eager

from webapp.rules.judging import Violation
from webapp.rules.position.facts import Award
from webapp.rules.position.sums import Sums
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.queries.money.positions import funds_by_id, sums_if_published, sums_where
from webapp.store.queries.session.counting import award_in
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome


def ranked_outcomes(offering: Offering, agent_id: int | None) -> sa.Select[StoredOutcome]:
    """Select all outcomes in rank order, or only one agent's.

    The caller must check that the user may see the result.
    """
    query = StoredOutcome.of(offering).join(Registration).order_by(StoredOutcome.rank)
    if agent_id:
        query = query.where(Registration.agent_id == agent_id)
    return query.options(contains_eager(StoredOutcome.registration).joinedload(Registration.party))


class ResultRow(NamedTuple):
    registration: Registration
    award: Award
    violations: Sequence[Violation]
    sums: Sums


def stored_rows(offering: Offering, outcomes: Sequence[StoredOutcome]) -> list[ResultRow]:
    """Pair outcomes with their investors' sums, which for a draft are those it would bring."""
    names = ("registration_id", "violations", *Award._fields)
    as_columns = [{name: getattr(each, name) for name in names} for each in outcomes]
    if not offering.is_published:
        return proposed_rows(offering, as_columns)
    sums = sums_where(offering, Registration.id.in_([each.registration_id for each in outcomes]))
    return [
        ResultRow(each.registration, award_in(columns), each.violations, sums[each.registration_id])
        for each, columns in zip(outcomes, as_columns, strict=True)
    ]


def proposed_rows(offering: Offering, outcomes: Sequence[Mapping[str, Any]]) -> list[ResultRow]:
    """Pair unpublished outcomes, given as their columns, with the sums they would bring."""
    theirs, rows = funds_by_id(offering, (each["registration_id"] for each in outcomes)), []
    for each in outcomes:
        number, award = each["registration_id"], award_in(each)
        sums = sums_if_published(offering, theirs[number], award)
        rows.append(
            ResultRow(db.session.get_one(Registration, number), award, each["violations"], sums)
        )
    return rows
