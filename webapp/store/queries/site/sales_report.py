"""Reading each sale's figures for the report across sales."""

from datetime import date

import sqlalchemy as sa

from webapp.rules.sales_report import SalesReport, SaleTurnover, Turnover, report_on
from webapp.rules.stages import Stage
from webapp.store.base import db, every, total
from webapp.store.offerings import Offering
from webapp.store.queries.money.balances import books_of
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount, StoredOutcome
from webapp.store.site import the_site
from webapp.vietnamese.dates import day_of


def sales_report(first_day: date, last_day: date, *, of_rehearsals: bool = False) -> SalesReport:
    """Report on the sales with a published result whose session fell in the period."""
    return report_on(
        [
            _turnover_of(offering, day)
            for offering in every(sa.select(Offering).filter_by(rehearsal=of_rehearsals))
            if offering.is_published
            and offering.opened_at
            and first_day <= (day := day_of(offering.opened_at)) <= last_day
        ]
    )


def _turnover_of(offering: Offering, day: date) -> SaleTurnover:
    """Count the shares paid for, or until payments close the shares won."""
    bought = FinalAccount if offering.reached is Stage.CLOSED else StoredOutcome
    query = (
        sa.select(
            Registration.agent_id,
            sa.func.count().filter(StoredOutcome.eligible),
            total(bought.shares),
            total(bought.amount),
        )
        .join_from(Registration, StoredOutcome)
        .outerjoin_from(Registration, FinalAccount)
        .where(Registration.offering_id == offering.id)
        .group_by(Registration.agent_id)
    )
    found = {agent_id: figures for agent_id, *figures in db.session.execute(query)}
    terms, has_failed = offering.terms, offering.failure is not None
    books = books_of(offering) if offering.tariff else None

    def at_desk(agent_id: int | None) -> Turnover:
        investors, shares, value = found.get(agent_id, (0, 0, 0))
        fee = books.of_desk(agent_id).commission.fee if books else 0
        at_reserve = terms.cost_of(shares, terms.floor)
        return Turnover(int(not has_failed), int(has_failed), investors, value, at_reserve, fee)

    desks = {agent.name: at_desk(agent.id) for agent in offering.agents}
    whole = Turnover.of([own := at_desk(None), *desks.values()])
    whole = whole._replace(held=own.held, failed=own.failed, fees=books.fee.fee if books else 0)
    if own.investors:
        desks[the_site().organiser] = own
    return SaleTurnover(day, offering.owner, whole, desks)
