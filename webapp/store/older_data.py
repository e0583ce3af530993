"""The table that only stored format 1 wrote."""

from datetime import date, time

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from webapp.store.base import Personal, Whole
from webapp.store.offerings import OfferingRow


class BankRow(OfferingRow):
    """A credit as stored format 1 kept it. Each has become a `BankLine` with the same id."""

    __tablename__ = "bank_rows"
    __table_args__ = (
        sa.UniqueConstraint("fingerprint", "offering_id"),
        sa.Index(None, "offering_id", "state", "id"),
        sa.Index(None, "offering_id", "day", "amount"),
        sa.CheckConstraint("assigned BETWEEN 0 AND amount", "within_amount"),
    )

    agent_id: Mapped[int | None] = mapped_column(sa.ForeignKey("agents.id"))
    fingerprint: Mapped[str]
    day: Mapped[date]
    clock: Mapped[time | None]
    amount: Mapped[Whole]
    balance: Mapped[Whole | None]
    bank_reference: Mapped[Personal]
    memo: Mapped[Personal]
    set_aside_for: Mapped[Personal]
    state: Mapped[str] = mapped_column(sa.String(32))
    doubt: Mapped[str | None] = mapped_column(sa.String(32))
    assigned: Mapped[Whole]
