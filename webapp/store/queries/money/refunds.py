"""Who is owed a refund, and which refunds can be paid now."""

from typing import NamedTuple

import sqlalchemy as sa

from webapp.rules.money.movements import RefundState
from webapp.rules.registrations import RequestKind, RequestState
from webapp.store.base import count, db, total
from webapp.store.money import Refund
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money.claims import has_overdue_claim
from webapp.store.queries.money.sums_in_sql import refundable
from webapp.store.registrations import Registration, Request

# An investor is in one unpaid batch at most. What comes later waits until that one is paid.
_IN_A_BATCH = sa.exists().where(
    Refund.registration_id == Registration.id, Refund.state == RefundState.PENDING
)
# A refund waits while its account is unknown, or a change of it is undecided.
_ACCOUNT_IN_DOUBT = Registration.party.has(bank_account="") | Registration.requests.any(
    (Request.state == RequestState.OPEN)
    & Request.kind.in_([RequestKind.REFUND_ACCOUNT, RequestKind.AMEND])
)


def in_unpaid_batch(registration_id: int | None) -> bool:
    pending = (Refund.registration_id == registration_id, Refund.state == RefundState.PENDING)
    return count(Refund, *pending) > 0


def is_owed(offering: Offering) -> sa.ColumnElement[bool]:
    return (Registration.held > 0) & (refundable(offering) > 0)


def _is_payable(offering: Offering) -> sa.ColumnElement[bool]:
    return is_owed(offering) & ~_ACCOUNT_IN_DOUBT & ~_IN_A_BATCH & ~has_overdue_claim(offering)


def payable(offering: Offering) -> sa.Select[int, int]:
    """Select each registration's id with the amount that can be refunded to it now."""
    return (
        sa.select(Registration.id.label("registration_id"), refundable(offering).label("amount"))
        .join(Party)
        .where(Registration.offering_id == offering.id, _is_payable(offering))
    )


def held_for_a_claim(offering: Offering) -> sa.ColumnElement[bool]:
    return has_overdue_claim(offering) & is_owed(offering)


def held_up(offering: Offering) -> sa.ColumnElement[bool]:
    """Match the registrations whose refund waits because their account is in doubt."""
    return _ACCOUNT_IN_DOUBT & is_owed(offering)


class Owed(NamedTuple):
    investors: int = 0
    amount: int = 0
    checksum: int = 0  # it changes if other investors come to be owed the same total


def payable_by_desk(offering: Offering) -> dict[int | None, Owed]:
    query = (
        sa.select(
            Registration.agent_id,
            sa.func.count(),
            total(refundable(offering)),
            total(Registration.id),
        )
        .where(Registration.offering_id == offering.id, _is_payable(offering))
        .group_by(Registration.agent_id)
        .order_by(Registration.agent_id.nulls_first())
    )
    return {desk: Owed(*sums) for desk, *sums in db.session.execute(query)}
