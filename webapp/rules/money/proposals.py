"""The policy for matching bank lines: what each unexplained line probably is."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple, Protocol

from webapp.messages import N_, Labelled
from webapp.rules.money.arrivals import arrival, bank_time, dates_disagree, may_be_for
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.movements import REFUND_MEMO, Means, Movement, RefundState
from webapp.rules.money.pairing import NEAR, StatementLine, plain, reference_of
from webapp.rules.money.payers import Likeness, Named, Payer
from webapp.rules.stages import Sale
from webapp.vietnamese.dates import day_of
from webapp.vietnamese.text import fold

_REFUNDED = re.compile(rf"{plain(REFUND_MEMO)[-12:]}(\d{{10}})")
_REVERSAL = re.compile(r"\b(?:dao|huy|hoan tra|dieu chinh|reversal|reversed?|rev)\b")
_FEE = re.compile(r"\b(?:phi|fee|lai (?:tien gui|nhap goc)|tra lai tien gui|interest)\b")
_CLAIMED_WITHIN = 14  # the most days between a claim and a line that confirms it automatically


class Ground(Labelled):
    """The reason for a line's proposed explanation, or the reason why it waits for a person."""

    REFERENCE = "reference", N_("The memo has the investor's reference")
    CLAIM = "claim", N_("It confirms a transfer that was typed or listed")
    REFUND = "refund", N_("It is the debit of a refund")
    REVERSAL = "reversal", N_("The bank reverses a credit with the same reference")
    NAME_AND_ID = "name_and_id", N_("The memo has the name and ID, and the amount is what is owed")
    CASH = "cash", N_("It equals cash that was taken from this investor")
    TRANSFER = "transfer", N_("It equals a recorded remittance or transfer to the owner")
    BATCH = "batch", N_("It equals a refund batch")
    RETURNED = "returned", N_("A refund has come back")
    LIKE_REVERSAL = "like_reversal", N_("It looks like the reversal of a credit")
    FEE = "fee", N_("It looks like the bank's fee or interest")
    STRANGER = "stranger", N_("The memo names no investor")
    UNSURE = "unsure", N_("The memo may name an investor")
    SEVERAL = "several", N_("The memo holds several references")
    ENDED = "ended", N_("The reference is that of an application or a sale that has ended")
    OTHER_DESK = "other_desk", N_("Another desk's investor: the organiser's cashier matches it")
    ELSEWHERE = "elsewhere", N_("Another account shows this sum from this investor on this day")
    DIFFERS = "differs", N_("A transfer of another sum or date was typed for this investor")
    FOR_TWO = "for_two", N_("It exceeds what is owed by the sum of somebody else's claim")
    NO_TIME = "no_time", N_("Dated on the day of a deadline or the session, without a time")
    TWO_TIMES = "two_times", N_("Sent before a deadline or the session, and booked after it")
    TOO_LATE = "too_late", N_("Sent in time, but it can no longer count")
    FOREIGN = "foreign", N_("A foreigner's money: check that it came from the investment account")
    PARTLY = "partly", N_("Part of it is explained")
    BY_HAND = "by_hand", N_("It was undone, or may repeat an older line")


CERTAIN = (Ground.REFERENCE, Ground.CLAIM, Ground.REFUND, Ground.REVERSAL)


class Proposal(NamedTuple):
    ground: Ground
    option: ExplanationOption | None = None
    payer: Payer | None = None
    at: datetime | None = None  # of new money from the payer

    @property
    def token(self) -> str:
        """A text that changes whenever accepting the proposal would do something else."""
        return f"{self.option}-{self.payer.id if self.payer else 0}" if self.option else ""


class TypedEntry(NamedTuple):
    """Money that staff typed or a list gave, and that no bank line has confirmed yet."""

    id: int
    offering_id: int
    agent_id: int | None
    movement: Movement
    means: Means | None
    amount: int
    at: datetime


class KnownRefund(NamedTuple):
    """A refund from this account, and whether lines have shown it going out and coming back."""

    id: int
    offering_id: int
    amount: int
    state: RefundState
    is_debited: bool
    is_credited: bool


class OpenBatch(NamedTuple):
    """A refund batch of which the bank has shown no debit."""

    id: int
    offering_id: int
    amounts: Container[int]  # its whole sum, and that without the cancelled or returned refunds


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
    def refunds(self) -> Mapping[str, Sequence[KnownRefund]]:
        """The refunds from this account, by the investor's reference."""

    @property
    def transfers(self) -> Sequence[tuple[ExplanationOption, int]]:
        """Recorded remittances and transfers to the owner that await a line, with their sums."""

    @property
    def open_batches(self) -> Sequence[OpenBatch]:
        """The account's refund batches whose debit the bank has not shown yet."""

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


