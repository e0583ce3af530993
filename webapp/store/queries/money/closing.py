"""What closing payments would make final, and what stands in its way."""

from typing import NamedTuple

from webapp.messages import Message
from webapp.rules.record_json import write_record
from webapp.rules.recount import Failure, recount
from webapp.rules.settlement import Settled, Settlement
from webapp.rules.timetable import Step
from webapp.store.offerings import Offering
from webapp.store.queries.money.accounts import accounts_of, covered_days
from webapp.store.queries.money.sums_in_sql import IS_WINNER, still_owes
from webapp.store.queries.session.record import Roll, roll_of
from webapp.store.queries.session.tallies import undecided
from webapp.store.registrations import Registration, count_registrations
from webapp.vietnamese.dates import day_of


class Loss(NamedTuple):
    """An investor who would forfeit some deposit, for their slip or for shares not kept."""

    registration_id: int
    code: int
    won: int
    account: Settled


class Closing(NamedTuple):
    """What closing payments now would make final. The preview and the act both use it."""

    settlement: Settlement
    failure: Failure | None
    accounts: dict[int, Settled]  # by registration id
    losses: list[Loss]  # by investor code
    record: bytes


def work_out_closing(offering: Offering, roll: Roll | None = None) -> Closing:
    """Recount the offering as if payments closed now, or recount `roll` if it is given."""
    record, ids, _ = roll or roll_of(offering, payments_closed=True)
    result = recount(record)
    assert result.settled
    accounts, losses = {}, []
    for outcome in result.investors:
        assert outcome.settled
        number, won = ids[outcome.code], sum(each.shares for each in outcome.allotments)
        accounts[number] = outcome.settled
        if outcome.settled.forfeit or outcome.settled.shares < won:
            losses.append(Loss(number, outcome.code, won, outcome.settled))
    return Closing(result.settled, result.failure, accounts, losses, write_record(record))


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
    in_time = Registration.pay_by.is_(None) | (Registration.pay_by >= offering.now())
    return count_registrations(offering, IS_WINNER, still_owes(offering), in_time)


def statements_stopping_early(offering: Offering) -> list[Message]:
    """Warn of each account whose statements end before payments do, or before today if sooner."""
    needed, found = day_of(min(offering.timetable[Step.PAYMENT_CLOSES], offering.now())), []
    for account in accounts_of(offering):
        days = covered_days(account)
        if not account.kept_elsewhere and (days is None or days[1] < needed):
            found.append(
                Message(
                    "The statements of %(account)s do not reach %(day)s. A payment that was sent "
                    "in time may be missing, and closing would cost its investor shares and "
                    "deposit.",
                    account=account.title,
                    day=needed,
                )
            )
    return found
