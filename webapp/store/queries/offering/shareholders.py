"""The buyers whom the depository is to register."""

from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import contains_eager

from webapp.store.base import db, total
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount

LACKS_CUSTODY = Party.securities_account == ""


def buyers_without_custody(offering: Offering) -> sa.Select[Registration]:
    return (
        Registration.of(offering)
        .join(FinalAccount, FinalAccount.registration_id == Registration.id)
        .join(Registration.party)
        .where(FinalAccount.offering_id == offering.id, FinalAccount.shares > 0, LACKS_CUSTODY)
        .options(contains_eager(Registration.party))
        .order_by(FinalAccount.id)  # final accounts were made in the order of investor codes
    )


class Buyers(NamedTuple):
    number: int
    shares: int


class BuyersByKind(NamedTuple):
    everybody: Buyers
    organisations: Buyers
    foreigners: Buyers


def buyers_by_kind(offering: Offering) -> BuyersByKind:
    """Count those who have paid for shares, and their shares."""
    query = (
        sa.select(sa.func.count(), total(FinalAccount.shares))
        .join_from(FinalAccount, Registration)
        .where(FinalAccount.offering_id == offering.id, FinalAccount.shares > 0)
    )
    kinds = query, query.where(Registration.organisation), query.where(Registration.foreign)
    return BuyersByKind(*(Buyers(*db.session.execute(each).one()) for each in kinds))
