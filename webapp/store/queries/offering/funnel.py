"""How far each desk's investors have come, from applying to handing in a slip."""

from typing import NamedTuple

import sqlalchemy as sa

from webapp.rules.registrations import Status
from webapp.rules.slip_states import SlipState
from webapp.store.base import db, total
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.slips import Slip, has_slip


class Funnel(NamedTuple):
    applied: int = 0
    accepted: int = 0
    eligible: int = 0
    issued: int = 0
    received: int = 0
    shares: int = 0  # the shares that eligible investors have registered for


def funnels(offering: Offering) -> dict[int | None, Funnel]:
    """Count each desk's investors at each step, by agent id, without the rejected or cancelled."""
    handed_in = Slip.state.not_in([SlipState.ISSUED, SlipState.VOID, SlipState.LATE])
    stages = (
        Registration.status == Status.ACCEPTED,
        Registration.eligible,
        has_slip(Slip.state != SlipState.VOID),
        has_slip(handed_in),
    )
    query = (
        sa.select(
            Registration.agent_id,
            sa.func.count(),
            *(sa.func.count().filter(stage) for stage in stages),
            total(sa.case((Registration.eligible, Registration.lots), else_=0)),
        )
        .where(Registration.offering_id == offering.id, Registration.is_standing)
        .group_by(Registration.agent_id)
    )
    return {
        desk: Funnel._make((*counts, lots * offering.terms.lot_size))
        for desk, *counts, lots in db.session.execute(query)
    }


def added_up(parts: list[Funnel]) -> Funnel:
    return Funnel(*map(sum, zip(*parts, strict=True)))
