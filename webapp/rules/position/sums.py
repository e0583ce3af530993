"""An investor's shares and money: what they keep, must pay, forfeit and get back."""

from datetime import datetime
from typing import NamedTuple

from webapp.messages import N_, Labelled
from webapp.rules.money.movements import Movement
from webapp.rules.position.facts import Funds, SaleFacts
from webapp.rules.record import Investor
from webapp.rules.settlement import Settled, settle
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step


class TopUp(Labelled):
    """What has become of a granted amendment whose larger quantity does not count yet."""

    AWAITED = "awaited", N_("Awaiting the further deposit")
    LAPSED = "lapsed", N_("Lapsed: the earlier quantity stands")


class Due(NamedTuple):
    """A sum that the investor should pay now."""

    purpose: Movement  # a deposit, a payment for shares, or a shortfall
    amount: int
    deadline: datetime | None = None  # a shortfall has none


class Sums(NamedTuple):
    """While a winner may still pay, `kept`, `cost` and `forfeit` assume that they will."""

    lots: int  # the quantity that counts
    top_up: TopUp | None = None
    won: int = 0
    kept: int = 0
    cost: int = 0  # of the shares kept
    forfeit: int = 0
    advanced: int = 0  # earlier refunds that a winner's bill includes
    due: Due | None = None
    unpaid: int = 0  # what is missing, even if it is too late to send it now
    to_refund: int = 0  # all that is still to go back to them
    released: int = 0  # the part of `to_refund` that may go now, or is in a batch already
    refunded: int = 0

    @property
    def to_pay(self) -> int:
        return self.due.amount if self.due else 0

    @property
    def deadline(self) -> datetime | None:
        return self.due.deadline if self.due else None

    def is_billed(self, purpose: Movement) -> bool:
        return self.due is not None and self.due.purpose is purpose


def sums_of(sale: SaleFacts, funds: Funds) -> Sums:
    award = funds.award
    sums = Sums(
        funds.lots,
        _top_up(sale, funds),
        award.shares,
        refunded=funds.refunded,
        released=max(funds.held - _kept_back(sale, funds), 0),
    )
    if sale.has_ended:
        # Closing has already taken the cost and the forfeit out of what is held.
        return _squared(_keeping(sums, funds.final or Settled(0, 0, 0, 0)), funds, needed=0)
    if sale.awaits_result and funds.stands:
        return _before_the_result(sale, funds, sums)
    if award.shares:
        return _of_a_winner(sale, funds, sums)
    if award.is_tied:
        return sums._replace(to_refund=sums.released)
    return _squared(sums._replace(forfeit=award.forfeit), funds, needed=award.forfeit)


def _top_up(sale: SaleFacts, funds: Funds) -> TopUp | None:
    if funds.asked_lots in (None, funds.lots):
        return None
    is_open = sale.stage is Stage.ANNOUNCED and funds.stands and not funds.has_handed_in
    return TopUp.AWAITED if is_open else TopUp.LAPSED


def _kept_back(sale: SaleFacts, funds: Funds) -> int:
    """Return the part of the money that the sale may still need, and so cannot go back yet."""
    if sale.has_ended:
        return 0
    # A winner may still refuse to buy, and a tied investor may yet win.
    may_buy = funds.stands if sale.awaits_result else funds.award.shares or funds.award.is_tied
    return max(funds.counted - funds.advanced, 0) if may_buy else funds.award.forfeit


def _keeping(sums: Sums, account: Settled) -> Sums:
    return sums._replace(kept=account.shares, cost=account.amount, forfeit=account.forfeit)


def _squared(sums: Sums, funds: Funds, needed: int) -> Sums:
    """Take `needed` out of the money at hand. What is left goes back, and what lacks is a debt."""
    debt, spare = max(needed - funds.at_hand, 0), max(funds.at_hand - needed, 0)
    due = Due(Movement.SHORTFALL, debt) if debt else None
    return sums._replace(due=due, unpaid=debt, to_refund=funds.in_batch + spare)


def _before_the_result(sale: SaleFacts, funds: Funds, sums: Sums) -> Sums:
    wanted = funds.deposit_due
    if funds.asked_lots and sums.top_up is TopUp.AWAITED:
        wanted = sale.terms.deposit_for(funds.asked_lots * sale.terms.lot_size)
    unpaid = max(wanted - funds.deposit_paid, 0)
    due = Due(Movement.DEPOSIT, unpaid, sale.timetable[Step.REGISTRATION_CLOSES])
    is_billed = unpaid and sale.stage is Stage.ANNOUNCED
    return sums._replace(due=due if is_billed else None, unpaid=unpaid, to_refund=sums.released)


def _of_a_winner(sale: SaleFacts, funds: Funds, sums: Sums) -> Sums:
    award, advanced = funds.award, advanced_to(funds)
    in_full, credit = award.amount + award.forfeit, funds.counted - advanced
    unpaid = max(in_full - credit, 0)
    deadline = funds.pay_by or sale.timetable[Step.PAYMENT_CLOSES]
    if funds.declined or (unpaid and sale.now > deadline):
        account = _as_closing_would_settle(sale, funds._replace(advanced=advanced))
        sums = _squared(_keeping(sums, account), funds, account.amount + account.forfeit)
        return sums._replace(advanced=advanced, unpaid=unpaid)
    return sums._replace(
        kept=award.shares,
        cost=award.amount,
        forfeit=award.forfeit,
        advanced=advanced,
        due=Due(Movement.PAYMENT, unpaid, deadline) if unpaid else None,
        unpaid=unpaid,
        to_refund=funds.in_batch + funds.at_hand - min(credit, in_full),
    )


def _as_closing_would_settle(sale: SaleFacts, funds: Funds) -> Settled:
    terms, award = sale.terms, funds.award
    deposit, paid = as_recorded(funds)
    investor = Investor(0, funds.lots, deposit, declined=funds.declined, paid=paid)
    not_bid_for = funds.lots * terms.lot_size - sum(each.bid for each in award.allotments)
    return settle(terms, investor, award.allotments, not_bid_for)


def advanced_to(funds: Funds) -> int:
    """Return how much of a winner's counted money has gone back, and so must be paid again.

    It is at least what has been stored, since money that comes too late never makes it good.
    """
    return max(funds.advanced, funds.counted - funds.at_hand)


def as_recorded(funds: Funds) -> tuple[int, int]:
    """Return the deposit and the payment as the final record states them.

    A corrected deposit leaves eligibility as it was: an eligible investor's gap is made up from
    their payment, and an ineligible investor's deposit can only fall.
    """
    deposit = max(funds.deposit_paid + funds.corrected, 0)
    paid = max(funds.paid - funds.advanced, 0)
    if funds.deposit_paid < funds.deposit_due:
        return min(deposit, funds.deposit_paid), paid
    return max(deposit, funds.deposit_due), max(paid - max(funds.deposit_due - deposit, 0), 0)
