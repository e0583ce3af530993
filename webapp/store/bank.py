"""The site's bank accounts, their statements and lines, and what explains each line."""

from datetime import date, datetime, time

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.messages import N_, Labelled
from webapp.rules.money.explanation_options import Nature
from webapp.rules.money.pairing import StatementLine
from webapp.store.base import PERSONAL, Personal, Row, Whole, tuple_of
from webapp.store.money import LedgerEntry, Refund
from webapp.store.offerings import OfferingRow
from webapp.store.site import Agent, HasBankAccount


class BankAccount(HasBankAccount, Row):
    """One bank account. Rehearsals have their own, even where the number is a real account's."""

    __tablename__ = "bank_accounts"
    __table_args__ = (sa.UniqueConstraint("number", "rehearsal"),)

    number: Mapped[str]  # the account number's letters and digits alone
    rehearsal: Mapped[bool]
    agent_id: Mapped[int | None] = mapped_column(sa.ForeignKey("agents.id"))
    # If the account's books are kept elsewhere, claims on it never become overdue.
    kept_elsewhere: Mapped[bool] = mapped_column(default=False)

    agent: Mapped[Agent | None] = relationship(lazy="joined")

    @property
    def subject(self) -> str:
        return f"#{self.id}"

    @property
    def title(self) -> str:
        return f"{self.bank_account} · {self.bank_name}"


class FormerAccount(OfferingRow):
    """An account that one desk of an offering used before a change.

    The ledger entries up to `last_entry_id` still await this account's lines.
    """

    __tablename__ = "former_accounts"

    agent_id: Mapped[int | None] = mapped_column(sa.ForeignKey("agents.id"))
    account_id: Mapped[int] = mapped_column(sa.ForeignKey("bank_accounts.id"))
    last_entry_id: Mapped[int]

    account: Mapped[BankAccount] = relationship()


class OfAccount(Row):
    __abstract__ = True

    account_id: Mapped[int] = mapped_column(sa.ForeignKey("bank_accounts.id"), sort_order=-1)

    @property
    def subject(self) -> str:
        return f"#{self.id}"


class Statement(OfAccount):
    """The bank's whole list for a period. It is complete once its balances are known."""

    __tablename__ = "statements"

    file_name: Mapped[str] = mapped_column(info=PERSONAL)
    first_day: Mapped[date]
    last_day: Mapped[date]
    # Whether the file states its period. If not, the days are those of its first and last line.
    states_period: Mapped[bool]
    net: Mapped[Whole]
    opening: Mapped[Whole | None]
    closing: Mapped[Whole | None]
    # Whether staff typed the closing balance, because the file had none.
    is_typed: Mapped[bool] = mapped_column(default=False)
    line_ids: Mapped[tuple[int, ...]] = mapped_column(tuple_of(int), deferred=True)
    loaded_at: Mapped[datetime]
    unloaded_at: Mapped[datetime | None]

    account: Mapped[BankAccount] = relationship()

    @property
    def agent_id(self) -> int | None:
        return self.account.agent_id


class LineState(Labelled):
    WAITING = "waiting", N_("To explain")
    MATCHED = "matched", N_("Matched")
    SET_ASIDE = "set_aside", N_("Set aside")
    UNLOADED = "unloaded", N_("Unloaded")


class BankLine(OfAccount):
    """One movement at the bank, stored once however many statements show it."""

    __tablename__ = "bank_lines"
    __table_args__ = (
        sa.Index(None, "account_id", "day"),
        sa.Index(None, "state", "id"),
        sa.CheckConstraint("explained BETWEEN 0 AND abs(amount)", "within_amount"),
    )

    day: Mapped[date]
    clock: Mapped[time | None]
    amount: Mapped[Whole]  # negative for money out
    memo: Mapped[Personal]
    reference: Mapped[Personal]
    balance: Mapped[Whole | None]
    other_day: Mapped[date | None]  # the export's second date, such as when it was sent
    other_clock: Mapped[time | None]
    # The sender of a credit or the recipient of a debit, where the bank gives them.
    party_name: Mapped[str | None] = mapped_column(info=PERSONAL)
    party_account: Mapped[str | None] = mapped_column(info=PERSONAL)
    party_bank: Mapped[str | None] = mapped_column(info=PERSONAL)
    loaded_at: Mapped[datetime]
    loaded_for_id: Mapped[int | None] = mapped_column(sa.ForeignKey("offerings.id"))
    is_inherited: Mapped[bool] = mapped_column(default=False)  # converted from stored format 1
    # Set when an explanation is undone or in doubt. Only a person then explains the line.
    is_disputed: Mapped[bool] = mapped_column(default=False)
    explained: Mapped[Whole] = mapped_column(default=0)
    state: Mapped[LineState] = mapped_column(default=LineState.WAITING)

    account: Mapped[BankAccount] = relationship()
    explanations: Mapped[list["Explanation"]] = relationship(
        primaryjoin="and_(BankLine.id == Explanation.line_id, ~Explanation.is_undone)",
        order_by="Explanation.id",
        viewonly=True,
    )

    @property
    def agent_id(self) -> int | None:
        return self.account.agent_id

    @property
    def unexplained(self) -> int:
        return abs(self.amount) - self.explained

    @property
    def facts(self) -> StatementLine:
        return StatementLine._make(getattr(self, name) for name in StatementLine._fields)


LINE_FACTS = [getattr(BankLine, name) for name in StatementLine._fields]
IS_LOADED = BankLine.state != LineState.UNLOADED


class Explanation(Row):
    """A record of what all or part of a bank line is. It is never deleted, only marked undone."""

    __tablename__ = "explanations"

    line_id: Mapped[int] = mapped_column(sa.ForeignKey("bank_lines.id"), index=True)
    # The agent whose account the line is on.
    agent_id: Mapped[int | None] = mapped_column(sa.ForeignKey("agents.id"))
    nature: Mapped[Nature]
    amount: Mapped[Whole]
    offering_id: Mapped[int | None] = mapped_column(sa.ForeignKey("offerings.id"), index=True)
    entry_id: Mapped[int | None] = mapped_column(sa.ForeignKey("ledger.id"), index=True)
    # Whether this explanation posted its ledger entry, rather than confirmed an existing one.
    made_entry: Mapped[bool] = mapped_column(default=False)
    # The wrong claim that this explanation's entry replaced.
    replaced_id: Mapped[int | None] = mapped_column(sa.ForeignKey("ledger.id"))
    refund_id: Mapped[int | None] = mapped_column(sa.ForeignKey("refunds.id"), index=True)
    other_line_id: Mapped[int | None] = mapped_column(sa.ForeignKey("bank_lines.id"), index=True)
    note: Mapped[Personal]
    is_undone: Mapped[bool] = mapped_column(default=False)

    line: Mapped[BankLine] = relationship(foreign_keys=line_id)
    entry: Mapped[LedgerEntry | None] = relationship(foreign_keys=entry_id)
    replaced: Mapped[LedgerEntry | None] = relationship(foreign_keys=replaced_id)
    refund: Mapped[Refund | None] = relationship()

    @property
    def subject(self) -> str:
        return f"#{self.line_id}"
