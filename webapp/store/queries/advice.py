"""The one thing that an investor should do next."""

from datetime import datetime
from typing import NamedTuple

from webapp.messages import Message
from webapp.rules.money.movements import Movement, RefundState
from webapp.rules.registrations import RequestKind, RequestState, Status
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step
from webapp.store.money import Refund
from webapp.store.queries.money.bills import Bill
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome, due_from
from webapp.store.slips import Slip, last_moment_for_slips

REFUND_RETURNED = Message("The bank returned your refund. Please confirm your account at the desk.")


class Advice(NamedTuple):
    what: Message
    deadline: datetime | None = None
    amount: int | None = None  # to pay


def advice_for(
    registration: Registration,
    outcome: StoredOutcome | None,
    bill: Bill | None,
    slip: Slip | None,
    refunds: list[Refund],
) -> Advice:
    offering = registration.offering
    if bill and bill.purpose is Movement.PAYMENT:
        return Advice(Message("Pay for the shares that you have won."), bill.deadline, bill.amount)
    if offering.stage in (Stage.ANNOUNCED, Stage.SLIPS_IN) and registration.is_standing:
        return _before_the_session(registration, bill, slip)
    if offering.stage is Stage.SESSION and registration.is_standing:
        if offering.failure:
            return Advice(Message("The session is not held. What is refunded will appear here."))
        return Advice(Message("The session has begun. Your result will appear here."))
    if outcome and outcome.is_tied:
        return _to_the_tied(registration, slip)
    if outcome and outcome.shares and offering.stage is not Stage.CLOSED:
        return _to_a_winner(registration, outcome)
    if refunds and refunds[-1].state is RefundState.RETURNED:
        return Advice(REFUND_RETURNED)
    forfeit = outcome.forfeit if outcome and offering.stage is not Stage.CLOSED else 0
    if registration.held > forfeit:
        refund = registration.held - forfeit
        return Advice(Message("%(sum)s đồng will be refunded to your account.", sum=refund))
    return Advice(Message("There is nothing more for you to do."))


def _to_the_tied(registration: Registration, slip: Slip | None) -> Advice:
    stage = registration.offering.stage
    if stage is Stage.DRAW:
        venue = registration.offering.venue
        return Advice(
            Message(
                "You are tied again. The council now has lots drawn at: %(venue)s.", venue=venue
            )
        )
    if stage is Stage.REBID:
        return Advice(Message("The session has begun. Your result will appear here."))
    if not (slip and slip.sitting):
        return Advice(
            Message("You are tied for the lot. The dates of the second bidding will appear here.")
        )
    if slip.is_in_hand and registration.offering.now() <= slip.deadline:
        what = Message(
            "You are tied for the lot. Collect your second slip, and hand it in sealed at the "
            "organiser's own desk. Without it you lose your deposit."
        )
        return Advice(what, slip.deadline)
    if slip.state is SlipState.RECEIVED:
        at = slip.sitting.starts_at
        return Advice(Message("Your envelope is in. The session starts at %(at)s.", at=at))
    return Advice(Message("Your second envelope did not come in time."))


def _to_a_winner(registration: Registration, outcome: StoredOutcome) -> Advice:
    if registration.declined:
        news = Message("Your refusal to buy has been recorded.")
    elif registration.paid >= due_from(outcome, registration):
        news = Message("Your shares are paid for in full.")
    else:
        news = Message("The time to pay has passed.")
    closes = registration.offering.timetable[Step.PAYMENT_CLOSES]
    return Advice(Message("%(news)s Your account is settled after %(at)s.", news=news, at=closes))


def _before_the_session(registration: Registration, bill: Bill | None, slip: Slip | None) -> Advice:
    if registration.disqualified:
        return Advice(Message("You are disqualified, and your deposit will be forfeited."))
    for request in registration.requests:
        if request.state is RequestState.OPEN and request.kind is not RequestKind.REFUND_ACCOUNT:
            what = Message(
                "Print and sign your request (%(kind)s), and bring it to the desk.",
                kind=request.kind,
            )
            by = (
                Step.REGISTRATION_CLOSES
                if request.kind in (RequestKind.AMEND, RequestKind.CANCEL)
                else Step.SLIPS_BY_HAND
            )
            return _unless_past(registration, by, what)
    return _about_the_deposit(registration, bill) or _about_the_slip(registration, slip)


def _about_the_deposit(registration: Registration, bill: Bill | None) -> Advice | None:
    if registration.status is Status.APPLIED and bill:
        what = Message("Pay the deposit, and bring the signed application and papers to the desk.")
        return Advice(what, bill.deadline, bill.amount)
    if bill and registration.eligible:
        what = Message(
            "Pay the further deposit for your larger quantity. Until it is in, and if you hand in "
            "your slip first, the earlier quantity stands."
        )
        return Advice(what, bill.deadline, bill.amount)
    if bill:
        return Advice(Message("Pay the deposit."), bill.deadline, bill.amount)
    if registration.deposit_paid < registration.deposit_due:
        late = Message("The full deposit had not been recorded when registration closed.")
        return Advice(
            Message("%(why)s You cannot bid. If you paid in time, ask the desk.", why=late)
        )
    if registration.status is Status.APPLIED:
        what = Message("Bring the signed application and papers to the desk.")
        return _unless_past(registration, Step.REGISTRATION_CLOSES, what)
    return None


def _unless_past(registration: Registration, step: Step, what: Message) -> Advice:
    offering = registration.offering
    if offering.is_past(step):
        return Advice(
            Message("The deadline has passed. The desk decides on papers that came in time.")
        )
    return Advice(what, offering.timetable[step])


def _about_the_slip(registration: Registration, slip: Slip | None) -> Advice:
    timetable = registration.offering.timetable
    if slip and slip.state is SlipState.LATE:
        return Advice(Message("Your envelope came after the deadline, and will not be opened."))
    if slip and slip.state is SlipState.MISSING:
        return Advice(Message("Your envelope has not reached the organiser. Contact the desk."))
    if slip and slip.state is not SlipState.ISSUED:
        at = timetable[Step.SESSION]
        return Advice(Message("Your envelope is in. The session starts at %(at)s.", at=at))
    if registration.offering.now() > last_moment_for_slips(registration.offering):
        late = Message("The time for slips has passed, and no envelope of yours is recorded.")
        what = Message(
            "%(why)s Without one the deposit is lost. If you handed it in, show the desk your "
            "receipt at once.",
            why=late,
        )
        return Advice(what)
    what = Message("Collect your slip at the desk, fill it in, and hand it in sealed.")
    if (by_post := timetable.get(Step.SLIPS_BY_POST)) and registration.offering.now() <= by_post:
        what = Message("%(what)s By post it must arrive by %(at)s.", what=what, at=by_post)
    by_hand = timetable[Step.SLIPS_BY_HAND]
    return Advice(what, by_hand if registration.offering.now() <= by_hand else by_post)
