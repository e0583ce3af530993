"""Dossiers, from their submission to the published list of approved investors."""

from collections.abc import Collection, Sequence
from datetime import datetime, time, timedelta
from functools import partial

from webapp.actions import issuing
from webapp.actions.acts import Actor, perform, time_received
from webapp.actions.files import Attachment, attach
from webapp.actions.intake.investor_keys import DOSSIER_DIGITS, hash_key
from webapp.actions.mail import tell
from webapp.actions.permits import Act
from webapp.documents.intake.vetting import vetting_letter, vetting_minutes
from webapp.messages import Message, Refused, refuse_if_any
from webapp.rules.particulars import Credential, Particulars, faults
from webapp.rules.registrations import Status
from webapp.rules.timetable import Step
from webapp.store import clock
from webapp.store.base import db, first
from webapp.store.bulk import unused_codes
from webapp.store.issued_papers import PaperKind
from webapp.store.offerings import Offering, Purpose
from webapp.store.parties import Party
from webapp.store.queries.intake.duplicates import applications_by
from webapp.store.queries.intake.invitees import parties_with
from webapp.store.vetting import Dossier, DossierState, Invitee
from webapp.vietnamese.dates import day_of, in_vietnam

MAX_FILES = 20
SUPPLEMENT_DAYS = 2
UNDECIDED = (DossierState.SUBMITTED, DossierState.SUPPLEMENT)


def submit(
    actor: Actor,
    offering: Offering,
    who: Particulars,
    uploads: Sequence[Attachment],
    key: str,
    *,
    language: str = "vi",
    received_at: datetime | None = None,
) -> Dossier:
    refuse_if_any(faults(who, clock.today()))
    with perform(Act.SUBMIT_DOSSIER, actor, offering) as deed:
        if not offering.is_vetted:
            raise Refused("This offering has no vetting.")
        at = time_received(actor, offering, received_at)
        _check_deadline(at, offering.timetable[Step.DOSSIERS_CLOSE])
        (reference,) = unused_codes(Dossier.reference, DOSSIER_DIGITS, 1)
        dossier = deed.creates(
            Dossier(
                reference=reference,
                offering=offering,
                party=Party(offering=offering, language=language, **who.columns()),
                key_hash=hash_key(reference, key),
                received_at=at,
            )
        )
        _attach_all(dossier, uploads)
        tell(dossier, Message("Your dossier has been received."))
        return dossier


def supplement(
    actor: Actor,
    dossier: Dossier,
    uploads: Sequence[Attachment],
    received_at: datetime | None = None,
) -> None:
    with perform(Act.SUPPLEMENT, actor, dossier):
        _check_undecided(dossier)
        _check_deadline(time_received(actor, dossier.offering, received_at), dossier.deadline)
        _attach_all(dossier, uploads)
        dossier.state = DossierState.SUBMITTED
        tell(dossier, Message("Your dossier has been received."))


def usual_supplement_deadline(offering: Offering) -> datetime:
    in_two_days = in_vietnam(day_of(offering.now()) + timedelta(days=SUPPLEMENT_DAYS), time(16))
    dates = offering.timetable
    return min(max(in_two_days, dates[Step.DOSSIERS_CLOSE]), dates[Step.SUPPLEMENTS_CLOSE])


def ask_for_supplement(actor: Actor, dossier: Dossier, wanted: str, due: datetime) -> None:
    with perform(Act.VET, actor, dossier, wanted):
        _check_undecided(dossier)
        latest = dossier.offering.timetable[Step.SUPPLEMENTS_CLOSE]
        if not dossier.offering.now() < due <= latest:
            raise Refused("Choose a time from now to %(latest)s.", field="due", latest=latest)
        dossier.state = DossierState.SUPPLEMENT
        dossier.supplement_wanted, dossier.supplement_due = wanted, due
        tell(dossier, Message("Please supplement your dossier by %(due)s.", due=dossier.deadline))
        _issue_letter(dossier)


