"""What one investor's page says and offers, to them and to staff."""

from collections.abc import Iterator
from functools import partial

from flask import Blueprint

from webapp.messages import Message
from webapp.rules.registrations import Status
from webapp.rules.roles import Role
from webapp.rules.slip_states import SlipState
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.money.positions import sums_for
from webapp.store.registrations import Registration
from webapp.store.slips import Slip
from webapp.web.guards.access import actor, in_staff_area
from webapp.web.rendering.navigation import Button, on_this_side

bp = Blueprint("investor_page", __name__)
bp.add_app_template_global(sums_for)


@bp.app_template_global()
def reason_shown(registration: Registration) -> Message | str:
    """Return the registration's reason, but withhold it from most staff during the session.

    The council's reasons may quote a price.
    """
    secret = registration.offering.is_in_session
    if secret and registration.reason and actor().staff_id and Role.COUNCIL not in actor().roles:
        return Message("Withheld until the result")
    return registration.reason


@bp.app_template_global()
def envelope_shown(slip: Slip | None) -> list[object]:
    """Say whether and when the envelope came in, but nothing of how far keying has got."""
    if slip is None:
        return []
    if slip.is_online:
        return [SlipState.ONLINE]
    if not slip.signed_for_at:
        return [Message("Not handed in") if slip.is_in_hand else Message("Admitted by the council")]
    troubled = slip.state in (SlipState.LATE, SlipState.MISSING)
    return [slip.state if troubled else SlipState.RECEIVED, slip.signed_for_at]


@bp.app_template_global()
def papers_and_requests(status: InvestorStatus) -> Iterator[Button]:
    registration, slip = status.registration, status.slip
    # Staff may still enter paper that was received in time.
    may_change = registration.is_standing and (
        in_staff_area() or registration.offering.is_registering
    )
    for label, endpoint, applies in (
        (Message("Application (PDF)"), "registrations.application", True),
        (
            Message("Power of attorney (PDF)"),
            "registrations.power_of_attorney",
            registration.party.proxy,
        ),
        (
            Message("Envelope receipt (PDF)"),
            "envelopes.envelope_receipt",
            slip and slip.signed_for_at,
        ),
        (Message("Notice to the tied (PDF)"), "ties.notice", slip and slip.sitting),
        (Message("Amend"), "requests.amend", may_change),
        (Message("Request cancellation"), "requests.cancel", may_change),
        (Message("Request a new slip"), "requests.new_slip", slip and slip.is_in_hand),
    ):
        if applies:
            yield Button(label, on_this_side(endpoint), registration=registration)


def next_acts(status: InvestorStatus) -> Iterator[Button]:
    """Yield the buttons for what staff would do next for this investor."""
    registration, slip, outcome = status.registration, status.slip, status.outcome
    theirs = partial(Button, registration=registration)
    if registration.status is Status.APPLIED:
        yield theirs(Message("Accept"), "acceptance.accept", "primary")
        yield theirs(Message("Reject"), "acceptance.reject")
    short = registration.status is Status.ACCEPTED and not registration.eligible
    awaited = status.bill and (short or outcome)
    yield theirs(Message("Record money"), "books.take", "primary" if awaited else "")
    if registration.may_bid and not slip:
        yield theirs(Message("Issue the slip"), "slips.issue_slip", "primary")
    elif slip and slip.is_in_hand and slip.is_before_opening:
        yield Button(Message("Print the slip"), "slips.print_slip", slip=slip)
        yield Button(Message("Sign for the envelope"), "envelopes.sign_for", "primary", slip=slip)
    elif slip and not slip.is_before_opening:
        yield Button(Message("See the slip"), "rulings.rule", slip=slip)
    if outcome and outcome.eligible and not registration.letter:
        yield theirs(Message("Letter collected"), "letters.mark_letter", delivery="collected")
        yield theirs(Message("Letter posted"), "letters.mark_letter", delivery="posted")


def rarer_acts(status: InvestorStatus) -> Iterator[Button]:
    registration, slip, outcome = status.registration, status.slip, status.outcome
    theirs = partial(Button, registration=registration)
    yield theirs(Message("Replace the key"), "investor_keys.renew_key")
    if registration.is_standing and not registration.offering.opened_at:
        yield theirs(Message("Print the papers again"), "walk_in.print_again")
    yield theirs(Message("Change the refund account"), "requests.change_account")
    if outcome and outcome.shares and registration.offering.conditions.goods.is_in_custody:
        yield theirs(Message("Record a custody account"), "hand_over.custody")
    if slip and slip.sitting and slip.is_in_hand:
        yield Button(Message("Replace a second slip"), "ties.replace_slip", slip=slip)
    is_at_hand = slip and not slip.box_id and not (slip.at_organiser and actor().agent_id)
    if slip and is_at_hand and slip.signed_for_at and slip.is_before_opening:
        yield Button(Message("Withdraw the envelope record"), "envelopes.withdraw", slip=slip)
    if not (registration.is_standing or registration.ended_by_council):
        yield theirs(Message("Reinstate the registration"), "reinstatement.reinstate")
    if registration.disqualified or registration.ended_by_council:
        yield theirs(Message("Readmit the investor"), "disqualification.readmit")
    if registration.letter:
        yield theirs(Message("Mark the letter as not delivered"), "letters.unmark_letter")
    if registration.declined:
        yield theirs(Message("Withdraw a mistaken refusal"), "closing.refusal", undo="withdraw")
    elif outcome and outcome.shares:
        yield theirs(Message("Record a written refusal to buy"), "closing.refusal", "danger")
    if registration.status is Status.ACCEPTED and not registration.disqualified:
        yield theirs(Message("Take back the acceptance"), "reinstatement.undo_acceptance")
        yield theirs(Message("Disqualify"), "disqualification.disqualify", "danger")
