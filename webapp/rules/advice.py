"""The one thing that an investor should do next."""

from datetime import datetime
from typing import NamedTuple

from webapp.messages import Message
from webapp.rules.money.movements import Movement
from webapp.rules.recount import Failure
from webapp.rules.registrations import RequestKind, Status
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step, Timetable

REFUND_RETURNED = Message("The bank returned your refund. Please confirm your account at the desk.")


class Advice(NamedTuple):
    what: Message
    deadline: datetime | None = None
    amount: int | None = None  # to pay


class Due(NamedTuple):
    """A sum that the investor should pay now."""

    purpose: Movement
    amount: int
    deadline: datetime


class SlipFacts(NamedTuple):
    """The investor's latest live slip."""

    state: SlipState
    deadline: datetime
    second_opening: datetime | None = None  # only of a second slip, after a tie


class Situation(NamedTuple):
    """Everything about a sale and one investor that decides what they should do next."""

    now: datetime
    stage: Stage
    timetable: Timetable
    status: Status
    venue: str = ""
    failure: Failure | None = None
    deposit_is_short: bool = False
    disqualified: bool = False
    open_requests: tuple[RequestKind, ...] = ()  # the latest first
    due: Due | None = None
    slip: SlipFacts | None = None
    is_tied: bool = False
    shares_won: int = 0
    forfeit: int = 0
    declined: bool = False
    has_paid_in_full: bool = False
    held: int = 0
    refund_came_back: bool = False


def advice_for(case: Situation) -> Advice:
    if case.due and case.due.purpose is Movement.PAYMENT:
        what = Message("Pay for the shares that you have won.")
        return Advice(what, case.due.deadline, case.due.amount)
    stands = case.status in (Status.APPLIED, Status.ACCEPTED)
    if case.stage in (Stage.ANNOUNCED, Stage.SLIPS_IN) and stands:
        return _before_the_session(case)
    if case.stage is Stage.SESSION and stands:
        if case.failure:
            return Advice(Message("The session is not held. What is refunded will appear here."))
        return Advice(Message("The session has begun. Your result will appear here."))
    if case.is_tied:
        return _to_the_tied(case)
    if case.shares_won and case.stage is not Stage.CLOSED:
        return _to_a_winner(case)
    if case.refund_came_back:
        return Advice(REFUND_RETURNED)
    refund = case.held - (0 if case.stage is Stage.CLOSED else case.forfeit)
    if refund > 0:
        return Advice(Message("%(sum)s đồng will be refunded to your account.", sum=refund))
    return Advice(Message("There is nothing more for you to do."))


def _to_the_tied(case: Situation) -> Advice:
    slip = case.slip
    if case.stage is Stage.DRAW:
        return Advice(
            Message(
                "You are tied again. The council now has lots drawn at: %(venue)s.",
                venue=case.venue,
            )
        )
    if case.stage is Stage.REBID:
        return Advice(Message("The session has begun. Your result will appear here."))
    if not (slip and slip.second_opening):
        return Advice(
            Message("You are tied for the lot. The dates of the second bidding will appear here.")
        )
    if slip.state is SlipState.ISSUED and case.now <= slip.deadline:
        what = Message(
            "You are tied for the lot. Collect your second slip, and hand it in sealed at the "
            "organiser's own desk. Without it you lose your deposit."
        )
        return Advice(what, slip.deadline)
    if slip.state is SlipState.RECEIVED:
        at = slip.second_opening
        return Advice(Message("Your envelope is in. The session starts at %(at)s.", at=at))
    return Advice(Message("Your second envelope did not come in time."))


def _to_a_winner(case: Situation) -> Advice:
    if case.declined:
        news = Message("Your refusal to buy has been recorded.")
    elif case.has_paid_in_full:
        news = Message("Your shares are paid for in full.")
    else:
        news = Message("The time to pay has passed.")
    closes = case.timetable[Step.PAYMENT_CLOSES]
    return Advice(Message("%(news)s Your account is settled after %(at)s.", news=news, at=closes))


def _before_the_session(case: Situation) -> Advice:
    if case.disqualified:
        return Advice(Message("You are disqualified, and your deposit will be forfeited."))
    for kind in case.open_requests:
        if kind is not RequestKind.REFUND_ACCOUNT:
            what = Message(
                "Print and sign your request (%(kind)s), and bring it to the desk.", kind=kind
            )
            is_for_a_slip = kind not in (RequestKind.AMEND, RequestKind.CANCEL)
            by = Step.SLIPS_BY_HAND if is_for_a_slip else Step.REGISTRATION_CLOSES
            return _unless_past(case, by, what)
    return _about_the_deposit(case) or _about_the_slip(case)


def _about_the_deposit(case: Situation) -> Advice | None:
    due = case.due
    if due and case.status is Status.APPLIED:
        what = Message("Pay the deposit, and bring the signed application and papers to the desk.")
        return Advice(what, due.deadline, due.amount)
    if due and not case.deposit_is_short:
        what = Message(
            "Pay the further deposit for your larger quantity. Until it is in, and if you hand in "
            "your slip first, the earlier quantity stands."
        )
        return Advice(what, due.deadline, due.amount)
    if due:
        return Advice(Message("Pay the deposit."), due.deadline, due.amount)
    if case.deposit_is_short:
        late = Message("The full deposit had not been recorded when registration closed.")
        return Advice(
            Message("%(why)s You cannot bid. If you paid in time, ask the desk.", why=late)
        )
    if case.status is Status.APPLIED:
        what = Message("Bring the signed application and papers to the desk.")
        return _unless_past(case, Step.REGISTRATION_CLOSES, what)
    return None


def _unless_past(case: Situation, step: Step, what: Message) -> Advice:
    if case.now > case.timetable[step]:
        return Advice(
            Message("The deadline has passed. The desk decides on papers that came in time.")
        )
    return Advice(what, case.timetable[step])


def _about_the_slip(case: Situation) -> Advice:
    state = case.slip.state if case.slip else SlipState.ISSUED
    if state is SlipState.LATE:
        return Advice(Message("Your envelope came after the deadline, and will not be opened."))
    if state is SlipState.MISSING:
        return Advice(Message("Your envelope has not reached the organiser. Contact the desk."))
    if state is not SlipState.ISSUED:
        at = case.timetable[Step.SESSION]
        return Advice(Message("Your envelope is in. The session starts at %(at)s.", at=at))
    by_hand, by_post = case.timetable[Step.SLIPS_BY_HAND], case.timetable.get(Step.SLIPS_BY_POST)
    if case.now > max(by_hand, by_post or by_hand):
        late = Message("The time for slips has passed, and no envelope of yours is recorded.")
        what = Message(
            "%(why)s Without one the deposit is lost. If you handed it in, show the desk your "
            "receipt at once.",
            why=late,
        )
        return Advice(what)
    what = Message("Collect your slip at the desk, fill it in, and hand it in sealed.")
    if by_post and case.now <= by_post:
        what = Message("%(what)s By post it must arrive by %(at)s.", what=what, at=by_post)
    return Advice(what, by_hand if case.now <= by_hand else by_post)
