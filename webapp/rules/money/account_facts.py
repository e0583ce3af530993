"""What the policy for matching bank lines needs to know about an account."""

from collections.abc import Container, Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import NamedTuple, Protocol

from webapp.rules.money.explanation_options import ExplanationOption
from webapp.rules.money.movements import Means, Movement
from webapp.rules.money.pairing import StatementLine
from webapp.rules.money.payers import Named, Payer
from webapp.rules.money.refund_lines import KnownRefund
from webapp.rules.stages import Sale


class TypedEntry(NamedTuple):
    """Money that staff typed or a list gave, and that no bank line has confirmed yet."""

    id: int
    offering_id: int
    agent_id: int | None
    movement: Movement
    means: Means | None
    amount: int
    at: datetime


class OpenBatch(NamedTuple):
    """A refund batch of which the bank has shown no debit."""

    id: int
    offering_id: int
    made_at: datetime
    standing: int  # its sum without the refunds that were cancelled or came back
    earlier_sums: tuple[int, ...]  # with them


Person = tuple[int, str]  # an offering's id and an ID number, since one person may apply twice


class AccountFacts(Protocol):
    """What the ledger and earlier statements say about one bank account."""

    @property
    def agent_id(self) -> int | None:
        """The agent whose account it is, or None for the organiser's."""

    @property
    def sales(self) -> Mapping[int, Sale]:
        """The offerings that the account's money can be booked to, by id."""

    @property
    def seen_elsewhere(self) -> Container[tuple[int | None, int, date]]:
        """The registration id, amount and day of each line that another account has explained."""

    @property
    def refunded_under(self) -> Mapping[str, str]:
        """The investor's reference, by the bank's reference of each refund's debit."""

    @property
    def transfers(self) -> Sequence[tuple[ExplanationOption, int]]:
        """Recorded remittances and transfers to the owner that await a line, with their sums."""

    @property
    def open_batches(self) -> Sequence[OpenBatch]:
        """The account's refund batches whose debit the bank has not shown yet."""

    def refunds_to(self, references: Iterable[str]) -> Mapping[str, Sequence[KnownRefund]]:
        """Give these investors' refunds from this account, oldest first, by their reference."""

    def is_booked(self, credit_id: int) -> bool:
        """Say whether any part of a credit is in the ledger."""

    def is_tied_up(self, credit_id: int) -> bool:
        """Say whether a credit is booked to somebody in an unpaid batch, or not to an investor."""

    def credits_since(self, day: date) -> Iterable[StatementLine]:
        """Give the stored credits that have not been reversed or sent back."""

    def claimed_sums(self, offering_id: int) -> Container[int]:
        """Give the amounts of an offering's unconfirmed transfers."""

    def typed_entries(self, payers: Iterable[Payer]) -> Mapping[Person, Sequence[TypedEntry]]:
        """Give these payers' unconfirmed entries, oldest first."""

    def named_by_batch(
        self, lines: Iterable[StatementLine]
    ) -> Iterable[tuple[Sequence[StatementLine], Mapping[int, Named]]]:
        """Give the lines in batches, each with a map from line id to the payers named there."""
