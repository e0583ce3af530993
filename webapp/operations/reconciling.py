"""Every account's reconciliation, as `homphieu reconcile` prints it."""

from collections.abc import Iterator
from typing import Any

from webapp.messages import spell
from webapp.store.queries.money.accounts import all_accounts
from webapp.store.queries.money.reconciliation import Reconciliation, reconcile


def reconcile_all() -> list[Reconciliation]:
    return [reconcile(account) for account in all_accounts()]


def as_json(found: list[Reconciliation]) -> dict[str, Any]:
    accounts = [
        {
            "number": each.account.bank_account,
            "bank": each.account.bank_name,
            "rehearsal": each.account.rehearsal,
            **{
                name: getattr(each, name)
                for name in ("lines", "credits", "debits", "unexplained", "difference")
            },
            "reconciled_to": each.sum and each.sum.day.isoformat(),
            "gaps": [[gap.after.isoformat(), gap.before.isoformat()] for gap in each.gaps],
        }
        for each in found
    ]
    return {"accounts": accounts}


def as_text(found: list[Reconciliation]) -> str:
    return "\n\n".join("\n".join(_lines(each)) for each in found) or "There is no account yet."


def _lines(found: Reconciliation) -> Iterator[str]:
    yield found.account.title + " (rehearsal)" * found.account.rehearsal
    yield (
        f"  Lines: {spell(found.lines)}. In: {spell(found.credits)}. Out: {spell(found.debits)}. "
        f"Unexplained: {spell(found.unexplained)}."
    )
    for gap in found.gaps:
        yield f"  A statement is missing between {spell(gap.after)} and {spell(gap.before)}."
    if found.sum is None:
        yield "  No statement with a closing balance is loaded."
        return
    yield f"  From {spell(found.sum.since)} to {spell(found.sum.day)}:"
    for label, amount in found.sum.rows:
        yield f"  {spell(amount):>21}  {label}"
