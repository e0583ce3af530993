"""Envelopes that wait for a box, and those in one."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from webapp.rules.slip_states import SEALED
from webapp.store.base import count, db
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.slips import Box, Slip, of_sitting
from webapp.store.staff import Staff


def unboxed(offering: Offering, agent_id: int | None, branch: str | None = None) -> sa.Select[int]:
    """Select the ids of one desk's on-time envelopes that are in no box yet.

    A branch has the envelopes that it signed for, and any that name no branch.
    """
    at_the_branch = (Slip.branch == branch) | Slip.branch.is_(None) if branch else sa.true()
    return (
        sa.select(Slip.id)
        .join(Registration)
        .where(Slip.offering_id == offering.id, Slip.state.in_(SEALED), Slip.box_id.is_(None))
        .where(Registration.agent_id == agent_id, at_the_branch, of_sitting(offering, None))
    )


def unboxed_by_desk(
    offering: Offering, agent_id: int | None, branch: str | None = None
) -> dict[int | None, int]:
    """Count the unboxed envelopes at each desk that staff of `agent_id` may see."""
    desks = [agent_id] if agent_id else [None, *offering.agent_ids]
    return {desk: count(Slip, Slip.id.in_(unboxed(offering, desk, branch))) for desk in desks}


def manifest_codes(box: Box) -> dict[str, int]:
    """Map each investor code and serial on a box's manifest to its slip's id."""
    rows = db.session.execute(
        sa.select(Slip.id, Slip.serial, Registration.code)
        .join(Registration)
        .where(Slip.box_id == box.id)
    )
    return {name: number for number, serial, code in rows for name in (serial, str(code))}


def waiting_envelopes(
    offering: Offering, agent_id: int | None, branch: str | None, most: int
) -> Sequence[Any]:
    """List up to `most` envelopes that a new box could take, with who signed for each."""
    query = unboxed(offering, agent_id, branch).outerjoin(Staff, Staff.id == Slip.signed_by_id)
    query = query.add_columns(
        Registration.code, Slip.serial, Slip.signed_for_at, Slip.signed_by_id, Staff.name
    )
    return db.session.execute(
        query.order_by(Slip.signed_by_id, Registration.code).limit(most)
    ).all()