def _issue_letter(dossier: Dossier) -> None:
    letter = partial(vetting_letter, dossier)
    issuing.issue(dossier.offering, PaperKind.VETTING_LETTER, letter, dossier.id)


def check_papers(actor: Actor, dossier: Dossier, seen: Collection[Credential]) -> None:
    with perform(Act.CHECK_DOSSIER, actor, dossier):
        _check_undecided(dossier)
        dossier.papers_seen = tuple(seen)


def decide(actor: Actor, dossier: Dossier, *, approved: bool, reasons: str = "") -> None:
    with perform(Act.VET, actor, dossier, reasons):
        _check_undecided(dossier)
        offering = dossier.offering
        if approved:
            lacking = [paper for paper, is_seen in dossier.checklist.items() if not is_seen]
            if lacking and dossier.papers_seen is not None:
                raise Refused("Still to be seen: %(papers)s.", field="seen", papers=lacking)
            same_id = parties_with(offering, dossier.party.id_number)
            if first(Invitee.of(offering).where(Invitee.party_id.in_(same_id))):
                raise Refused("Another dossier with this ID number is already approved.")
            db.session.add(Invitee(offering=offering, party=dossier.party, code=dossier.reference))
        elif not reasons:
            raise Refused("A refusal must give its reasons.", field="reasons")
        dossier.state = DossierState.APPROVED if approved else DossierState.REFUSED
        dossier.reasons, dossier.decided_at = reasons, offering.now()
        tell(dossier, Message("The vetting council has decided: %(state)s.", state=dossier.state))
        _issue_letter(dossier)


def reconsider(actor: Actor, dossier: Dossier, reason: str) -> None:
    """Make a decided dossier undecided again. The approved list must then be published anew."""
    with perform(Act.RECONSIDER, actor, dossier, reason):
        offering = dossier.offering
        if dossier.state in UNDECIDED:
            raise Refused("This has been undone already.")
        if invitee := first(Invitee.of(offering).filter_by(code=dossier.reference)):
            if any(
                each.status is Status.ACCEPTED
                for each in applications_by(offering, dossier.party.id_key)
            ):
                raise Refused(
                    "This investor's registration is accepted. The desk takes that back first."
                )
            db.session.delete(invitee)
        dossier.state, dossier.reasons, dossier.decided_at = DossierState.SUBMITTED, "", None
        offering.approved_list_at = None
        issuing.supersede(offering, PaperKind.VETTING_LETTER, about=dossier.id)
        issuing.supersede(offering, PaperKind.VETTING_MINUTES)
        tell(dossier, Message("The vetting council is reconsidering its decision."))


def publish_approved(actor: Actor, offering: Offering, members: str = "") -> None:
    with perform(Act.PUBLISH_APPROVED, actor, offering):
        if not offering.is_vetted or not offering.is_past(Step.DOSSIERS_CLOSE):
            raise Refused("The list can be published once dossiers have closed.")
        if first(Dossier.of(offering).where(Dossier.state.in_(UNDECIDED))):
            raise Refused("Decide on every dossier first.")
        offering.approved_list_at = offering.now()
        issuing.issue(
            offering, PaperKind.VETTING_MINUTES, partial(vetting_minutes, offering, members)
        )


def _check_undecided(dossier: Dossier) -> None:
    if dossier.state not in UNDECIDED:
        raise Refused("This dossier has already been decided.")


def _check_deadline(at: datetime, deadline: datetime) -> None:
    if at > deadline:
        raise Refused("The deadline passed at %(deadline)s.", deadline=deadline)


def _attach_all(dossier: Dossier, uploads: Sequence[Attachment]) -> None:
    if len(dossier.files) + len(uploads) > MAX_FILES:
        raise Refused("A dossier holds at most %(most)s files.", field="files", most=MAX_FILES)
    for upload in uploads:
        attach(dossier.offering, Purpose.DOSSIER, upload, dossier.id)
