"""The one thing that an investor should do next."""

from datetime import datetime
from typing import NamedTuple, assert_never

from webapp.messages import Message
from webapp.rules.money.movements import Movement
from webapp.rules.position.facts import InvestorFacts, SaleFacts, SlipFacts
from webapp.rules.position.standing import Standing
from webapp.rules.position.sums import Sums
from webapp.rules.registrations import RequestKind, Status
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step

REFUND_RETURNED = Message("The bank returned your refund. Please confirm your account at the desk.")
BID_LAPSED = Message(
    "Your sealed bid has lapsed, because the council's keys are replaced. Bid again once the new "
    "keys are in. If you do not, your registration is cancelled and you forfeit nothing."
)
_NOTHING_MORE = Message("There is nothing more for you to do.")


class Advice(NamedTuple):
    what: Message
    deadline: datetime | None = None
    amount: int | None = None  # to pay


def advice_for(sale: SaleFacts, investor: InvestorFacts, sums: Sums, standing: Standing) -> Advice:
    if sums.is_billed(Movement.SHORTFALL):
        what = Message("Pay what you owe: the money that is held for you does not cover it.")
        return Advice(what, amount=sums.to_pay)
    if investor.owes_the_owner:
        debt = investor.funds.waived
        return Advice(Message("Settle your debt of %(sum)s đồng with the owner.", sum=debt))
    match standing:
        case Standing.DISQUALIFIED:
            return Advice(Message("You are disqualified, and your deposit will be forfeited."))
        case (
            Standing.DEPOSIT_DUE
            | Standing.DEPOSIT_MISSED
            | Standing.PAPERS_DUE
            | Standing.SLIP_DUE
            | Standing.SLIP_MISSED
            | Standing.ENVELOPE_LATE
            | Standing.ENVELOPE_MISSING
            | Standing.ENVELOPE_IN
            | Standing.BID_IN
            | Standing.ORDER_IN
        ):
            return _before_the_result(sale, investor, sums, standing)
        case Standing.TIED:
            return _to_the_tied(sale, investor.slip)
        case Standing.PAYMENT_DUE:
            what = Message("Pay for the shares that you have won.")
            return Advice(what, sums.deadline, sums.to_pay)
        case Standing.BOUGHT | Standing.DECLINED | Standing.PAYMENT_MISSED if not sale.has_ended:
            return _until_closing(sale, standing)
        case Standing.REJECTED | Standing.CANCELLED if sale.stage is Stage.ANNOUNCED:
            closes = sale.timetable[Step.REGISTRATION_CLOSES]
            what = Message("To take part after all, ask the desk before %(at)s.", at=closes)
            return _about_the_refund(investor, sums) or Advice(what)
        case Standing.MERGED:
            what = Message("Follow your other application, with its own reference and key.")
            return _about_the_refund(investor, sums) or Advice(what)
        case (
            Standing.REJECTED
            | Standing.CANCELLED
            | Standing.CALLED_OFF
            | Standing.LEFT_OUT
            | Standing.LOST
            | Standing.FORFEITED
            | Standing.BOUGHT
            | Standing.DECLINED
            | Standing.PAYMENT_MISSED
        ):
            return _about_the_refund(investor, sums) or Advice(_NOTHING_MORE)
    assert_never(standing)


def _about_the_refund(investor: InvestorFacts, sums: Sums) -> Advice | None:
    if not sums.to_refund:
        return None
    if investor.refund_came_back:
        return Advice(REFUND_RETURNED)
    return Advice(Message("You need do nothing to get your refund."))


def _until_closing(sale: SaleFacts, standing: Standing) -> Advice:
    if standing is Standing.PAYMENT_MISSED:
        return Advice(Message("If you paid in time, show the desk your voucher at once."))
    closes = sale.timetable[Step.PAYMENT_CLOSES]
    return Advice(Message("Your account is settled after %(at)s.", at=closes))


def _to_the_tied(sale: SaleFacts, slip: SlipFacts | None) -> Advice:
    if sale.stage is Stage.DRAW:
        return Advice(
            Message(
                "You are tied again. The council now has lots drawn at: %(venue)s.",
                venue=sale.venue,
            )
        )
    if sale.stage is Stage.REBID:
        return Advice(Message("The session has begun. Your result will appear here."))
    if not (slip and slip.second_opening):
        return Advice(
            Message("You are tied for the lot. The dates of the second bidding will appear here.")
        )
    if slip.state is SlipState.ISSUED and sale.now <= slip.deadline:
        what = Message(
            "You are tied for the lot. Collect your second slip, and hand it in sealed at the "
            "organiser's own desk. Without it you lose your deposit."
        )
        return Advice(what, slip.deadline)
    if slip.state is SlipState.RECEIVED:
        at = slip.second_opening
        return Advice(Message("Your envelope is in. The session starts at %(at)s.", at=at))
    return Advice(Message("Your second envelope did not come in time."))


