"""Storing what a winner was refunded under an earlier version of the result, and must pay again."""

import sqlalchemy as sa

from webapp.rules.position.sums import advanced_to
from webapp.store.bulk import update_many
from webapp.store.offerings import Offering
from webapp.store.queries.money.positions import funds_where
from webapp.store.queries.money.sums_in_sql import AT_HAND, COUNTED, IS_WINNER
from webapp.store.registrations import ADVANCED, Registration


def store_advances(offering: Offering, *conditions: sa.ColumnElement[bool]) -> None:
    """Store how much of each winner's counted money has been refunded, while payments are open.

    Bills are right without this. The stored figure does not fall when late money comes in, and
    lets the final record be built again after closing.
    """
    if offering.is_published and not offering.ended_at:
        stale = funds_where(offering, IS_WINNER, COUNTED - AT_HAND > ADVANCED, *conditions)
        advances = {number: advanced_to(funds) for number, funds in stale}
        update_many(Registration, list(advances), lambda row: {"advanced": advances[row["id"]]})
