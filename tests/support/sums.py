"""The sums that pages keep, beside the same sums added up from nothing."""

import pytest
import sqlalchemy as sa

from webapp.actions.permits import Act, why_not_now
from webapp.store.base import every, mapping
from webapp.store.money import LedgerEntry
from webapp.store.queries import claims, funnel, opening, queues, refunds, sums, tallies
from webapp.store.queries.accounts import all_accounts
from webapp.store.queries.balances import books_of
from webapp.store.queries.closing import preview_closing, work_out_closing
from webapp.store.queries.reconciliation import Awaited, reconcile, reconcile_quickly
from webapp.store.queries.sums import counted
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome
from webapp.store.transactions import transaction


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(sums, "BLOCK", 2)
    monkeypatch.setattr(sums, "_AT_ONCE", 2)
    sums._shelf.cache_clear()
    yield
    sums._shelf.cache_clear()


def _sums(offering):
    books = books_of(offering)
    return [
        [position[1:] for position in (books.own, *books.agents)],
        queues.totals_by_queue(offering, None),
        funnel.funnels(offering),
        tallies.registration_totals(offering),
        tallies.attendance(offering),
        tallies.slip_tally(offering),
        tallies.entries_by_clerk(offering),
        opening.envelopes_not_in_the_room(offering),
        refunds.payable_by_desk(offering),
        counted(offering, refunds.held_up(offering)),
        counted(offering, refunds.held_for_a_claim(offering)),
        counted(offering, claims.eligible_on_a_claim()),
    ]


def assert_sums_are_true(offering):
    kept = _sums(offering)
    with transaction():
        assert kept == _sums(offering)
    for account in all_accounts():
        assert_account_is_true(account)
    if not why_not_now(Act.CLOSE, offering):
        assert_preview_is_true(offering)


def figures(found):
    return found[:-1], found.sum and (found.sum[:2], [(str(a), b) for a, b in found.sum.rows])


def assert_account_is_true(account):
    assert figures(reconcile_quickly(account)) == figures(reconcile(account))
    awaited = sa.select(LedgerEntry).where(claims.expected_on(account))
    plain = every(awaited.order_by(sa.case((claims.overdue_on(account), 0), else_=1), "id"))
    for wanted in (slice(0, 1000), slice(1, 3)):
        assert Awaited(account)[wanted] == plain[wanted]


def assert_preview_is_true(offering):
    """Against the recount that closing makes."""
    preview, closing = preview_closing(offering), work_out_closing(offering)
    assert preview[:6] == (*closing.settlement[:5], closing.failure)
    outcomes = sa.select(StoredOutcome.registration_id, StoredOutcome.shares).join(Registration)
    won = mapping(
        outcomes.where(Registration.offering_id == offering.id).order_by(Registration.code)
    )
    plain = [(n, closing.accounts[n]) for n in won if closing.accounts[n].shares < won[n]]
    for wanted in (slice(0, 1000), slice(1, 3)):
        listed = preview.shortfalls[wanted]
        assert [(each.registration_id, each.account) for each in listed] == plain[wanted]
