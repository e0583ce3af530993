"""An agent's part in one sale: its contract, its list, the money to pass on, and its tasks."""

from collections.abc import Sequence
from datetime import date, datetime, time
from typing import NamedTuple

from webapp.messages import N_, Labelled
from webapp.vietnamese.dates import in_vietnam


class Contract(NamedTuple):
    number: str
    day: date


class Listed(NamedTuple):
    """One accepted investor on an agent's list."""

    registration_id: int
    party_id: int  # the particulars as they were declared then
    lots: int
    deposit: int


class ListTotals(NamedTuple):
    investors: int
    shares: int
    deposits: int

    @classmethod
    def of(cls, listed: Sequence[Listed], lot_size: int) -> "ListTotals":
        shares = sum(each.lots for each in listed) * lot_size
        return cls(len(listed), shares, sum(each.deposit for each in listed))


class ListChange(NamedTuple):
    """How one investor's row differs from the signed one. None stands for no row."""

    signed: Listed | None
    present: Listed | None

    @property
    def latest(self) -> Listed:
        row = self.present or self.signed
        assert row
        return row


def changes_between(signed: Sequence[Listed], present: Sequence[Listed]) -> list[ListChange]:
    before, after = ({each.registration_id: each for each in rows} for rows in (signed, present))
    pairs = (ListChange(before.get(n), after.get(n)) for n in sorted(before.keys() | after.keys()))
    return [each for each in pairs if each.signed != each.present]


class ToRemit(NamedTuple):
    deposits: int
    payments: int


def to_remit(net_to_organiser: int, payments_taken: int) -> ToRemit:
    """Split what an agent owes the organiser. What it has sent or must refund is deposits first."""
    deposits = max(net_to_organiser - payments_taken, 0)
    return ToRemit(deposits, max(net_to_organiser, 0) - deposits)


class AgentDuty(Labelled):
    DECIDE = "decide", N_("Decide on applications and requests")
    SIGN_OFF = "sign_off", N_("Sign off the list of investors")
    REMIT_DEPOSITS = "remit_deposits", N_("Pass the deposits to the organiser")
    ISSUE_SLIPS = "issue_slips", N_("Issue the slips that are due")
    SEAL = "seal", N_("Seal the envelopes in a box")
    DELIVER = "deliver", N_("Bring the sealed boxes to the organiser")
    LETTERS = "letters", N_("Hand over or post the result letters")
    REFUND = "refund", N_("Refund investors")
    REMIT_PAYMENTS = "remit_payments", N_("Pass the payments to the organiser")
    BANK = "bank", N_("Have the remittance confirmed by the organiser's bank")

    @property
    def is_of_money(self) -> bool:
        return self in (self.REMIT_DEPOSITS, self.REMIT_PAYMENTS, self.REFUND, self.BANK)


class AgentTask(NamedTuple):
    duty: AgentDuty
    amount: int  # đồng for a duty of money, and otherwise a count; 0 where there is none
    due: date  # a day, or a time

    @property
    def last_moment(self) -> datetime:
        return self.due if isinstance(self.due, datetime) else in_vietnam(self.due, time.max)

    def is_overdue(self, now: datetime) -> bool:
        return now > self.last_moment
