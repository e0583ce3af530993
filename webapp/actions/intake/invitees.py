"""The list of investors who may register, in an offering that is not open to everybody."""

from collections.abc import Iterable

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.store.base import db, every
from webapp.store.bulk import insert_many
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.intake.invitees import Participant, code_key, listed
from webapp.store.registrations import Registration
from webapp.store.vetting import Invitee
from webapp.vietnamese.identifiers import id_key

CODE_TAKEN = Message("This code is listed with another ID number.")


def invite(actor: Actor, offering: Offering, participants: Iterable[Participant]) -> int:
    """Add the participants who are not listed yet, and return how many were added."""
    with perform(Act.INVITE, actor, offering):
        _check_not_vetted(offering)
        known, new = listed(offering), []
        for code, who in participants:
            code, key = code_key(code), id_key(who.id_number)
            if code not in known:
                new.append(Participant(code, who))
            if known.setdefault(code, key) != key:
                raise Refused(CODE_TAKEN, field="code")
        here = {"offering_id": offering.id}
        ids = insert_many(Party, [here | each.who.columns() for each in new])
        rows = zip(new, ids, strict=True)
        insert_many(Invitee, [here | {"code": each.code, "party_id": n} for each, n in rows])
        return len(new)


def uninvite(actor: Actor, invitee: Invitee) -> None:
    with perform(Act.INVITE, actor, invitee):
        _check_not_vetted(invitee.offering)
        if every(Registration.of(invitee.offering).filter_by(accepted_id=invitee.party.id_key)):
            raise Refused("This participant's registration has been accepted.")
        db.session.delete(invitee)


def _check_not_vetted(offering: Offering) -> None:
    if offering.is_vetted:
        raise Refused("In this offering the vetting council decides who may register.")
