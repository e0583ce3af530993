"""What the depository needs before it can register a buyer."""

from webapp.actions import issuing
from webapp.actions.acts import Actor, perform
from webapp.actions.intake.requests import party_for
from webapp.actions.permits import Act
from webapp.store.registrations import Registration


def record_custody(actor: Actor, registration: Registration, account: str) -> None:
    issuing.freeze_all(registration.offering)
    with perform(Act.RECORD_CUSTODY, actor, registration):
        who = registration.party.particulars._replace(securities_account=account)
        registration.party = party_for(registration, who)
