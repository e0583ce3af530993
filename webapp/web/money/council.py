"""What the council is told of the bank."""

from datetime import date
from typing import NamedTuple

import sqlalchemy as sa
from flask import Blueprint

from webapp.rules.money.movements import Movement
from webapp.store.bank import BankAccount
from webapp.store.base import db, every, total
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.intake import search
from webapp.store.queries.money import claims
from webapp.store.queries.money.accounts import accounts_of, covered_days
from webapp.store.queries.money.waiting import IN_SUSPENSE, waiting_for
from webapp.store.registrations import Registration, count_registrations
from webapp.web.guards.access import actor
from webapp.web.rendering.pages import PAGE_SIZE

bp = Blueprint("council", __name__)


class BankNews(NamedTuple):
    recency: list[tuple[BankAccount, date | None]]
    on_a_claim: int
    other_lines: int
    in_suspense: int  # lines in suspense that name one of the offering's investors
    claimed_payments: int  # đồng


@bp.app_template_global()
def bank_news(offering: Offering) -> BankNews:
    recency = [(each, (covered_days(each) or [None])[-1]) for each in accounts_of(offering)]
    claimed = sa.select(total(LedgerEntry.amount)).where(
        LedgerEntry.offering_id == offering.id,
        LedgerEntry.movement == Movement.PAYMENT,
        claims.IS_CLAIM,
    )
    return BankNews(
        recency,
        count_registrations(offering, claims.eligible_on_a_claim()),
        waiting_for(offering).others,
        len(waiting_for(offering, IN_SUSPENSE).own),
        db.session.scalars(claimed).one(),
    )


@bp.app_template_global()
def corrected_too_late(offering: Offering) -> list[Registration]:
    if not offering.opened_at:
        return []
    in_sight = search.registrations(offering, actor().agent_id)
    return every(in_sight.where(claims.FOR_THE_COUNCIL).order_by(Registration.id).limit(PAGE_SIZE))
