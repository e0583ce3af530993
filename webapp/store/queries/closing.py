"""What closing payments would fix, and what stands in its way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sqlalchemy as sa

from webapp.messages import Message
from webapp.rules.record import Investor
from webapp.rules.record_json import write_record
from webapp.rules.recount import Failure, recount
from webapp.rules.settlement import Settled, Settlement, settle_outcome
from webapp.rules.terms import Terms
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.queries.queues import STILL_OWES
from webapp.store.queries.record import Roll, roll_of, with_correction
from webapp.store.queries.sums import Addend, blocks_holding, summed, worked_out
from webapp.store.queries.tallies import undecided
from webapp.store.registrations import ADVANCED, CORRECTED, Registration
from webapp.store.results import StoredOutcome

_RUN = 64  # investor codes, whose shortfalls are counted together
_TO_SETTLE = sa.select(
    Registration.id,
    Registration.code,
    Registration.lots,
    Registration.deposit_paid,
    Registration.declined,
    Registration.paid - ADVANCED,
    CORRECTED,
    Registration.deposit_due,
    StoredOutcome.shares,
    StoredOutcome.forfeit,
    # Without shares or a forfeit they change nothing, and unpacking them is slow.
    sa.case(((StoredOutcome.shares > 0) | (StoredOutcome.forfeit > 0), StoredOutcome.allotments)),
).join_from(Registration, StoredOutcome)


class Closing(NamedTuple):
    """What closing payments now would fix."""

    settlement: Settlement
    failure: Failure | None
    accounts: dict[int, Settled]  # by registration id
    record: bytes


def work_out_closing(offering: Offering, roll: Roll | None = None) -> Closing:
    record, ids, _ = roll or roll_of(offering, payments_closed=True)
    result = recount(record)
    assert result.settled
    accounts = {ids[each.code]: each.settled for each in result.investors if each.settled}
    return Closing(result.settled, result.failure, accounts, write_record(record))


class Standing(NamedTuple):
    """What one investor would be left with."""

    registration_id: int
    code: int
    won: int
    account: Settled

    @property
    def refused(self) -> int:
        return self.won - self.account.shares


@dataclass(frozen=True)
class Shortfalls:
    """The winners who would keep less than they won, by code."""

    offering: Offering
    counts: dict[int, int]  # by run of codes

    def __getitem__(self, wanted: slice) -> list[Standing]:
        runs, part = blocks_holding(wanted, self.counts)
        if not runs:
            return []
        winners = _TO_SETTLE.where(
            Registration.offering_id == self.offering.id,
            Registration.code.between(runs[0] * _RUN, (runs[-1] + 1) * _RUN),
            (Registration.code // _RUN).in_(runs),
            StoredOutcome.shares > 0,
        )
        rows = db.session.execute(winners.order_by(Registration.code)).all()
        return [each for each in _standings(rows, self.offering.terms) if each.refused][part]


class Preview(NamedTuple):
    shares: int
    amount: int
    forfeit: int
    refund: int
    shares_refused: int
    failure: Failure | None
    shortfalls: Shortfalls


def preview_closing(offering: Offering) -> Preview:
    """From the published outcomes, as a kept sum. Closing itself recounts the whole record."""
    sums = worked_out(offering, _TO_SETTLE, _addends, offering.terms)
    _, shares, amount, forfeit, refund, refused = map(
        sum, zip([0] * 6, *sums.values(), strict=True)
    )
    failure = Failure.ALL_REFUSED if refused and not shares else offering.failure
    shortfalls = Shortfalls(offering, {key[0]: each[0] for key, each in sums.items() if key})
    return Preview(shares, amount, forfeit, refund, refused, failure, shortfalls)


def _addends(rows: Sequence[Any], terms: Terms) -> Iterator[Addend]:
    for each in _standings(rows, terms):
        yield (each.code // _RUN,) if each.refused else (), (*each.account, each.refused)


def _standings(rows: Sequence[Any], terms: Terms) -> Iterator[Standing]:
    for number, code, lots, deposit, declined, paid, corrected, due, *outcome in rows:
        won, forfeit, allotments = outcome
        investor = Investor(code, lots, deposit, declined=declined, paid=max(paid, 0))
        investor = with_correction(investor, corrected, due) if corrected else investor
        account = settle_outcome(terms, investor, allotments or (), forfeit)
        yield Standing(number, code, won, account)


def obstacles_to_closing(offering: Offering) -> list[Message]:
    found = []
    if waiting := undecided(offering).bank_rows:
        found.append(Message("Statement rows still to match by hand: %(count)s.", count=waiting))
    if not offering.is_past(Step.PAYMENT_CLOSES) and (owing := _may_still_pay(offering)):
        closes = offering.timetable[Step.PAYMENT_CLOSES]
        found.append(
            Message("Winners who may still pay until %(at)s: %(count)s.", count=owing, at=closes)
        )
    return found


def _may_still_pay(offering: Offering) -> int:
    debtors, now = (
        summed(offering, sa.select(Registration.pay_by).where(STILL_OWES)),
        offering.now(),
    )
    return sum(number for (pay_by,), (number,) in debtors.items() if not pay_by or pay_by >= now)
