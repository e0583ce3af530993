"""How each agent of a sale stands: its sign-off, remittances and boxes, and what it has to do."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property

from webapp.rules.agents import AgentDuty, AgentTask, ListChange, ListTotals
from webapp.rules.duties import Duty
from webapp.rules.stages import BEFORE_THE_SESSION, Stage
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.offerings import Offering
from webapp.store.queries.intake.boxes import count_unboxed
from webapp.store.queries.intake.queues import Queue, queues_of
from webapp.store.queries.intake.sign_offs import changes_since, list_of
from webapp.store.queries.money.balances import DeskBooks, books_of
from webapp.store.queries.money.remittances import Remittance, remittances_of
from webapp.store.queries.offering.duties import deadlines
from webapp.store.registrations import Registration, count_registrations
from webapp.store.sign_offs import latest_sign_off
from webapp.store.slips import Box, sealed_boxes

Open = Iterator[tuple[AgentDuty, int, date]]


class AgentStatus:
    def __init__(
        self,
        offering: Offering,
        desk: DeskBooks,
        remittances: list[Remittance],
        due_by: dict[Duty, date],
    ) -> None:
        assert desk.agent
        self.offering, self.agent, self.desk, self.due_by = offering, desk.agent, desk, due_by
        self.remittances = [each for each in remittances if each.entry.agent_id == self.agent.id]
        self.sign_off = latest_sign_off(offering, self.agent)
        self.listed = list_of(offering, self.agent)
        self.totals = ListTotals.of(self.listed, offering.terms.lot_size)

    @cached_property
    def changes(self) -> list[ListChange]:
        return changes_since(self.sign_off, self.listed) if self.sign_off else []

    @cached_property
    def boxes(self) -> list[Box]:
        return every(sealed_boxes(self.offering).where(Box.agent_id == self.agent.id))

    @property
    def boxes_received(self) -> int:
        return sum(box.received_at is not None for box in self.boxes)

    @property
    def credited(self) -> int:
        return sum(each.entry.amount for each in self.remittances if each.is_shown)

    @property
    def let_stand(self) -> int:
        confirmed = sum(each.entry.amount for each in self.remittances if each.is_confirmed)
        return confirmed - self.credited

    @property
    def unconfirmed(self) -> int:
        waiting = (each.entry.amount for each in self.remittances if not each.is_confirmed)
        return sum(waiting) if self.offering.conditions.has_remittances else 0

    @cached_property
    def tasks(self) -> list[AgentTask]:
        """What the agent has still to do, the most urgent first."""
        found = (*self._with_papers(), *self._with_money())
        tasks = [AgentTask(*each) for each in found if each[1]]
        if self._must_sign_off:
            due = self.offering.timetable[Step.TOTALS]
            tasks.append(AgentTask(AgentDuty.SIGN_OFF, len(self.changes), due))
        return sorted(tasks, key=lambda task: (task.last_moment, list(AgentDuty).index(task.duty)))

    @property
    def overdue(self) -> list[AgentTask]:
        return [task for task in self.tasks if task.is_overdue(self.offering.now())]

    @property
    def _must_sign_off(self) -> bool:
        if self.sign_off:
            return bool(self.changes) and not self.offering.ended_at
        return self.offering.stage is Stage.SLIPS_IN

    def _waiting(self, queue: Queue) -> int:
        own = Registration.agent_id == self.agent.id
        return count_registrations(self.offering, own, queues_of(self.offering)[queue])

    def _with_papers(self) -> Open:
        offering, dates = self.offering, self.offering.timetable
        if offering.is_published:
            yield AgentDuty.LETTERS, self._waiting(Queue.LETTERS), self.due_by[Duty.SEND_LETTERS]
        if offering.stage not in BEFORE_THE_SESSION:
            return
        undecided = self._waiting(Queue.APPLICATIONS) + self._waiting(Queue.REQUESTS)
        yield AgentDuty.DECIDE, undecided, dates[Step.TOTALS]
        if not offering.has_slips:
            return
        yield AgentDuty.ISSUE_SLIPS, self._waiting(Queue.NO_SLIP), dates[Step.SLIPS_BY_HAND]
        boxes_by = dates.get(Step.BOXES, dates[Step.SESSION])
        yield AgentDuty.SEAL, count_unboxed(offering, self.agent.id), boxes_by
        yield AgentDuty.DELIVER, len(self.boxes) - self.boxes_received, boxes_by

    def _with_money(self) -> Open:
        offering, asked = self.offering, self.offering.conditions
        deposits, payments = self.desk.to_remit
        early, late = self.due_by[Duty.COLLECT_DEPOSITS], self.due_by[Duty.SETTLE_AGENTS]
        if not asked.remits_deposits:  # deposits that are not refunded then go with the payments
            deposits, payments = 0, deposits + payments
        if offering.is_past(Step.REGISTRATION_CLOSES):
            yield AgentDuty.REMIT_DEPOSITS, deposits, early
        if offering.ended_at or (asked.remits_payments and offering.is_published):
            yield AgentDuty.REMIT_PAYMENTS, payments, late
        is_of_deposits = asked.remits_deposits and not offering.is_published
        yield AgentDuty.BANK, self.unconfirmed, early if is_of_deposits else late
        if not offering.is_in_escrow:
            yield AgentDuty.REFUND, self.desk.to_refund, self.due_by[Duty.REFUND]


def agent_statuses(offering: Offering, only: int | None = None) -> list[AgentStatus]:
    """List how each of the offering's agents stands, or `only` the one with that id."""
    if not offering.agent_ids:
        return []
    remittances, due_by = remittances_of(offering), deadlines(offering)
    desks = [it for it in books_of(offering).agents if it.agent and only in (None, it.agent.id)]
    return [AgentStatus(offering, desk, remittances, due_by) for desk in desks]
