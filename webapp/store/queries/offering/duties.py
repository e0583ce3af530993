"""The organiser's duties for an offering, each with its deadline and whether it is done."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from webapp.messages import Message
from webapp.rules.duties import Duty, after_calling_off, after_release, due_dates, role_for
from webapp.rules.roles import Role
from webapp.rules.settlement import NextStep
from webapp.rules.stages import Stage
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.money import RefundBatch
from webapp.store.offerings import Offering
from webapp.store.online_bids import box_of, lacks_keys
from webapp.store.queries.intake.queues import LETTER_OWED
from webapp.store.queries.money.balances import Books, books_of
from webapp.store.queries.money.refunds import is_owed
from webapp.store.queries.money.remittances import deposits_not_in, unconfirmed
from webapp.store.registrations import count_registrations
from webapp.store.results import published_result
from webapp.store.site import working_calendar
from webapp.vietnamese.dates import day_of

MARKED_BY_HAND = (Duty.REPORT_UNSOLD, Duty.SEND_SHAREHOLDERS, Duty.HAND_OVER, Duty.COLLECT_FEE)


class Task(NamedTuple):
    offering: Offering
    what: Duty | Message
    due: date
    done: bool
    role: Role  # the role that must do it

    @property
    def overdue(self) -> bool:
        return not self.done and day_of(self.offering.now()) > self.due


def in_order(tasks: list[Task]) -> list[Task]:
    """Sort tasks by due date, with overdue ones first and finished ones last."""
    return sorted(tasks, key=lambda task: (task.done, not task.overdue, task.due))


def deadlines(offering: Offering) -> dict[Duty, date]:
    if offering.stage is Stage.CALLED_OFF:
        ended = day_of(offering.ended_at or offering.now())
        return after_calling_off(ended, working_calendar())
    result = published_result(offering)
    if result is None or result.published_at is None:
        return planned_deadlines(offering)
    published = day_of(result.published_at)
    # After a failure nobody has anything to pay.
    due_by = _counted(offering, published, published if result.figures.failure else None)
    if not offering.conditions.escrow or offering.failure:
        return due_by
    expected = max(due_by[Duty.RELEASE_ESCROW], day_of(offering.now()))
    released = day_of(offering.escrow_released_at) if offering.escrow_released_at else expected
    return after_release(due_by, offering.periods, released, working_calendar())


def planned_deadlines(offering: Offering) -> dict[Duty, date]:
    """Return each duty's last day, if the result and any release from escrow come as planned."""
    due_by = _counted(offering)
    if not offering.conditions.escrow:
        return due_by
    return after_release(due_by, offering.periods, due_by[Duty.RELEASE_ESCROW], working_calendar())


def _counted(
    offering: Offering, published: date | None = None, payments_close: date | None = None
) -> dict[Duty, date]:
    days = {step: day_of(at) for step, at in offering.timetable.items()}
    return due_dates(
        offering.periods,
        working_calendar(),
        registration_closes=days[Step.REGISTRATION_CLOSES],
        session=days[Step.SESSION],
        published=published or days[Step.SESSION],
        payments_close=payments_close or days[Step.PAYMENT_CLOSES],
    )


def tasks_of(offering: Offering) -> list[Task]:
    if offering.erased_at:
        return []
    due_by = deadlines(offering)
    if offering.stage is Stage.CALLED_OFF:
        duties = {Duty.REFUND: _all_refunded(offering)}
        if offering.agent_ids:
            duties[Duty.SETTLE_AGENTS] = _agents_settled(offering, books_of(offering))
        return [Task(offering, it, due_by[it], done, role_for(it)) for it, done in duties.items()]
    tasks = [
        Task(offering, what, day_of(offering.timetable[step]), done, role_for(step))
        for what, step, done in _before_the_result(offering)
    ]
    return tasks + [
        Task(offering, duty, due_by[duty], done, role_for(duty)) for duty, done in _after(offering)
    ]


def _before_the_result(offering: Offering) -> Iterator[tuple[Message, Step, bool]]:
    opened = offering.opened_at is not None
    yield Message("Announce the offering"), Step.ANNOUNCE, offering.announced_at is not None
    if offering.is_vetted:
        listed = opened or offering.approved_list_at is not None
        yield Message("Publish the approved list"), Step.APPROVED_LIST, listed
    yield Message("Publish registration totals"), Step.TOTALS, opened or bool(offering.totals)
    if lacks_keys(offering):
        by = Step.BIDS_ONLINE if offering.announced_at else Step.ANNOUNCE
        yield Message("Key holders make and read back their keys"), by, False
    elif box := box_of(offering):
        since = offering.timetable[Step.REGISTRATION_CLOSES]
        is_done = opened or all(it.checked_at and it.checked_at >= since for it in box.holders)
        yield Message("Key holders check their keys again"), Step.BIDS_ONLINE, is_done
    yield Message("Open the session"), Step.SESSION, opened


def _after(offering: Offering) -> Iterator[tuple[Duty, bool]]:
    result = published_result(offering)
    if offering.conditions.remits_deposits and offering.agent_ids and not result:
        is_in = offering.is_past(Step.REGISTRATION_CLOSES) and not deposits_not_in(offering)
        yield Duty.COLLECT_DEPOSITS, is_in
    yield Duty.PUBLISH_RESULT, result is not None
    if result is None:
        return
    closed, books = offering.stage is Stage.CLOSED, books_of(offering)
    yield Duty.SEND_LETTERS, all_letters_out(offering)
    yield Duty.REFUND, _all_refunded(offering)
    if result.figures.ties:
        yield Duty.HOLD_REBID, result.figures.pending is not Pending.REBID
    if offering.is_tied:
        return
    yield Duty.CLOSE_PAYMENTS, closed
    if offering.conditions.escrow and not offering.failure:
        yield Duty.RELEASE_ESCROW, not offering.is_in_escrow
    if books.agents:
        if offering.funds_agents:
            yield Duty.FUND_AGENTS, all(each.net_to_organiser >= 0 for each in books.agents)
        yield Duty.SETTLE_AGENTS, closed and _agents_settled(offering, books)
    if result.figures.amount or result.figures.forfeit:
        yield Duty.PASS_PROCEEDS, closed and not books.owed_to_owner
    if books.fee_invoiced or books.fee_collected:
        yield Duty.COLLECT_FEE, not books.fee_to_collect
    if result.settlement and result.settlement.next_step is not NextStep.NONE:
        yield Duty.REPORT_UNSOLD, Duty.REPORT_UNSOLD in offering.duties_done
    sold = result.settlement.shares if result.settlement else result.figures.shares_sold
    if sold and offering.conditions.goods.is_in_custody:
        yield Duty.SEND_SHAREHOLDERS, Duty.SEND_SHAREHOLDERS in offering.duties_done
    yield Duty.HAND_OVER, Duty.HAND_OVER in offering.duties_done


def _agents_settled(offering: Offering, books: Books) -> bool:
    return books.agents_are_even and not unconfirmed(offering)


def all_letters_out(offering: Offering) -> bool:
    return not count_registrations(offering, LETTER_OWED)


def _all_refunded(offering: Offering) -> bool:
    unpaid = any(batch.awaits_payment for batch in every(RefundBatch.of(offering)))
    return not unpaid and not count_registrations(offering, is_owed(offering))
