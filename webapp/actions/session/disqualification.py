"""Disqualifying an investor who is in breach, and readmitting them."""

from functools import partial

import sqlalchemy as sa

from webapp.actions import issuing, mail
from webapp.actions.acts import Actor, perform
from webapp.actions.intake.acceptance import cancel
from webapp.actions.intake.reinstatement import revive
from webapp.actions.permits import Act
from webapp.actions.session.keying import sort_envelopes
from webapp.documents.session import decisions
from webapp.messages import Message, Refused
from webapp.rules import slip_states
from webapp.rules.registrations import Status
from webapp.rules.stages import Stage
from webapp.store.base import db
from webapp.store.bulk import set_many
from webapp.store.issued_papers import PaperKind
from webapp.store.offerings import Offering
from webapp.store.registrations import Exclusion, Registration
from webapp.store.results import drop_draft_result
from webapp.store.slips import RulingKind, live_slip


def disqualify(actor: Actor, registration: Registration, reason: str) -> None:
    """Disqualify an accepted investor for a breach.

    While registration is open, this only cancels the registration: they may register again.
    """
    with perform(Act.DISQUALIFY, actor, registration, reason):
        offering = registration.offering
        if registration.status is not Status.ACCEPTED or registration.disqualified:
            raise Refused("Only an accepted investor can be disqualified, and only once.")
        if offering.stage is Stage.ANNOUNCED:
            cancel(registration, reason)
            registration.ended_by_council = True
            return
        registration.disqualified, registration.reason = True, reason
        exclusion = Exclusion(
            offering=offering, registration=registration, reason=reason, at=offering.now()
        )
        db.session.add(exclusion.assign({"is_after_opening": offering.opened_at is not None}))
        decision = partial(decisions.disqualification, exclusion)
        issuing.issue(offering, PaperKind.DISQUALIFICATION, decision, registration.id)
        mail.tell(registration, Message("The council has disqualified you from this sale."))
        _take_effect(offering)


def readmit(actor: Actor, registration: Registration, reason: str) -> None:
    with perform(Act.READMIT, actor, registration, reason):
        if registration.ended_by_council:
            revive(registration, reason)
            slip = live_slip(registration)
            if slip and slip.rulings and slip.rulings[-1].kind is RulingKind.UNDELIVERED:
                slip.move(slip_states.READMIT_UNDELIVERED)
        elif registration.disqualified:
            registration.disqualified, registration.reason = False, ""
            _lift(registration, reason)
            mail.tell(registration, Message("Your registration stands again."))
        else:
            raise Refused("This has been undone already.")
        _take_effect(registration.offering)


def _lift(registration: Registration, reason: str) -> None:
    offering = registration.offering
    standing = sa.select(Exclusion.id).filter_by(registration_id=registration.id, lifted_at=None)
    set_many(Exclusion, standing, lifted_at=offering.now(), why_lifted=reason)
    issuing.supersede(offering, PaperKind.DISQUALIFICATION, about=registration.id)


def _take_effect(offering: Offering) -> None:
    if offering.opened_at:
        drop_draft_result(offering)
        sort_envelopes(offering)