class Proposer:
    """Proposes explanations for one account's lines. It never uses one entry or refund twice."""

    def __init__(self, account: AccountFacts, lines: Iterable[StatementLine]) -> None:
        """Prepare to propose explanations for `lines`, which come oldest first.

        The lines need not be stored yet. They are iterated over several times.
        """
        self.account, self.lines, self.offerings = account, lines, account.sales
        self.paid = Counter[int]()
        self.used: dict[str, set[int]] = defaultdict(set)
        self.debited = {-line.amount for line in lines if line.amount < 0}
        self.payers_of: dict[int, list[int]] = {}  # payer ids, by the id of a reversible credit
        self._typed: Mapping[Person, Sequence[TypedEntry]] = {}  # for the batch of lines in hand
        self._claimed_sums = cache(account.claimed_sums)

    def proposals(
        self, loaded_at: Callable[[StatementLine], datetime]
    ) -> Iterator[tuple[StatementLine, Proposal]]:
        """Give each line with its proposal. Post nothing to the ledger until the last has come."""
        for lines, named in self.account.named_by_batch(self.lines):
            payers = (payer for found in named.values() for payer in found)
            self._typed = self.account.typed_entries(payers)
            for line in lines:
                if line.amount in self.debited:
                    self.payers_of[line.id] = [payer.id for payer in named.get(line.id, ())]
            for line in lines:
                yield line, self._propose(line, named.get(line.id, {}), loaded_at(line))

    def _propose(self, line: StatementLine, named: Named, loaded_at: datetime) -> Proposal:
        found = self._refund(line) or self._reversal(line, named) or self._transfer(line, named)
        if found:
            return found
        if line.amount > 0 and named:
            return self._from_investor(line, named, loaded_at)
        if _FEE.search(fold(line.memo)) and not named:
            return Proposal(Ground.FEE, ExplanationOption(Nature.FEE))
        return Proposal(Ground.UNSURE if named else Ground.STRANGER)

    def _take(self, kind: str, number: int) -> bool:
        is_free = number not in self.used[kind]
        self.used[kind].add(number)
        return is_free

    def _from_investor(self, line: StatementLine, named: Named, loaded_at: datetime) -> Proposal:
        referred = [payer for payer, alike in named.items() if Likeness.REFERENCE in alike]
        if len(referred) > 1:
            return Proposal(Ground.SEVERAL)
        if referred:
            return self._from(referred[0], line, loaded_at)
        both = [
            payer
            for payer, alike in named.items()
            if {Likeness.NAME, Likeness.ID_NUMBER} <= {*alike}
        ]
        fitting = [
            payer
            for payer in both
            if line.amount
            in (payer.owes - self.paid[payer.id], *(each.amount for each in self._typed_for(payer)))
            and not self.offerings[payer.offering_id].ended_at
        ]
        if len(fitting) != 1:
            return Proposal(Ground.UNSURE)
        found = self._from(fitting[0], line, loaded_at)
        return found._replace(ground=Ground.NAME_AND_ID) if found.ground in CERTAIN else found

    def _from(self, payer: Payer, line: StatementLine, loaded_at: datetime) -> Proposal:
        offering, option = (
            self.offerings[payer.offering_id],
            ExplanationOption(Nature.INVESTOR, payer.offering_id),
        )
        if self.account.agent_id not in (None, payer.agent_id):
            return Proposal(Ground.OTHER_DESK)
        if found := self._confirmation(payer, line):
            return found
        at = bank_time(offering, line, loaded_at)
        if doubt := self._doubt(payer, line, at):
            return Proposal(doubt, payer=payer)
        self.paid[payer.id] += line.amount
        return Proposal(Ground.REFERENCE, option, payer, at)

    def _doubt(self, payer: Payer, line: StatementLine, at: datetime | None) -> Ground | None:
        offering, owes = self.offerings[payer.offering_id], payer.owes - self.paid[payer.id]
        if not payer.stands or offering.ended_at:
            return Ground.ENDED
        if (payer.id, line.amount, line.day) in self.account.seen_elsewhere:
            return Ground.ELSEWHERE
        for claim in self._typed_for(payer):
            fits = claim.amount == line.amount or claim.movement in may_be_for(offering, line)
            if fits and claim.means is not Means.CASH:
                return Ground.DIFFERS
        if owes > 0 and line.amount - owes in self._claimed_sums(payer.offering_id):
            return Ground.FOR_TWO
        if at is None:
            return Ground.TWO_TIMES if dates_disagree(offering, line) else Ground.NO_TIME
        if (arrived := arrival(offering, at)).sent_in_time and not arrived.can_count:
            return Ground.TOO_LATE
        if payer.foreign and (plain(payer.bank_account) or "?") not in plain(line.memo):
            return Ground.FOREIGN
        return None

    def _confirmation(self, payer: Payer, line: StatementLine) -> Proposal | None:
        for entry in sorted(self._typed_for(payer), key=lambda each: each.means is Means.CASH):
            is_near = abs((day_of(entry.at) - line.day).days) <= _CLAIMED_WITHIN
            is_cash = entry.means is Means.CASH
            if (
                (entry.amount, entry.agent_id) == (line.amount, self.account.agent_id)
                and is_near
                and (
                    is_cash or entry.movement in may_be_for(self.offerings[entry.offering_id], line)
                )
            ):
                self._take("entry", entry.id)
                option = ExplanationOption(
                    Nature.CASH if is_cash else Nature.INVESTOR, payer.offering_id, entry.id
                )
                return Proposal(Ground.CASH if is_cash else Ground.CLAIM, option, payer)
        return None

    def _typed_for(self, payer: Payer) -> list[TypedEntry]:
        """Give the unconfirmed entries of this person that no earlier line has taken."""
        typed = self._typed.get((payer.offering_id, payer.id_key), ())
        return [entry for entry in typed if entry.id not in self.used["entry"]]

    def _refund(self, line: StatementLine) -> Proposal | None:
        if not (found := _REFUNDED.search(plain(line.memo))):
            return None
        for refund in self.account.refunds.get(found[1], ()):
            if (
                line.amount == -refund.amount
                and not refund.is_debited
                and self._take("debit", refund.id)
            ):
                return Proposal(
                    Ground.REFUND,
                    ExplanationOption(Nature.REFUND, refund.offering_id, refund_id=refund.id),
                )
            is_out = refund.state is not RefundState.RETURNED or not refund.is_credited
            if 0 < line.amount <= refund.amount and is_out and self._take("return", refund.id):
                return Proposal(
                    Ground.RETURNED,
                    ExplanationOption(Nature.RETURNED, refund.offering_id, refund_id=refund.id),
                )
        return Proposal(Ground.UNSURE)

    def _reversal(self, line: StatementLine, named: Named) -> Proposal | None:
        if line.amount > 0:
            return None
        references = [
            payer.reference for payer, alike in named.items() if Likeness.REFERENCE in alike
        ]
        recent = [
            each
            for each in self._credits.get(-line.amount, ())
            if each.id not in self.used["line"] and 0 <= (line.day - each.day).days <= 6 * NEAR
        ]
        same = [
            each
            for each in recent
            if reference_of(each) == reference_of(line) != ""
            or any(code in plain(each.memo) for code in references)
        ]
        if same:
            ground, credit = Ground.REVERSAL, same[0]
        elif len(recent) == 1 and _REVERSAL.search(fold(line.memo)):
            ground, credit = Ground.LIKE_REVERSAL, recent[0]
        else:
            return None
        if self._may_be_refund(references, line):
            return Proposal(Ground.UNSURE)
        self._take("line", credit.id)
        for number in self.payers_of.get(credit.id, ()):
            self.paid[number] -= credit.amount * bool(self.paid[number])
        return Proposal(ground, ExplanationOption(Nature.REVERSAL, line_id=credit.id))

    def _may_be_refund(self, references: list[str], line: StatementLine) -> bool:
        refunds = (each for code in references for each in self.account.refunds.get(code, ()))
        return any(each.amount == -line.amount and not each.is_debited for each in refunds)

    @cached_property
    def _credits(self) -> dict[int, list[StatementLine]]:
        """Give the credits that one of these debits might reverse, by amount."""
        since = min(line.day for line in self.lines) - timedelta(days=6 * NEAR)
        lines = chain(self.account.credits_since(since), self.lines)
        known = {line.id: line for line in lines if line.amount in self.debited}
        found = defaultdict(list)
        for line in known.values():
            found[line.amount].append(line)
        return found

    def _transfer(self, line: StatementLine, named: Named) -> Proposal | None:
        if any(Likeness.REFERENCE in alike for alike in named.values()):
            return None
        for option, change in self.account.transfers:
            if change == line.amount and self._take("entry", option.entry_id):
                return Proposal(Ground.TRANSFER, option)
        for batch in self.account.open_batches if line.amount < 0 else ():
            if -line.amount in batch.amounts and self._take("batch", batch.id):
                return Proposal(
                    Ground.BATCH,
                    ExplanationOption(Nature.REFUND, batch.offering_id, batch_id=batch.id),
                )
        return None
