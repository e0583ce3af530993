"""Recording that result letters were collected or posted."""

from collections.abc import Sequence

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store.bulk import set_many
from webapp.store.offerings import Offering
from webapp.store.queries.intake.queues import LETTER_OWED
from webapp.store.queries.intake.search import in_scope
from webapp.store.registrations import Delivery, Registration


def mark_letter(actor: Actor, registration: Registration, delivery: Delivery) -> None:
    with perform(Act.MARK_LETTER, actor, registration):
        if registration.code is None:
            raise Refused("This application was never accepted, so it has no result letter.")
        registration.letter, registration.letter_at = delivery, registration.offering.now()


def post_remaining_letters(
    actor: Actor, offering: Offering, codes: Sequence[int] | None = None
) -> int:
    with perform(Act.MARK_LETTER, actor, offering):
        ids = sa.select(Registration.id).where(
            in_scope(offering, actor.agent_id, codes), LETTER_OWED
        )
        return set_many(Registration, ids, letter=Delivery.POSTED, letter_at=offering.now())


def unmark_letter(actor: Actor, registration: Registration) -> None:
    with perform(Act.UNMARK_LETTER, actor, registration):
        registration.letter = registration.letter_at = None
