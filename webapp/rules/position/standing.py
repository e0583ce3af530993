"""The case that an investor is in. Every investor is in exactly one."""

from enum import Enum, auto

from webapp.rules.money.movements import Movement
from webapp.rules.position.facts import InvestorFacts, SaleFacts
from webapp.rules.position.sums import Sums
from webapp.rules.registrations import Status
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import BEFORE_THE_SESSION, Stage
from webapp.rules.timetable import last_moment_for_bids


class Standing(Enum):
    # Out of the sale
    MERGED = auto()
    REJECTED = auto()
    CANCELLED = auto()
    CALLED_OFF = auto()
    # Before the result
    DISQUALIFIED = auto()
    DEPOSIT_DUE = auto()
    DEPOSIT_MISSED = auto()
    PAPERS_DUE = auto()
    SLIP_DUE = auto()
    SLIP_MISSED = auto()
    ENVELOPE_LATE = auto()
    ENVELOPE_MISSING = auto()
    ENVELOPE_IN = auto()
    BID_IN = auto()  # online
    ORDER_IN = auto()  # at a fixed price
    # After the result
    LEFT_OUT = auto()  # was not eligible when the session opened
    TIED = auto()
    LOST = auto()
    FORFEITED = auto()
    PAYMENT_DUE = auto()
    BOUGHT = auto()
    DECLINED = auto()
    PAYMENT_MISSED = auto()  # in whole or in part


class UnknownCase(Exception):
    """The facts fit no standing. That is a fault, and must never read as "nothing to do"."""


def standing_of(sale: SaleFacts, investor: InvestorFacts, sums: Sums) -> Standing:
    funds = investor.funds
    if investor.is_merged and not funds.stands:
        return Standing.MERGED
    if sale.awaits_result and funds.award.shares:
        raise UnknownCase(f"shares are won at the stage {sale.stage}")
    # A review may cancel a registration, but the result stands until a new version replaces it.
    if not (funds.stands or funds.award.eligible):
        return Standing.REJECTED if funds.status is Status.REJECTED else Standing.CANCELLED
    if sale.stage is Stage.CALLED_OFF:
        return Standing.CALLED_OFF
    if sale.awaits_result:
        return _before_the_result(sale, investor, sums)
    if sale.stage is Stage.CLOSED and funds.award.eligible and funds.final is None:
        raise UnknownCase("payments have closed, but the investor has no final account")
    return _after_the_result(investor, sums)


def _before_the_result(sale: SaleFacts, investor: InvestorFacts, sums: Sums) -> Standing:
    funds = investor.funds
    if investor.disqualified:
        return Standing.DISQUALIFIED
    if funds.deposit_paid < funds.deposit_due:
        return Standing.DEPOSIT_DUE if sums.due else Standing.DEPOSIT_MISSED
    if funds.status is Status.APPLIED:
        return Standing.PAPERS_DUE
    if sale.terms.is_fixed:
        return Standing.ORDER_IN
    match investor.slip.state if investor.slip else SlipState.ISSUED:
        case SlipState.ISSUED:
            is_open = sale.stage in BEFORE_THE_SESSION
            in_time = is_open and sale.now <= last_moment_for_bids(sale.timetable)
            return Standing.SLIP_DUE if in_time else Standing.SLIP_MISSED
        case _ if investor.slip and investor.slip.is_online:
            return Standing.BID_IN
        case SlipState.LATE:
            return Standing.ENVELOPE_LATE
        case SlipState.MISSING:
            return Standing.ENVELOPE_MISSING
        case SlipState.VOID:
            raise UnknownCase("a void slip is given as the live one")
    return Standing.ENVELOPE_IN


def _after_the_result(investor: InvestorFacts, sums: Sums) -> Standing:
    award = investor.funds.award
    if not award.eligible:
        return Standing.LEFT_OUT
    if award.is_tied:
        return Standing.TIED
    if not sums.won:
        return Standing.FORFEITED if sums.forfeit else Standing.LOST
    if investor.funds.declined:
        return Standing.DECLINED
    if sums.is_billed(Movement.PAYMENT):
        return Standing.PAYMENT_DUE
    return Standing.BOUGHT if sums.kept == sums.won else Standing.PAYMENT_MISSED
