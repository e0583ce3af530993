"""The buyers whom the depository is to register."""

import sqlalchemy as sa
from sqlalchemy.orm import contains_eager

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
