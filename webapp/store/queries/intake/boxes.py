"""Envelopes that wait for a box, and those in one."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from webapp.rules.slip_states import SEALED
from webapp.store.base import db, every
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.slips import HOLDER, Box, Slip, of_sitting
from webapp.store.staff import Staff


def unboxed(
    offering: Offering, branch: str | None, *where: sa.ColumnElement[bool]
) -> sa.Select[int]:
    """Select the ids of the on-time envelopes that are in no box yet.

    A branch has the envelopes that it signed for, and any that name no branch.
    """
    at_the_branch = (Slip.branch == branch) | Slip.branch.is_(None) if branch else sa.true()
    return (
        sa.select(Slip.id)
        .join(Registration)
        .where(Slip.offering_id == offering.id, Slip.state.in_(SEALED), Slip.box_id.is_(None))
        .where(at_the_branch, of_sitting(offering, None), *where)
    )


def is_with(agent_id: int | None) -> sa.ColumnElement[bool]:
    """Match the envelopes that are with an agent, or with the organiser's own desk."""
    return HOLDER.is_not_distinct_from(agent_id)


def count_unboxed(offering: Offering, agent_id: int | None, branch: str | None = None) -> int:
    """Count the unboxed envelopes that staff of `agent_id` may see. The organiser's see all."""
    ids = unboxed(offering, branch, is_with(agent_id) if agent_id else sa.true())
    return db.session.scalar(ids.with_only_columns(sa.func.count(Slip.id))) or 0


def box_with_seal(offering: Offering, seal: str) -> Box | None:
    boxes = every(Box.of(offering))
    return next((box for box in boxes if box.has_seal(seal)), None)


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
    query = unboxed(offering, branch, is_with(agent_id)).outerjoin(
        Staff, Staff.id == Slip.signed_by_id
    )
    query = query.add_columns(
        Registration.code, Slip.serial, Slip.signed_for_at, Slip.signed_by_id, Staff.name
    )
    return db.session.execute(
        query.order_by(Slip.signed_by_id, Registration.code).limit(most)
    ).all()
