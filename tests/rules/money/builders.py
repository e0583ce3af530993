"""A sale, a payer and an account's facts, with no database behind them."""

from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import NamedTuple

from webapp.rules.money.pairing import StatementLine
from webapp.rules.money.payers import Likeness, Payer, codes_in, holds_name, references_in
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step
from webapp.vietnamese.dates import in_vietnam

DEPOSIT = 3_500_000


def march(day, hour=0):
    return in_vietnam(date(2027, 3, day), time(hour))


class Sale(NamedTuple):
    """Deposits close on 10 March at 16:00, and payments on 25 March at 16:00."""

    stage: Stage = Stage.ANNOUNCED
    opened_at: datetime | None = None
    ended_at: datetime | None = None
    clock_offset: int = 0
    timetable = {  # noqa: RUF012
        Step.REGISTRATION_CLOSES: march(10, 16),
        Step.PAYMENT_CLOSES: march(25, 16),
    }


OPENED = Sale(Stage.PAYMENT, opened_at=march(15, 9))
AN = Payer(
    id=1,
    offering_id=1,
    agent_id=None,
    reference="1111111111",
    id_key="001090000001",
    folded_name="nguyen thi an",
    name="Nguyễn Thị An",
    foreign=False,
    bank_account="0011223344",
    stands=True,
    owes=DEPOSIT,
    merged_into_id=None,
)
BINH = AN._replace(id=2, reference="2222222222", id_key="001090000002", name="Trần Văn Bình")


def line(amount=DEPOSIT, memo="HP1111111111", day=5, clock=time(9), **others):
    facts = StatementLine(1, date(2027, 3, day), clock, amount, memo, "", None)
    return facts._replace(**others)


@dataclass
class Account:
    sale: Sale = field(default_factory=Sale)
    payers: tuple = (AN, BINH)
    agent_id: int | None = None
    typed: tuple = ()  # An's
    credits: tuple = ()
    seen_elsewhere: tuple = ()
    refunds: dict = field(default_factory=dict)
    transfers: tuple = ()
    open_batches: tuple = ()
    refunded_under: dict = field(default_factory=dict)
    tied_up: tuple = ()

    @property
    def sales(self):
        return {1: self.sale}

    def refunds_to(self, references):
        return {code: self.refunds[code] for code in references if code in self.refunds}

    def is_booked(self, credit_id):
        return credit_id in self.tied_up

    def is_tied_up(self, credit_id):
        return credit_id in self.tied_up

    def credits_since(self, day):
        return self.credits

    def claimed_sums(self, offering_id):
        return {entry.amount for entry in self.typed}

    def typed_entries(self, payers):
        return {(1, AN.id_key): self.typed}

    def named_by_batch(self, lines):
        yield lines, {each.id: self._named(each.memo, each.party_account) for each in lines}

    def _named(self, memo, account):
        likenesses = {
            payer: [Likeness.REFERENCE] * (payer.reference in references_in(memo))
            + [Likeness.ID_NUMBER] * (payer.id_key in codes_in(memo))
            + [Likeness.ACCOUNT] * (payer.bank_account == account)
            + [Likeness.NAME] * holds_name(memo, payer.name)
            for payer in self.payers
        }
        return {payer: alike for payer, alike in likenesses.items() if alike}
