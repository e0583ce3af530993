"""Sums of the ledger: whose money it is, and where it sits."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import sqlalchemy as sa

from webapp.rules.agents import ToRemit, to_remit
from webapp.rules.money.fees import Charge, Collection
from webapp.rules.money.movements import WAIVERS, Movement
from webapp.rules.stages import Stage
from webapp.store.base import db, total
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money.sums_in_sql import refundable, released
from webapp.store.registrations import Registration
from webapp.store.site import Agent


class Balance(NamedTuple):
    """The money that came in, and what has become of it.

    `held` is kept on the registrations and the rest is summed from the ledger, so their agreement
    is a real check.
    """

    money_in: int = 0
    shares: int = 0
    forfeited: int = 0
    refunded: int = 0
    held: int = 0
    owed: int = 0
    waived: int = 0  # debts that were written off or handed to the owner

    @classmethod
    def of(cls, sums: Counter[Movement], held: int) -> "Balance":
        money_in = sums[Movement.DEPOSIT] + sums[Movement.PAYMENT]
        spent = (sums[Movement.PURCHASE], sums[Movement.FORFEIT], sums[Movement.REFUND])
        owed = sums[Movement.SHORTFALL] - sums[Movement.RECOVERY]
        waived = sum(sums[each] for each in WAIVERS) - sums[Movement.RECLAIMED]
        return cls(money_in, *spent, held, owed, waived)

    @property
    def adds_up(self) -> bool:
        spent = self.shares + self.forfeited + self.refunded
        return self.money_in + self.owed + self.waived == spent + self.held


class DeskBooks(NamedTuple):
    """One agent's books, or the organiser's own."""

    agent: Agent | None
    balance: Balance  # the money of this desk's investors, wherever they paid
    moved: Counter[Movement]  # the money that passed through this desk's own account
    to_refund: int  # the part of what is held that is known to be going back
    commission: Charge = Charge()  # an agent's share of the fee, which it keeps back

    @property
    def net_to_organiser(self) -> int:
        """What an agent must send, less its refunds and commission; negative if it is owed."""
        return self.cash - self.to_refund - self.commission.total

    @property
    def to_remit(self) -> ToRemit:
        return to_remit(self.net_to_organiser, self.moved[Movement.PAYMENT])

    @property
    def cash(self) -> int:
        moved = self.moved
        kept = moved[Movement.DEPOSIT] + moved[Movement.PAYMENT] - moved[Movement.REFUND]
        return kept + moved[Movement.TO_AGENT] - moved[Movement.FROM_AGENT]


class Books(NamedTuple):
    own: DeskBooks
    agents: list[DeskBooks]
    fee: Charge = Charge()  # it is fixed when payments close
    withholds_fee: bool = False
    fee_collected: int = 0  # on invoices, outside the sale's accounts

    @property
    def balance(self) -> Balance:
        balances = [desk.balance for desk in (self.own, *self.agents)]
        return Balance(*map(sum, zip(*balances, strict=True)))

    @property
    def sent_to_owner(self) -> int:
        return self.own.moved[Movement.TO_OWNER]

    @property
    def _unsent(self) -> int:
        return self.balance.shares + self.balance.forfeited - self.sent_to_owner

    @property
    def waived_by_owner(self) -> int:
        """The waived debts that come out of the owner's proceeds, as far as those are unsent."""
        return min(self.balance.waived, max(self._unsent, 0))

    @property
    def waived_by_organiser(self) -> int:
        """The rest of the waived debts, which the organiser makes good with its own money."""
        return self.balance.waived - self.waived_by_owner

    @property
    def fee_withheld(self) -> int:
        """The part of the fee and its VAT that comes out of the proceeds, as far as they reach."""
        left = max(self._unsent - self.waived_by_owner, 0)
        return min(self.fee.total, left) if self.withholds_fee else 0

    @property
    def fee_invoiced(self) -> int:
        return self.fee.total - self.fee_withheld

    @property
    def fee_to_collect(self) -> int:
        """What the owner has still to pay on invoices; negative if it has paid too much."""
        return self.fee_invoiced - self.fee_collected

    @property
    def fee_kept(self) -> int:
        """What the organiser keeps after its agents' shares; negative if it advances them."""
        return self.fee_withheld - sum(desk.commission.total for desk in self.agents)

    @property
    def owed_to_owner(self) -> int:
        return self._unsent - self.waived_by_owner - self.fee_withheld

    @property
    def net_to_owner(self) -> int:
        return self.sent_to_owner + self.owed_to_owner

    @property
    def agents_are_even(self) -> bool:
        return not any(desk.net_to_organiser for desk in self.agents)

    @property
    def is_settled(self) -> bool:
        is_open = self.balance.held or self.balance.owed or self.owed_to_owner
        return self.agents_are_even and not is_open and not self.fee_to_collect

    @property
    def advanced(self) -> int:
        """The agents' parts of the fee that the organiser pays from its own money."""
        return max(-self.fee_kept, 0)

    @property
    def organiser_cash(self) -> int:
        moved = [desk.moved for desk in self.agents]
        from_agents = sum(each[Movement.FROM_AGENT] - each[Movement.TO_AGENT] for each in moved)
        put_in = self.waived_by_organiser + self.advanced
        return self.own.cash + from_agents - self.sent_to_owner + put_in

    @property
    def spare_for_owner(self) -> int:
        """What the organiser holds beyond its refunds, its fee and what is due to agents."""
        lacking = sum(max(-desk.net_to_organiser, 0) for desk in self.agents)
        return self.organiser_cash - self.own.balance.held - lacking - max(self.fee_kept, 0)

    def cash_of(self, agent_id: int | None) -> int:
        return self.of_desk(agent_id).cash if agent_id else self.organiser_cash

    def of_desk(self, agent_id: int | None) -> DeskBooks:
        return next((p for p in self.agents if p.agent and p.agent.id == agent_id), self.own)


