"""Ballot boxes: sealed at a desk, and checked against their manifest by the organiser."""

from collections.abc import Collection

import sqlalchemy as sa

from webapp.actions.acts import Actor, agent_for, perform
from webapp.actions.fingerprints import Changed
from webapp.actions.intake.envelopes import set_aside_what_stays_sealed
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.rules import slip_states
from webapp.rules.slip_states import SEALED, SlipState
from webapp.rules.stages import Stage
from webapp.store.base import count, every
from webapp.store.bulk import batches, set_many, update_many
from webapp.store.offerings import Offering
from webapp.store.queries.intake.boxes import is_with, manifest_codes, unboxed
from webapp.store.registrations import Registration
from webapp.store.results import drop_draft_result
from webapp.store.slips import Box, Slip, move_slips


def seal_box(
    actor: Actor,
    offering: Offering,
    seal: str,
    branch: str = "",
    agent_id: int | None = None,
    only: Collection[int] | None = None,
    witness: str = "",
) -> Box:
    """Seal a box with the slips whose ids are in `only`.

    Without a list, it takes every waiting envelope of the desk's own investors, at this branch.
    """
    with perform(Act.SEAL_BOX, actor, offering) as deed:
        agent_id = agent_for(actor, offering, agent_id)
        at_hand = Registration.agent_id.is_not_distinct_from(agent_id)
        if only is not None:
            at_hand |= is_with(agent_id)
        ids = every(unboxed(offering, actor.branch, at_hand))
        if only is not None:
            if not set(only) <= set(ids):
                raise Changed
            ids = list(only)
        if not ids:
            raise Refused("No envelope is waiting for a box.")
        box = deed.creates(
            Box(
                number=count(Box, Box.offering_id == offering.id) + 1,
                offering=offering,
                agent_id=agent_id,
                branch=actor.branch or branch,
                witness=witness or None,
                seal=seal,
                envelopes=len(ids),
                sealed_at=offering.now(),
            )
        )
        update_many(Slip, ids, lambda row: {"box_id": box.id})
        return box


def unseal_box(actor: Actor, box: Box, reason: str) -> None:
    with perform(Act.UNSEAL_BOX, actor, box, reason):
        _check_on_its_way(box)
        set_many(Slip, sa.select(Slip.id).filter_by(box_id=box.id), box_id=None)
        box.unsealed_at = box.offering.now()


def undo_receipt(actor: Actor, box: Box, reason: str) -> None:
    """Take back a box's receipt, so that it can be checked against its manifest again."""
    with perform(Act.UNDO_RECEIPT, actor, box, reason):
        if not box.received_at:
            raise Refused("This has been undone already.")
        missing = sa.select(Slip.id).filter_by(box_id=box.id, state=SlipState.MISSING)
        move_slips(missing, slip_states.FIND)
        box.received_at, box.remark = None, ""


def _check_on_its_way(box: Box) -> None:
    if box.unsealed_at:
        raise Refused("This box was unsealed at %(at)s.", at=box.unsealed_at)
    if box.received_at:
        raise Refused("This box was received at %(at)s.", at=box.received_at)


def receive_box(
    actor: Actor, box: Box, seal: str, named: Collection[str], *, found: bool, remark: str = ""
) -> int:
    """Check a box against its manifest, and return how many envelopes are missing.

    `named` holds investor codes or serials: those found in the box, or else those missing.
    """
    with perform(Act.RECEIVE_BOX, actor, box, remark):
        _check_on_its_way(box)
        if not box.has_seal(seal) and not remark:
            raise Refused(
                "This is not the seal number on the manifest. If the box really differs, "
                "describe that in the remark.",
                field="seal",
            )
        manifest = manifest_codes(box)
        if strangers := sorted(set(named) - set(manifest)):
            raise Refused("Not on this box's manifest: %(codes)s.", field="named", codes=strangers)
        chosen = {manifest[name] for name in named}
        missing = set(manifest.values()) - chosen if found else chosen
        sealed = sa.select(Slip.id).where(Slip.box_id == box.id, Slip.state.in_(SEALED))
        move_slips(sealed, slip_states.FIND)
        lost = sum(
            move_slips(sealed.where(Slip.id.in_(batch)), slip_states.MISS)
            for batch in batches(missing)
        )
        box.received_at, box.remark = box.offering.now(), remark
        if box.offering.stage is Stage.SESSION:
            drop_draft_result(box.offering)
            set_aside_what_stays_sealed(box.offering)
        return lost
