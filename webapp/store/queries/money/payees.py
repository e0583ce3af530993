"""The accounts that investors pay into."""

import sqlalchemy as sa

from webapp.store.base import every
from webapp.store.offerings import Offering
from webapp.store.site import Agent, all_agents
from webapp.vietnamese.banks import bank_named


def payees_without_qr() -> list[Agent | Offering]:
    """List the agents and running offerings whose bank is not recognised, and so get no QR.

    Rehearsals are left out, because their code pays nobody whatever the bank.
    """
    running = every(sa.select(Offering).filter_by(rehearsal=False, ended_at=None))
    payees: list[Agent | Offering] = [*running, *all_agents()]
    return [each for each in payees if each.bank_name and not bank_named(each.bank_name)]
