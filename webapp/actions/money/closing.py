"""Written refusals, and closing payments."""

import hashlib
from datetime import datetime
from functools import partial
from typing import Any

from webapp.actions import issuing
from webapp.actions.acts import Actor, perform, time_received
from webapp.actions.files import keep_record
from webapp.actions.fingerprints import Changed, Item, Shown, check_fingerprint, items
from webapp.actions.long_work import perform_after_reading
from webapp.actions.mail import tell, tell_all
from webapp.actions.money import ledger
from webapp.actions.money.advances import store_advances
from webapp.actions.money.ledger import Posting
from webapp.actions.permits import Act
from webapp.documents.money.reports import Report, report, reports_on
from webapp.messages import Message, Refused
from webapp.rules.money.movements import Movement
from webapp.rules.stages import Stage
from webapp.store.base import count
from webapp.store.bulk import insert_many
from webapp.store.issued_papers import PaperKind
from webapp.store.journal import JournalEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money.closing import Closing, obstacles_to_closing, work_out_closing
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount, published_outcome, published_result

# A post without a fingerprint gives only the time of its preview. These acts make that stale.
_OUTDATE_A_PREVIEW = (
    *(Act.TAKE_MONEY, Act.REVERSE, Act.CORRECT, Act.LOAD_STATEMENT, Act.UNLOAD, Act.MATCH),
    *(Act.REQUEUE, Act.DECLINE, Act.UNDO_DECLINE, Act.CONFIRM),
)


def record_refusal(
    actor: Actor,
    registration: Registration,
    paper: str,
    *,
    declined: bool,
    received_at: datetime | None = None,
) -> None:
    """Record a winner's written refusal to buy, or take back one recorded by mistake."""
    with perform(Act.DECLINE if declined else Act.UNDO_DECLINE, actor, registration, paper):
        outcome = published_outcome(registration)
        if not outcome or not outcome.shares:
            raise Refused("This investor won no shares.")
        offering = registration.offering
        at = time_received(actor, offering, received_at)
        if offering.opened_at and at < offering.opened_at.replace(second=0):
            raise Refused(
                "The session opened at %(at)s.", field="received_at", at=offering.opened_at
            )
        registration.declined, registration.declined_at = declined, at if declined else None
        if declined:
            tell(registration, Message("Your refusal to buy has been recorded."))
        else:
            tell(registration, Message("The record of your refusal was withdrawn as a mistake."))


def closing_shown(closing: Closing) -> Shown:
    settled, record = closing.settlement, hashlib.sha256(closing.record).hexdigest()
    return items(
        Item(Message("Shares kept"), settled.shares),
        Item(Message("Paid for shares"), settled.amount),
        Item(Message("Forfeited"), settled.forfeit),
        Item(Message("Refunds in all"), settled.refund),
        Item(Message("some investors' figures"), record, is_opaque=True),
    )


def _check_preview_is_recent(offering: Offering, previewed_at: int) -> None:
    later = JournalEntry.offering_id == offering.id, JournalEntry.number > previewed_at
    if count(JournalEntry, *later, JournalEntry.act.in_(_OUTDATE_A_PREVIEW)):
        raise Changed


def close_payments(actor: Actor, offering: Offering, previewed_at: int, shown: str = "") -> None:
    """Close payments: store every final account, post purchases and forfeits, and issue papers.

    `shown` is the fingerprint of the `closing_shown` that the cashier has seen. Without one,
    `previewed_at` is the journal's number when they saw the preview.
    """
    with perform_after_reading(work_out_closing, Act.CLOSE, actor, offering) as closing:
        if found := obstacles_to_closing(offering):
            raise Refused("Not yet. %(why)s", why=found[0])
        check_fingerprint(shown, closing_shown(closing))
        if not shown:
            _check_preview_is_recent(offering, previewed_at)
        now, here = offering.now(), {"offering_id": offering.id}
        rows: list[dict[str, Any]] = [
            here | account._asdict() | {"registration_id": number}
            for number, account in closing.accounts.items()
        ]
        store_advances(offering)
        insert_many(FinalAccount, rows)
        ledger.post_many(offering, _postings(closing, now))
        result = published_result(offering)
        assert result
        result.settlement = closing.settlement
        result.final_record, result.final_record_sha256 = keep_record(
            offering, "record-settled.json", closing.record
        )
        offering.reached, offering.ended_at, offering.failure = Stage.CLOSED, now, closing.failure
        tell_all(offering, Message("Payments have closed, and your final account is ready."))
        for which in reports_on(result):
            if (kind := which.issued_as) and which is not Report.HAND_OVER:
                issuing.issue(offering, kind, partial(report, result, which))
        issuing.issue_long(offering, PaperKind.HAND_OVER)


def _postings(closing: Closing, at: datetime) -> list[Posting]:
    return [
        Posting(movement, amount, at, number)
        for number, account in closing.accounts.items()
        for movement, amount in (
            (Movement.PURCHASE, account.amount),
            (Movement.FORFEIT, account.forfeit),
        )
        if amount
    ]
