"""An issuer's test of success, on what buyers keep."""

from collections import Counter
from collections.abc import Mapping

import sqlalchemy as sa

from webapp.rules.ownership import Spread, Stake, spread_of
from webapp.rules.settlement import Settled
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.offering.follow_on import placement_of
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount


def spread_in(offering: Offering, accounts: Mapping[int, Settled] | None = None) -> Spread | None:
    """Apply the test to a sale with its placement, or to a preview's accounts by registration."""
    if offering.conditions.least_spread is None or offering.erased_at:
        return None
    sales = [each.id for each in (offering, placement_of(offering)) if each]
    rows = db.session.execute(
        sa.select(Registration.id, Party.id_key, Party.holding, FinalAccount.shares)
        .join_from(Registration, Party)
        .outerjoin(FinalAccount, FinalAccount.registration_id == Registration.id)
        .where(Registration.offering_id.in_(sales), Registration.eligible)
        .order_by(Registration.id)
    )
    bought, held = Counter[str](), dict[str, int]()
    for number, who, holding, kept in rows:
        bought[who] += accounts[number].shares if accounts and number in accounts else kept or 0
        held.setdefault(who, holding or 0)
    stakes = (Stake(shares, held[who]) for who, shares in bought.items())
    return spread_of(offering.conditions, stakes, is_issue=offering.issuer_sells)
