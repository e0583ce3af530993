"""Accepting or rejecting an application, and ending a registration."""

from collections.abc import Collection

import sqlalchemy as sa

from webapp.actions import mail
from webapp.actions.acts import Actor, perform
from webapp.actions.intake.registrations import Application
from webapp.actions.intake.slips import void_slip
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.rules.particulars import Evidence, evidence_for
from webapp.rules.registrations import RequestKind, RequestState, Status
from webapp.rules.stages import Stage
from webapp.store.base import every, first
from webapp.store.bulk import set_many, update_many
from webapp.store.offerings import Offering
from webapp.store.queries.intake.duplicates import duplicates_of
from webapp.store.queries.intake.groups import joining_fault
from webapp.store.queries.intake.invitees import admission_fault
from webapp.store.queries.intake.proxies import needs_consent, proxy_is_taken
from webapp.store.queries.intake.search import in_scope
from webapp.store.registrations import Registration, Request, next_code
from webapp.store.slips import live_slip
from webapp.vietnamese.identifiers import id_key

PROXY_TAKEN = Message("This proxy already acts for another investor, and may act for one only.")
ID_TAKEN = Message("A registration with this ID number has already been accepted.")


def accept(
    actor: Actor, registration: Registration, seen: Collection[Evidence], consent: str = ""
) -> None:
    with perform(Act.ACCEPT, actor, registration):
        _check_undecided(registration)
        offering, who = registration.offering, registration.party.particulars
        needed, may_follow = evidence_for(who, vetted=offering.is_vetted), Evidence.VOUCHER
        if unseen := [paper for paper in needed if paper not in (*seen, may_follow)]:
            raise Refused("Still to be seen: %(papers)s.", field="seen", papers=unseen)
        check_acceptable(registration, Application.of(registration), consent)
        registration.code, registration.is_unaccepted = (
            registration.code or next_code(offering),
            None,
        )
        registration.status, registration.accepted_id = Status.ACCEPTED, id_key(who.id_number)
        registration.papers_seen, registration.proxy_consent = tuple(seen), consent
        news = Message("Your registration is accepted, with code %(code)s.", code=registration.code)
        mail.tell(registration, news)


def obstacle(registration: Registration, application: Application) -> Message | None:
    """Return why the application cannot be accepted whatever papers are shown, or None.

    The message names no other investor.
    """
    offering, who = registration.offering, application.who
    holder = first(Registration.of(offering).filter_by(accepted_id=id_key(who.id_number)))
    found = [
        *application.faults(offering, stored=who).values(),
        admission_fault(offering, who.id_number, None),
        ID_TAKEN
        if holder not in (None, registration) or _has_accepted_duplicate(registration)
        else None,
        PROXY_TAKEN if proxy_is_taken(registration, who) else None,
        joining_fault(registration),
    ]
    fault = next(filter(None, found), None)
    return fault and Message("This cannot be accepted. %(fault)s", fault=fault)


def _has_accepted_duplicate(registration: Registration) -> bool:
    is_new = registration.status is not Status.ACCEPTED
    return is_new and any(each.status is Status.ACCEPTED for each in duplicates_of(registration))


def check_acceptable(registration: Registration, application: Application, consent: str) -> None:
    if fault := obstacle(registration, application):
        raise Refused(fault)
    if needs_consent(registration, application.who) and not consent:
        raise Refused(
            "One person both bids and acts for another investor here. "
            "Record the parties' written consent.",
            field="consent",
        )


def reject(actor: Actor, registration: Registration, reason: str) -> None:
    with perform(Act.REJECT, actor, registration, reason):
        _check_undecided(registration)
        _reject_many(registration.offering, [registration.id], reason)


def reject_unpaid(actor: Actor, offering: Offering, reason: str) -> int:
    """Reject all undecided applications that hold no money, and return how many they were.

    This is allowed only once registration has closed.
    """
    with perform(Act.REJECT, actor, offering, reason):
        if offering.stage is Stage.ANNOUNCED:
            raise Refused("This can be done once registration has closed.")
        lapsed = sa.select(Registration.id).filter_by(status=Status.APPLIED, held=0)
        ids = every(lapsed.where(in_scope(offering, actor.agent_id)))
        _reject_many(offering, ids, reason)
        return len(ids)


def _reject_many(offering: Offering, ids: list[int], reason: str) -> None:
    update_many(Registration, ids, lambda row: {"status": Status.REJECTED, "reason": reason})
    lapse_requests(offering, Request.registration.has(status=Status.REJECTED))
    mail.tell_all(offering, Message("Your application has not been accepted."), ids)


def _check_undecided(registration: Registration) -> None:
    if registration.status is not Status.APPLIED:
        raise Refused(
            "This application is already decided: %(status)s.", status=registration.status
        )


def cancel(registration: Registration, reason: str) -> None:
    """End a registration without a violation: its money goes back, and its ID is free again."""
    end(registration, reason)
    mail.tell(registration, Message("Your registration is cancelled. Your money will be refunded."))


def end(registration: Registration, reason: str) -> None:
    registration.status, registration.accepted_id = Status.CANCELLED, None
    registration.reason, slip = reason, live_slip(registration)
    registration.voided_slip_id = slip.id if slip else None
    void_slip(registration)
    lapse_requests(registration.offering, Request.registration_id == registration.id)


def lapse_requests(offering: Offering, *conditions: sa.ColumnElement[bool]) -> None:
    """End the open requests that match `conditions`, since deciding them is now pointless.

    Requests to change a refund account stay open, because the account still matters.
    """
    waiting = sa.select(Request.id).filter_by(offering_id=offering.id, state=RequestState.OPEN)
    moot = waiting.where(Request.kind != RequestKind.REFUND_ACCOUNT, *conditions)
    set_many(Request, moot, state=RequestState.LAPSED)
