"""A result's investors, in the order of the minutes."""

import sqlalchemy as sa
from sqlalchemy.orm import contains_eager

from webapp.store.offerings import Offering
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
