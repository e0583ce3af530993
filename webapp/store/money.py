"""The ledger and refund batches."""

from datetime import date, datetime, time

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.rules.money.movements import (
    Account,
    Means,
    Movement,
    RefundState,
)
from webapp.store.base import Personal, Whole, partial_index
from webapp.store.offerings import OfferingRow
from webapp.store.registrations import Registration
from webapp.store.site import Agent
from webapp.vietnamese.dates import day_of, in_vietnam


class LedgerEntry(OfferingRow):
    """One movement of money, which is never edited.

    A mistake is undone by an entry of the opposite amount, with a reason.
    """

    __tablename__ = "ledger"
    __table_args__ = (
        sa.Index(None, "offering_id", "id"),
        sa.CheckConstraint("amount != 0 AND (amount < 0) = (reverses_id IS NOT NULL)", "sign"),
    )

    movement: Mapped[Movement]
    amount: Mapped[Whole]
    at: Mapped[datetime]  # the bank's or the counter's time, not when it was typed
    registration_id: Mapped[int | None] = mapped_column(
        sa.ForeignKey("registrations.id"), index=True
    )
    # Whose bank account or till the money passed through; NULL is the organiser's.
    agent_id: Mapped[int | None] = mapped_column(sa.ForeignKey("agents.id"))
    # Money that did not come in time only waits to be refunded.
    in_time: Mapped[bool] = mapped_column(default=True)
    # True for a deposit that is corrected after eligibility is fixed. It changes what is owed, and
    # not who takes part.
    corrects: Mapped[bool | None]
    means: Mapped[Means | None]  # None for deposits that came with an imported list
    bank_row_id: Mapped[int | None] = mapped_column(sa.ForeignKey("bank_rows.id"), index=True)
    reverses_id: Mapped[int | None] = mapped_column(sa.ForeignKey("ledger.id"), unique=True)
    note: Mapped[Personal]

    registration: Mapped[Registration | None] = relationship()
    agent: Mapped[Agent | None] = relationship()
    reversal: Mapped["LedgerEntry | None"] = relationship(viewonly=True)

    @property
    def subject(self) -> str:
        return self.registration.reference if self.registration else f"#{self.id}"

    @property
    def when(self) -> date:
        """The entry's time, or only its day if it came from a bank line that gave no time."""
        day = day_of(self.at)
        return (
            day
            if self.means is Means.TRANSFER and self.at == in_vietnam(day, time.min)
            else self.at
        )

    @property
    def change_in_held(self) -> int:
        return self.amount if self.movement.target is Account.HELD else -self.amount

    @property
    def stands(self) -> bool:
        return self.amount > 0 and self.reversal is None

    @property
    def counts(self) -> bool:
        return self.in_time or bool(self.corrects)

    @property
    def is_receipted(self) -> bool:
        return self.movement.source is Account.INVESTORS and self.stands


class RefundBatch(OfferingRow):
    __tablename__ = "refund_batches"
    __table_args__ = (sa.UniqueConstraint("offering_id", "number"),)

    number: Mapped[int]
    agent_id: Mapped[int | None] = mapped_column(sa.ForeignKey("agents.id"))
    transfers: Mapped[int]
    amount: Mapped[Whole]
    returned: Mapped[Whole] = mapped_column(default=0)  # the part that the bank sent back
    cancelled: Mapped[Whole | None]  # the part that was cancelled before payment
    made_at: Mapped[datetime]
    paid_at: Mapped[datetime | None]

    agent: Mapped[Agent | None] = relationship(lazy="joined")

    @property
    def subject(self) -> str:
        return f"#{self.number}"

    @property
    def standing(self) -> int:
        return self.amount - self.returned - (self.cancelled or 0)

    @property
    def awaits_payment(self) -> bool:
        return self.paid_at is None and self.standing > 0


class Refund(OfferingRow):
    """One transfer of a batch. It keeps the particulars that it was made with."""

    __tablename__ = "refunds"
    __table_args__ = (
        partial_index(
            "one_pending_refund", "registration_id", where="state = 'pending'", unique=True
        ),
    )

    batch_id: Mapped[int] = mapped_column(sa.ForeignKey("refund_batches.id"), index=True)
    registration_id: Mapped[int] = mapped_column(sa.ForeignKey("registrations.id"), index=True)
    amount: Mapped[Whole]
    name: Mapped[Personal]
    bank_account: Mapped[Personal]
    bank_name: Mapped[Personal]
    bank_code: Mapped[str | None]  # the BIN, if the bank is a listed one
    state: Mapped[RefundState] = mapped_column(default=RefundState.PENDING)
    entry_id: Mapped[int | None] = mapped_column(sa.ForeignKey("ledger.id"))
    cancelled_at: Mapped[datetime | None]  # it stays set if the bank pays the transfer after all

    batch: Mapped[RefundBatch] = relationship()
    registration: Mapped[Registration] = relationship()
    entry: Mapped[LedgerEntry | None] = relationship()

    @property
    def subject(self) -> str:
        return self.registration.reference

    @property
    def agent_id(self) -> int | None:
        return self.batch.agent_id
