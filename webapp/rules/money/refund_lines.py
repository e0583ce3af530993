"""Which refund a bank line may be the debit or the return of."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from webapp.rules.money.arrivals import possible_times
from webapp.rules.money.movements import REFUND_MEMO, STOPPED, RefundState
from webapp.rules.money.pairing import StatementLine, plain, reference_of

MOST_DEDUCTED = 1_100_000  # the most đồng that banks may keep of a refund that they send back
_REFUNDED = re.compile(rf"{plain(REFUND_MEMO)[-12:]}(\d{{10}})")


class KnownRefund(NamedTuple):
    """A refund from this account, and whether lines have shown it going out and coming back."""

    id: int
    offering_id: int
    amount: int
    state: RefundState
    made_at: datetime
    is_posted: bool  # the ledger says that it went out, even if it has come back since
    debit_reference: str | None = None  # the bank's; None until a line shows the debit
    is_credited: bool = False

    @property
    def is_debited(self) -> bool:
        return self.debit_reference is not None


def refunded_reference(memo: str) -> str | None:
    """Return the investor's reference, if the memo is the one that the site gave their refund."""
    found = _REFUNDED.search(plain(memo))
    return found[1] if found else None


def may_bring_back(credit: int, refund: int) -> bool:
    return 0 < credit <= refund <= credit + MOST_DEDUCTED


def debited_by(line: StatementLine, refunds: Sequence[KnownRefund]) -> list[KnownRefund]:
    """List those of one investor's refunds, given oldest first, that this debit may have paid.

    A transfer that was refused or cancelled is taken only if no other fits. So is one that came
    back, once the next had been made: it must have left the account before that.
    """
    earliest, latest = possible_times(line)
    replaced_at = {old.id: new.made_at for old, new in pairwise(refunds)}

    def may_have_left(refund: KnownRefund) -> bool:
        is_before_next = refund.id not in replaced_at or earliest < replaced_at[refund.id]
        return refund.state not in STOPPED or (refund.is_posted and is_before_next)

    fitting = [each for each in refunds if each.amount == -line.amount and not each.is_debited]
    made = [each for each in fitting if each.made_at <= latest] or fitting
    return list(filter(may_have_left, made)) or made


def returned_by(line: StatementLine, refunds: Sequence[KnownRefund]) -> list[KnownRefund]:
    """List those of one investor's refunds that this credit may be bringing back.

    The bank's reference decides, and otherwise those that are surest to have left are taken.
    """
    latest, is_marked = possible_times(line)[1], bool(refunded_reference(line.memo))
    alike = [it for it in refunds if may_bring_back(line.amount, it.amount) and not it.is_credited]
    fitting = [each for each in alike if each.made_at <= latest] or (alike if is_marked else [])
    return (
        [each for each in fitting if has_reference_of(line, each)]
        or [each for each in fitting if each.is_debited]
        or [each for each in fitting if each.is_posted or each.state is RefundState.PENDING]
        or (fitting if is_marked else [])
    )


def has_reference_of(line: StatementLine, refund: KnownRefund) -> bool:
    """Say whether the line has the bank's reference of the refund's debit."""
    return plain(refund.debit_reference or "") == reference_of(line) != ""