# This selects the transfers of every offering. They are few, and without a filter by offering the
# database finds them by the index of entries that have no investor.
_TRANSFERS = sa.select(
    LedgerEntry.agent_id, LedgerEntry.movement, LedgerEntry.amount, LedgerEntry.offering_id
).filter_by(registration_id=None)


def books_of(offering: Offering) -> Books:
    desks, nothing = _by_desk(offering), DeskBooks(None, Balance(), Counter(), 0)
    agents = [desks.get(agent.id, nothing)._replace(agent=agent) for agent in offering.agents]
    collected, tariff = offering.fee_collected or 0, offering.tariff
    books = Books(desks.get(None, nothing), agents, fee_collected=collected)
    if tariff is None or offering.reached is not Stage.CLOSED:
        return books
    fee = tariff.charge_on(books.balance.shares)
    paid = [it._replace(commission=tariff.share_of(it.agent.id, fee)) for it in agents if it.agent]
    return Books(books.own, paid, fee, tariff.collection is Collection.WITHHELD, collected)


def _by_desk(offering: Offering) -> dict[int | None, DeskBooks]:
    of_investors: dict[int | None, Counter[Movement]] = defaultdict(Counter)
    moved: dict[int | None, Counter[Movement]] = defaultdict(Counter)
    here = Registration.offering_id == offering.id
    keys = Registration.agent_id, LedgerEntry.agent_id, LedgerEntry.movement
    entries = sa.select(*keys, total(LedgerEntry.amount)).join_from(Registration, LedgerEntry)
    for desk, custodian, movement, amount in db.session.execute(
        entries.where(here).group_by(*keys)
    ):
        of_investors[desk][movement] += amount
        moved[custodian][movement] += amount
    for custodian, movement, amount, number in db.session.execute(_TRANSFERS):
        if number == offering.id:
            moved[custodian][movement] += amount
    held, to_refund = Counter[int | None](), Counter[int | None]()
    desks = sa.select(Registration.agent_id, total(Registration.held), total(released(offering)))
    for desk, *sums in db.session.execute(desks.where(here).group_by(Registration.agent_id)):
        held[desk], to_refund[desk] = sums
    return {
        key: DeskBooks(None, Balance.of(of_investors[key], held[key]), moved[key], to_refund[key])
        for key in {*held, *moved}
    }


def balance_of(registration: Registration, entries: Iterable[LedgerEntry]) -> Balance:
    sums = Counter[Movement]()
    for entry in entries:
        sums[entry.movement] += entry.amount
    return Balance.of(sums, registration.held)


def refundable_to(registration: Registration) -> int:
    query = sa.select(refundable(registration.offering)).where(Registration.id == registration.id)
    return db.session.scalar(query) or 0
