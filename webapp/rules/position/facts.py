"""What is known about a sale and one of its investors. A position follows from this alone."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from webapp.rules.allocation import Allotment
from webapp.rules.recount import Failure
from webapp.rules.registrations import RequestKind, Status
from webapp.rules.settlement import Settled
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import BEFORE_THE_SESSION, Stage
from webapp.rules.terms import Terms
from webapp.rules.timetable import Step, Timetable


class SaleFacts(NamedTuple):
    terms: Terms
    timetable: Timetable
    stage: Stage
    now: datetime
    venue: str = ""
    failure: Failure | None = None
    is_in_escrow: bool = False

    def is_past(self, step: Step) -> bool:
        return self.now > self.timetable[step]

    @property
    def awaits_result(self) -> bool:
        return self.stage in (*BEFORE_THE_SESSION, Stage.SESSION)

    @property
    def has_ended(self) -> bool:
        return self.stage in (Stage.CLOSED, Stage.CALLED_OFF)


class Award(NamedTuple):
    """What the result gives one investor, and what their slip has forfeited."""

    eligible: bool = False
    shares: int = 0
    amount: int = 0
    forfeit: int = 0
    allotments: Sequence[Allotment] = ()
    is_tied: bool | None = None


class Funds(NamedTuple):
    """An investor's registration, money and outcome: all that their sums depend on."""

    status: Status
    lots: int
    deposit_due: int
    deposit_paid: int = 0  # in time
    asked_lots: int | None = None  # a larger quantity, which counts once its deposit is in
    has_handed_in: bool = False
    corrected: int = 0  # net corrections to the deposit since eligibility was fixed
    paid: int = 0  # for shares, in time
    advanced: int = 0  # refunded under an earlier version of the result, and so billed again
    held: int = 0  # late money and refunds in an unpaid batch are part of it
    owed: int = 0  # spent or refunded, and never received
    waived: int = 0  # debt that was written off or handed to the owner
    in_batch: int = 0
    refunded: int = 0
    declined: bool = False
    pay_by: datetime | None = None  # a deadline of their own, which only older sales have
    award: Award = Award()
    final: Settled | None = None  # once payments have closed

    @property
    def stands(self) -> bool:
        return self.status in (Status.APPLIED, Status.ACCEPTED)

    @property
    def counted(self) -> int:
        """The money that came in time."""
        return self.deposit_paid + self.corrected + self.paid

    @property
    def at_hand(self) -> int:
        """The money that is held and has not been ordered out. It is negative for a debtor."""
        return self.held - self.in_batch - self.owed


class SlipFacts(NamedTuple):
    """The investor's latest live slip."""

    state: SlipState
    deadline: datetime
    second_opening: datetime | None = None  # only of a second slip, after a tie
    is_online: bool = False


class InvestorFacts(NamedTuple):
    funds: Funds
    is_merged: bool = False
    needs_no_papers: bool = False  # the bank's line for their deposit will accept their order
    disqualified: bool = False
    slip: SlipFacts | None = None
    has_void_slip: bool = False
    has_lapsed_bid: bool = False  # an online one, in a box that a new box has replaced
    open_requests: tuple[RequestKind, ...] = ()  # the latest first
    refund_came_back: bool = False
    owes_the_owner: bool = False  # their waived debt was handed over, and not written off
