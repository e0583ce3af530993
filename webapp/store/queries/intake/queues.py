"""Who is waiting for what: the conditions behind the desk's lists."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import NamedTuple

import sqlalchemy as sa

from webapp.messages import N_, Labelled, Message
from webapp.rules.registrations import RequestState, Status
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import Stage
from webapp.store.base import count, db, total
from webapp.store.offerings import Offering
from webapp.store.queries.intake.orders import AWAITS_THE_BANK
from webapp.store.queries.money import claims
from webapp.store.queries.money.sums_in_sql import still_owes
from webapp.store.registrations import Registration, count_registrations
from webapp.store.slips import Slip, has_slip

LETTER_OWED = Registration.eligible & Registration.letter.is_(None)
AWAITS_SLIP = Registration.may_bid & ~has_slip(Slip.state != SlipState.VOID)


def awaiting_slips(offering: Offering) -> int:
    return count_registrations(offering, AWAITS_SLIP)


class Queue(Labelled):
    APPLICATIONS = "applications", N_("Applications to decide")
    REQUESTS = "requests", N_("Requests to decide")
    SHORT = "short", N_("Deposit short")
    CLAIMED = "claimed", N_("Eligible on a claim alone")
    NO_SLIP = "no_slip", N_("Awaiting a slip")
    NO_ENVELOPE = "no_envelope", N_("Envelope not in")
    OWING = "owing", N_("Yet to pay")
    LETTERS = "letters", N_("Letter not delivered")

    @property
    def lack(self) -> Message:
        """What an investor in this queue still needs."""
        return {
            Queue.APPLICATIONS: Message("A check of the papers"),
            Queue.REQUESTS: Message("A decision on a request"),
            Queue.SHORT: Message("The rest of the deposit"),
            Queue.CLAIMED: Message("The bank's confirmation"),
            Queue.NO_SLIP: Message("A slip"),
            Queue.NO_ENVELOPE: Message("The envelope"),
            Queue.OWING: Message("Payment for shares"),
            Queue.LETTERS: Message("Result letter"),
        }[self]


_WAITING: Mapping[Queue, sa.ColumnElement[bool]] = {
    Queue.APPLICATIONS: Registration.status == Status.APPLIED,
    Queue.REQUESTS: Registration.requests.any(state=RequestState.OPEN),
    Queue.SHORT: Registration.status.in_((Status.APPLIED, Status.ACCEPTED))
    & (Registration.deposit_paid < Registration.deposit_due),
    Queue.NO_SLIP: AWAITS_SLIP,
    Queue.NO_ENVELOPE: has_slip(Slip.state == SlipState.ISSUED),
}


def queues_of(offering: Offering) -> dict[Queue, sa.ColumnElement[bool]]:
    """Map each queue that applies at this stage to the condition for being in it."""
    if offering.is_published:
        return {
            Queue.REQUESTS: _WAITING[Queue.REQUESTS],
            Queue.OWING: still_owes(offering),
            Queue.LETTERS: LETTER_OWED,
        }
    of_slips = (Queue.NO_SLIP, Queue.NO_ENVELOPE) * (not offering.has_slips)
    waiting = {queue: who for queue, who in _WAITING.items() if queue not in of_slips}
    if offering.conditions.accepts_paid_orders and offering.stage is Stage.ANNOUNCED:
        waiting[Queue.APPLICATIONS] &= AWAITS_THE_BANK.is_not(True)
    return {**waiting, Queue.CLAIMED: claims.eligible_on_a_claim()}


def at_desk(offering: Offering, desk: int | None) -> sa.ColumnElement[bool]:
    """Match the registrations of one desk.

    `desk` is an agent's id, 0 for the organiser's own desk, or None for all desks.
    """
    here = Registration.offering_id == offering.id
    return here if desk is None else here & (Registration.agent_id == (desk or None))


class Totals(NamedTuple):
    investors: int
    shares: int  # of the registrations that stand
    deposits: int


def totals_of(offering: Offering, *conditions: sa.ColumnElement[bool]) -> Totals:
    standing_lots = sa.case((Registration.is_standing, Registration.lots), else_=0)
    query = sa.select(sa.func.count(), total(standing_lots), total(Registration.deposit_paid))
    investors, lots, deposits = db.session.execute(query.where(*conditions)).one()
    return Totals(investors, lots * offering.terms.lot_size, deposits)


def queue_lengths(offering: Offering, desk: int | None) -> dict[Queue | None, int]:
    """Count the investors in each of a desk's queues. The key None counts all its investors."""
    here = at_desk(offering, desk)
    lengths: dict[Queue | None, int] = {None: count(Registration, here)}
    for queue, who in queues_of(offering).items():
        lengths[queue] = count(Registration, here, who)
    return lengths


def queues_holding(offering: Offering, ids: Sequence[int]) -> dict[int, list[Queue]]:
    """Map each of these registration ids to the queues that it is in."""
    queues = queues_of(offering)
    flags = (sa.case((who, True), else_=False) for who in queues.values())
    query = sa.select(Registration.id, *flags).where(Registration.id.in_(ids))
    rows = db.session.execute(query)
    return {number: list(compress(queues, is_in)) for number, *is_in in rows}
