"""The policy for matching bank lines: what each unexplained line probably is."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

from webapp.messages import N_, Labelled
from webapp.rules.money.account_facts import AccountFacts, Person, TypedEntry
from webapp.rules.money.arrivals import (
    arrival,
    bank_time,
    dates_disagree,
    may_be_for,
    possible_times,
)
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.movements import STOPPED, Means, Movement
from webapp.rules.money.pairing import NEAR, StatementLine, plain, reference_of
from webapp.rules.money.payers import Likeness, Named, Payer, is_from_own_account
from webapp.rules.money.refund_lines import (
    KnownRefund,
    debited_by,
    has_reference_of,
    refunded_reference,
    returned_by,
)
from webapp.vietnamese.dates import day_of
from webapp.vietnamese.text import fold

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
    ACCOUNT = "account", N_("It is from the investor's own account, and the amount is what is owed")
    SENT_BACK = "sent_back", N_("It sends a credit back to the account that it came from")
    CASH = "cash", N_("It equals cash that was taken from this investor")
    TRANSFER = "transfer", N_("It equals a recorded remittance or transfer to the owner")
    BATCH = "batch", N_("It equals a refund batch")
    RETURNED = "returned", N_("A refund has come back")
    LIKE_REVERSAL = "like_reversal", N_("It looks like the reversal of a credit")
    CANCELLED = (
        "cancelled",
        N_("The bank has paid a refund that is marked here as cancelled or refused"),
    )
    TIED_UP = "tied_up", N_("It reverses a credit that is in a refund batch, or otherwise booked")
    OWES_NOTHING = "owes_nothing", N_("The memo has the reference of somebody who owes nothing")
    FEE = "fee", N_("It looks like the bank's fee or interest")
    STRANGER = "stranger", N_("The memo names no investor")
    UNSURE = "unsure", N_("The memo may name an investor")
    SEVERAL = "several", N_("The memo holds several references")
    TWO_FIT = "two_fit", N_("More than one refund, batch or credit fits it")
    MAY_BE_RETURN = "may_be_return", N_("It may be new money, or the investor's refund coming back")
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
        # These two are for the batch of lines in hand.
        self._typed: Mapping[Person, Sequence[TypedEntry]] = {}
        self._refunds: Mapping[str, Sequence[KnownRefund]] = {}
        self._shown: dict[int, KnownRefund] = {}  # refunds as earlier lines have left them
        self._claimed_sums = cache(account.claimed_sums)

    def proposals(
        self, loaded_at: Callable[[StatementLine], datetime]
    ) -> Iterator[tuple[StatementLine, Proposal]]:
        """Give each line with its proposal. Post nothing to the ledger until the last has come."""
        for lines, named in self.account.named_by_batch(self.lines):
            payers = (payer for found in named.values() for payer in found)
            self._typed = self.account.typed_entries(payers)
            self._refunds = self.account.refunds_to(
                code for line in lines for code in self._refundees(line, named.get(line.id, {}))
            )
            for line in lines:
                if line.amount in self.debited:
                    self.payers_of[line.id] = [payer.id for payer in named.get(line.id, ())]
            for line in lines:
                yield line, self._propose(line, named.get(line.id, {}), loaded_at(line))

    def _propose(self, line: StatementLine, named: Named, loaded_at: datetime) -> Proposal:
        if line.amount > 0:
            found = self._return(line, named)
        else:
            found = self._refund(line) or self._reversal(line, named)
        if found := found or self._transfer(line, named):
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
        likely = [
            payer
            for payer, alike in named.items()
            if {Likeness.NAME, Likeness.ID_NUMBER} <= {*alike} or Likeness.ACCOUNT in alike
        ]
        fitting = [
            payer
            for payer in likely
            if line.amount
            in (payer.owes - self.paid[payer.id], *(each.amount for each in self._typed_for(payer)))
            and not self.offerings[payer.offering_id].ended_at
        ]
        if len(fitting) != 1:
            return Proposal(Ground.UNSURE)
        found = self._from(fitting[0], line, loaded_at)
        ground = Ground.NAME_AND_ID if Likeness.ID_NUMBER in named[fitting[0]] else Ground.ACCOUNT
        return found._replace(ground=ground) if found.ground in CERTAIN else found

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
        is_payment = at is not None and arrival(offering, at).movement is Movement.PAYMENT
        is_unowed = is_payment and payer.owes <= self.paid[payer.id]
        self.paid[payer.id] += line.amount
        return Proposal(Ground.OWES_NOTHING if is_unowed else Ground.REFERENCE, option, payer, at)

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
        return Ground.FOREIGN if payer.foreign and not is_from_own_account(payer, line) else None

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

    def _claims_for(self, payer: Payer, line: StatementLine) -> list[TypedEntry]:
        """Give the payer's unconfirmed entries that have the line's sum and purpose."""
        purposes = may_be_for(self.offerings[payer.offering_id], line)
        typed = self._typed_for(payer)
        return [each for each in typed if each.amount == line.amount and each.movement in purposes]

    def _typed_for(self, payer: Payer) -> list[TypedEntry]:
        """Give the unconfirmed entries of this person that no earlier line has taken."""
        typed = self._typed.get((payer.offering_id, payer.id_key), ())
        return [entry for entry in typed if entry.id not in self.used["entry"]]

    def _refundees(self, line: StatementLine, named: Named) -> set[str]:
        """Give the references of the investors whose refund the line may be about."""
        by_account = (it.reference for it, alike in named.items() if Likeness.ACCOUNT in alike)
        codes = {refunded_reference(line.memo), *_references(named), *by_account}
        if line.amount > 0:
            codes.add(self.account.refunded_under.get(reference_of(line)))
        return set(filter(None, codes))

    def _refunds_to(self, reference: str) -> list[KnownRefund]:
        return [self._shown.get(each.id, each) for each in self._refunds.get(reference, ())]

    def _refund(self, debit: StatementLine) -> Proposal | None:
        if not (reference := refunded_reference(debit.memo)):
            return None
        fitting = debited_by(debit, self._refunds_to(reference))
        if len(fitting) != 1:
            return Proposal(Ground.TWO_FIT if fitting else Ground.UNSURE)
        (refund,) = fitting
        self._shown[refund.id] = refund._replace(debit_reference=debit.reference)
        return Proposal(
            Ground.CANCELLED if refund.state in STOPPED and not refund.is_posted else Ground.REFUND,
            ExplanationOption(Nature.REFUND, refund.offering_id, refund_id=refund.id),
        )

    def _return(self, credit: StatementLine, named: Named) -> Proposal | None:
        """Look for a refund that the credit brings back, whatever words the bank has given it."""
        theirs = map(self._refunds_to, self._refundees(credit, named) if self._refunds else ())
        fitting = [each for refunds in theirs for each in returned_by(credit, refunds)]
        is_marked = refunded_reference(credit.memo) is not None
        if len(fitting) != 1:
            unsure = Proposal(Ground.UNSURE) if is_marked else None
            return Proposal(Ground.TWO_FIT) if fitting else unsure
        (refund,) = fitting
        is_expected = any(payer.owes or self._claims_for(payer, credit) for payer in named)
        may_be_new = is_expected or not (refund.is_posted or refund.is_debited)
        if may_be_new and not (is_marked or has_reference_of(credit, refund)):
            return Proposal(Ground.MAY_BE_RETURN, payer=next(iter(named), None))
        self._shown[refund.id] = refund._replace(is_credited=True)
        option = ExplanationOption(Nature.RETURNED, refund.offering_id, refund_id=refund.id)
        return Proposal(Ground.RETURNED, option)

    def _reversal(self, debit: StatementLine, named: Named) -> Proposal | None:
        """Look for the credit that a debit takes back. The bank's reference outweighs the memo."""
        references = _references(named)
        recent = [
            each
            for each in self._credits.get(-debit.amount, ())
            if each.id not in self.used["line"] and 0 <= (debit.day - each.day).days <= 6 * NEAR
        ]
        same = [each for each in recent if reference_of(each) == reference_of(debit) != ""]
        refundees = self._refundees(debit, named)
        if not same and any(debited_by(debit, self._refunds_to(code)) for code in refundees):
            return Proposal(Ground.UNSURE)
        theirs = [
            each for each in same or recent if any(code in plain(each.memo) for code in references)
        ]
        ground, fitting = Ground.REVERSAL, theirs or same
        if not fitting and (sent_back := self._sent_back(debit, recent)):
            return sent_back
        if not fitting and len(recent) == 1 and _REVERSAL.search(fold(debit.memo)):
            ground, fitting = Ground.LIKE_REVERSAL, recent
        if len(fitting) != 1:
            return Proposal(Ground.TWO_FIT) if fitting else None
        (credit,) = fitting
        self._take("line", credit.id)
        for number in self.payers_of.get(credit.id, ()):
            self.paid[number] -= credit.amount * bool(self.paid[number])
        return Proposal(
            Ground.TIED_UP if self.account.is_tied_up(credit.id) else ground,
            ExplanationOption(Nature.REVERSAL, line_id=credit.id),
        )

    def _sent_back(self, debit: StatementLine, credits: list[StatementLine]) -> Proposal | None:
        account = plain(debit.party_account or "") or "?"
        theirs = [each for each in credits if plain(each.party_account or "") == account]
        free = [each for each in theirs if not self.account.is_booked(each.id)]
        if len(free) != 1:
            return Proposal(Ground.TWO_FIT) if free else None
        self._take("line", free[0].id)
        return Proposal(Ground.SENT_BACK, ExplanationOption(Nature.SENT_BACK, line_id=free[0].id))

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
        if _references(named):
            return None
        for option, change in self.account.transfers:
            if change == line.amount and self._take("entry", option.entry_id):
                return Proposal(Ground.TRANSFER, option)
        return self._batch(line) if line.amount < 0 else None

    def _batch(self, debit: StatementLine) -> Proposal | None:
        earliest, latest = possible_times(debit)
        made = (each for each in self.account.open_batches if each.made_at <= latest)
        free = [each for each in made if each.id not in self.used["batch"]]
        fitting = [each for each in free if each.standing == -debit.amount]
        # A batch that was stopped may have been paid all the same, unless a later one surely fits.
        if not any(each.made_at <= earliest for each in fitting):
            fitting = [it for it in free if -debit.amount in (it.standing, *it.earlier_sums)]
        if len(fitting) != 1:
            return Proposal(Ground.TWO_FIT) if fitting else None
        (batch,) = fitting
        self._take("batch", batch.id)
        option = ExplanationOption(Nature.REFUND, batch.offering_id, batch_id=batch.id)
        return Proposal(Ground.BATCH if batch.standing else Ground.CANCELLED, option)


def _references(named: Named) -> list[str]:
    return [payer.reference for payer, alike in named.items() if Likeness.REFERENCE in alike]
