"""Carrying out a registration list: staged in short batches, then one commit."""

import itertools
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import joinedload

from webapp.actions.acts import Actor, perform, time_received
from webapp.actions.backdating import note_backdating
from webapp.actions.fingerprints import Changed
from webapp.actions.intake.lists.registration_plan import Change, RegistrationPlan
from webapp.actions.intake.lists.staging import Staging
from webapp.actions.intake.registrations import Application, check_window
from webapp.actions.intake.requests import amend, party_for, quantity_columns
from webapp.actions.mail import tell_all
from webapp.actions.money import ledger
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.progress import tracked
from webapp.rules.registrations import REFERENCE_DIGITS, Status
from webapp.rules.timetable import Step
from webapp.spool import Spool
from webapp.store.base import count, db, every
from webapp.store.bulk import batches, unused_codes, update_many
from webapp.store.offerings import Offering
from webapp.store.queries.changed_rows import has_changed
from webapp.store.registrations import Registration, next_code
from webapp.store.transactions import transaction
from webapp.store.vetting import Invitee
from webapp.store.working_tables import Upload

_STAGED_AT_ONCE = 1000
_Entrant = tuple[dict[str, Any], int]  # a registration's own columns, and its deposit


def carry_out(actor: Actor, upload: Upload, plan: RegistrationPlan) -> Message:
    """Add and change the registrations in the plan, and return a summary.

    Particulars are stored first, in batches. No page shows them until a registration refers to
    them.
    """
    offering, staging, entrants = (
        upload.offering,
        Staging(actor, upload.offering),
        Spool[_Entrant](),
    )
    here, terms = {"offering_id": offering.id}, offering.terms
    try:
        for batch in tracked(
            batches(plan.added, _STAGED_AT_ONCE), len(plan.added) // _STAGED_AT_ONCE
        ):
            parties = [here | each.application.who.columns() for each in batch]
            staged = staging.add(parties)
            for (application, deposit), party, number in zip(batch, parties, staged, strict=True):
                key = {"party_id": number, "accepted_id": party["id_key"]}
                entrants.append((application.columns(terms) | key, deposit))
        with transaction():
            staging.keep()
            _take_effect(actor, upload, plan, entrants)
    except Refused:
        staging.drop()
        raise
    return Message(
        "Registrations added: %(added)s. Changed: %(changed)s.",
        added=len(plan.added),
        changed=len(plan.changed),
    )


def _take_effect(
    actor: Actor, upload: Upload, plan: RegistrationPlan, entrants: Spool[_Entrant]
) -> None:
    offering, agent_id = upload.offering, upload.agent_id
    with perform(Act.IMPORT, actor, offering, upload.description):
        at = time_received(actor, offering, upload.received_at)
        check_window(offering, at)
        closes = offering.timetable[Step.REGISTRATION_CLOSES]
        note_backdating(Act.IMPORT, actor, offering, at, closes, upload.file_name)
        if has_changed(plan.since, offering, Offering, Invitee):
            raise Changed
        common = {"offering_id": offering.id, "agent_id": agent_id, "received_at": at}
        deposit = ledger.incoming(offering, 0, 0, at)._replace(agent_id=agent_id)
        ids, codes = list[int](), itertools.count(next_code(offering))
        for batch in batches(entrants, _STAGED_AT_ONCE):
            _check_still_free(offering, [row["accepted_id"] for row, _ in batch])
            references = unused_codes(Registration.reference, REFERENCE_DIGITS, len(batch))
            rows = [
                dict(row, **common, status=Status.ACCEPTED, code=next(codes), reference=reference)
                for (row, _), reference in zip(batch, references, strict=True)
            ]
            ids += ledger.enrol(offering, rows, deposit, [paid for _, paid in batch])
        ids += _change_all(offering, plan.changed, deposit)
        tell_all(offering, Message("Your registration has been recorded by your agent."), ids)


def _check_still_free(offering: Offering, id_keys: list[str]) -> None:
    taken = Registration.accepted_id.in_(id_keys)
    if count(Registration, Registration.offering_id == offering.id, taken):
        raise Changed


def _change_all(offering: Offering, changes: list[Change], deposit: ledger.Posting) -> list[int]:
    """Post the further deposits, and amend. Orders that change only in quantity go in bulk."""
    for batch in batches(changes):
        _check_as_planned(batch)
    top_ups = (each for each in changes if each.top_up)
    ledger.post_many(
        offering,
        [deposit._replace(registration_id=it.stored.id, amount=it.top_up) for it in top_ups],
    )
    quantities = {}
    for stored, (who, lots), _ in changes:
        if offering.terms.is_fixed and who == stored.who:
            quantities[stored.id] = lots
        else:
            registration = db.session.get_one(Registration, stored.id)
            amend(registration, party_for(registration, who), lots)
    update_many(
        Registration,
        list(quantities),
        lambda row: quantity_columns(offering.terms, row, quantities[row["id"]]),
    )
    return [each.stored.id for each in changes]


def _check_as_planned(changes: Sequence[Change]) -> None:
    planned = {it.id: (Status.ACCEPTED, it.deposit_paid, (it.who, it.lots)) for it, *_ in changes}
    theirs = sa.select(Registration).where(Registration.id.in_(planned))
    for each in every(theirs.options(joinedload(Registration.party))):
        if (each.status, each.deposit_paid, Application.of(each)) != planned[each.id]:
            raise Changed
