"""Asking for a second person's approval. Once it is given, `approvals` does what was asked."""

from typing import Any

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.rules.registrations import RequestState
from webapp.store import journal
from webapp.store.approvals import Approval, Matter
from webapp.store.base import Row, first
from webapp.store.offerings import Offering


def ask(
    actor: Actor,
    matter: Matter,
    row: Row,
    reason: str,
    offering: Offering | None = None,
    **values: Any,
) -> Approval:
    with perform(Act.ASK_SECOND, actor, offering, reason) as deed:
        waiting = sa.select(Approval).filter_by(matter=matter, row_id=row.id, offering=offering)
        if first(waiting.filter_by(state=RequestState.OPEN)):
            raise Refused("A request is already waiting for a decision: %(kind)s.", kind=matter)
        approval = Approval(
            matter=matter, row_id=row.id, values=values, offering=offering, reason=reason
        )
        approval.asked_by_id, approval.asked_at = actor.staff_id, journal.now()
        return deed.creates(approval)