def _before_the_result(
    sale: SaleFacts, investor: InvestorFacts, sums: Sums, standing: Standing
) -> Advice:
    if sale.stage is Stage.SESSION:
        if sale.failure:
            return Advice(Message("The session is not held. What is refunded will appear here."))
        if standing in (Standing.ENVELOPE_IN, Standing.BID_IN, Standing.ORDER_IN):
            return Advice(Message("The session has begun. Your result will appear here."))
    elif (request := about_a_request(sale, investor)) and request.deadline and not sums.due:
        # A request that can no longer be brought in must not hide the deposit or the slip.
        return request
    if sums.due:
        return Advice(_about_the_deposit(sale, investor, standing), sums.deadline, sums.to_pay)
    if (
        standing is Standing.DEPOSIT_MISSED
        and investor.needs_no_papers
        and sale.stage is Stage.SLIPS_IN
    ):
        return Advice(
            Message("Orders have closed. If you paid in time, yours counts once the bank shows it.")
        )
    if standing is Standing.PAPERS_DUE:
        what = Message("Bring the signed application and papers to the desk.")
        return _unless_past(sale, Step.REGISTRATION_CLOSES, what)
    if investor.has_lapsed_bid and standing in (Standing.SLIP_DUE, Standing.SLIP_MISSED):
        return _after_a_lapse(sale, investor, standing)
    if standing is Standing.SLIP_DUE:
        return _about_the_slip(sale, investor)
    return Advice(_what_to_expect(sale)[standing])


def about_a_request(sale: SaleFacts, investor: InvestorFacts) -> Advice | None:
    for kind in investor.open_requests:
        if kind is not RequestKind.REFUND_ACCOUNT:
            what = Message(
                "Print and sign your request (%(kind)s), and bring it to the desk.", kind=kind
            )
            is_for_a_slip = kind not in (RequestKind.AMEND, RequestKind.CANCEL)
            by = Step.SLIPS_BY_HAND if is_for_a_slip else Step.REGISTRATION_CLOSES
            return _unless_past(sale, by, what)
    return None


def _about_the_deposit(sale: SaleFacts, investor: InvestorFacts, standing: Standing) -> Message:
    if investor.needs_no_papers:
        return Message(
            "Transfer the deposit. Your order is accepted when the bank shows it in full."
        )
    if investor.funds.status is Status.APPLIED:
        return Message("Pay the deposit, and bring the signed application and papers to the desk.")
    if standing is Standing.DEPOSIT_DUE:
        return Message("Pay the deposit.")
    if sale.terms.is_fixed:
        return Message("Pay the further deposit. Until it is in, the earlier quantity stands.")
    return Message(
        "Pay the further deposit for your larger quantity. Until it is in, and if you hand in "
        "your slip first, the earlier quantity stands."
    )


def _unless_past(sale: SaleFacts, step: Step, what: Message) -> Advice:
    if sale.is_past(step):
        return Advice(
            Message("The deadline has passed. The desk decides on papers that came in time.")
        )
    return Advice(what, sale.timetable[step])


def _after_a_lapse(sale: SaleFacts, investor: InvestorFacts, standing: Standing) -> Advice:
    if not sale.is_past(Step.BIDS_ONLINE):
        return Advice(BID_LAPSED, sale.timetable[Step.BIDS_ONLINE])
    if standing is Standing.SLIP_DUE:
        on_paper = _about_the_slip(sale, investor)
        what = Message(
            "Your sealed bid has lapsed. %(what)s If you do not, your registration is cancelled "
            "and you forfeit nothing.",
            what=on_paper.what,
        )
        return on_paper._replace(what=what)
    return Advice(
        Message("Your bid lapsed with its box, and no new one came. You forfeit nothing.")
    )


def _about_the_slip(sale: SaleFacts, investor: InvestorFacts) -> Advice:
    if (online := sale.timetable.get(Step.BIDS_ONLINE)) and sale.now <= online:
        what = Message("Seal your bid online, from this page.")
        if (on_paper := sale.timetable.get(Step.SLIPS_BY_HAND)) and sale.now <= on_paper:
            what = Message("%(what)s Or hand in a paper slip by %(at)s.", what=what, at=on_paper)
        return Advice(what, online)
    by_hand, by_post = sale.timetable[Step.SLIPS_BY_HAND], sale.timetable.get(Step.SLIPS_BY_POST)
    what = Message("Collect your slip at the desk, fill it in, and hand it in sealed.")
    if investor.has_void_slip:
        what = Message(
            "Your earlier slip is void: do not use it. Collect the new one at the desk, fill it "
            "in, and hand it in sealed."
        )
    if by_post and sale.now <= by_post:
        what = Message("%(what)s By post it must arrive by %(at)s.", what=what, at=by_post)
    return Advice(what, by_hand if sale.now <= by_hand else by_post)


def _what_to_expect(sale: SaleFacts) -> dict[Standing, Message]:
    return {
        Standing.DEPOSIT_MISSED: Message(
            "%(why)s You cannot bid. If you paid in time, ask the desk.",
            why=Message("The full deposit had not been recorded when registration closed."),
        ),
        Standing.SLIP_MISSED: Message(
            "%(why)s Without one the deposit is lost. If you handed it in, show the desk your "
            "receipt at once.",
            why=Message("The time for slips has passed, and no envelope of yours is recorded."),
        ),
        Standing.ENVELOPE_LATE: Message(
            "Your envelope came after the deadline, and will not be opened. That forfeits the "
            "deposit."
        ),
        Standing.ENVELOPE_MISSING: Message(
            "Your envelope has not reached the organiser. Contact the desk."
        ),
        Standing.BID_IN: Message(
            "Your sealed bid is in. The session starts at %(at)s.", at=sale.timetable[Step.SESSION]
        ),
        Standing.ORDER_IN: Message(
            "Your order is in. Shares are allotted from %(at)s.", at=sale.timetable[Step.SESSION]
        ),
        Standing.ENVELOPE_IN: Message(
            "Your envelope is in. The session starts at %(at)s.", at=sale.timetable[Step.SESSION]
        ),
    }
