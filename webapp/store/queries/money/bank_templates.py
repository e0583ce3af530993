"""The banks' templates of a desk, and the receiving banks that they have to name."""

from collections import defaultdict

import sqlalchemy as sa

from webapp.rules.money.movements import RefundState
from webapp.store.bank_templates import BankTemplate
from webapp.store.base import db, every
from webapp.store.money import Refund, RefundBatch
from webapp.vietnamese.text import fold


def all_templates(agent_id: int | None = None) -> list[BankTemplate]:
    """List the templates that staff of `agent_id` may see."""
    found = every(sa.select(BankTemplate).order_by(BankTemplate.id))
    return [each for each in found if agent_id in (None, each.agent_id)]


def templates_for(batch: RefundBatch) -> list[BankTemplate]:
    """List the templates of the batch's desk whose columns have been set."""
    return [each for each in all_templates() if each.agent_id == batch.agent_id and each.columns]


def bank_key(bank_name: str, bank_code: str | None) -> str:
    return bank_code or fold(bank_name)


def receiving_banks(*conditions: sa.ColumnElement[bool]) -> dict[str, list[str]]:
    """Map the key of each bank that these refunds go to, to the names that investors gave it."""
    query = sa.select(Refund.bank_name, Refund.bank_code).join(Refund.batch).distinct()
    query = query.where(Refund.state != RefundState.CANCELLED, *conditions)
    found = defaultdict(list)
    for name, code in db.session.execute(query.order_by(Refund.bank_name)):
        found[bank_key(name, code)].append(name)
    return found


def unnamed_banks(template: BankTemplate, batch: RefundBatch) -> dict[str, list[str]]:
    """Give those of the batch's `receiving_banks` that the template's table lacks."""
    table, wanted = template.table, template.from_the_table
    banks = receiving_banks(Refund.batch_id == batch.id).items()
    return {key: names for key, names in banks if any((key, it) not in table for it in wanted)}
