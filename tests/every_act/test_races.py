"""Two people at the same moment, each in a thread with a connection of their own."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import pytest
from flask import current_app

from tests.support.sales import (
    DEPOSIT,
    SECOND,
    accept,
    applicant,
    bidder,
    pay,
    registering,
    registration_of,
    three_bids,
)
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import requests, slips
from webapp.actions.money import refunds
from webapp.actions.session import keying, results, rulings
from webapp.demo.cast import playing
from webapp.messages import Refused
from webapp.rules.record import Line, Paper
from webapp.rules.slip_states import SlipState
from webapp.rules.timetable import Step
from webapp.store import transactions
from webapp.store.base import count, db
from webapp.store.money import Refund
from webapp.store.queries.session import counting
from webapp.store.registrations import Request
from webapp.store.results import draft_or_published
from webapp.store.slips import RulingKind, Slip, live_slip
from webapp.store.transactions import transaction

PAPER = Paper((Line(40_000, 1000),))


@pytest.fixture(
    params=[("sqlite_site", True), ("postgres_site", True), ("postgres_site", False)],
    ids=["sqlite", "postgres", "postgres as if from two processes"],
    autouse=True,
)
def _site(request, monkeypatch):
    database, one_process = request.param
    if not one_process:
        monkeypatch.setattr(transactions, "_turn", nullcontext)
    with request.getfixturevalue(database).afresh():
        yield


def in_its_own_session(work, *rows, ready=lambda: None):
    """`work`, for another thread: it gets its own copies of `rows`, and returns any refusal."""
    app_context, keys = current_app.app_context, [(type(row), row.id) for row in rows]

    def run():
        with app_context():
            own = [db.session.get_one(*key) for key in keys]
            ready()
            try:
                work(*own)
            except Refused as refusal:
                return str(refusal)
        return None

    return run


def race(*entrants):
    """Start each `(work, row)` at once, and return the refusals."""
    start = threading.Barrier(len(entrants), timeout=30)
    runs = [in_its_own_session(*entrant, ready=start.wait) for entrant in entrants]
    with ThreadPoolExecutor(len(runs)) as threads:
        refusals = list(threads.map(lambda run: run(), runs))
    db.session.rollback()
    return [refusal for refusal in refusals if refusal]


def key_as(username):
    clerk = playing(username)
    return lambda slip: keying.key_slip(clerk, slip.offering, slip.serial, PAPER)


def test_of_two_accepts_of_one_id_one_is_refused():
    sale = registering()
    twins = [applicant(sale, 1), applicant(sale, 1)]
    (refusal,) = race(*((lambda own: accept(sale, own), twin) for twin in twins))
    assert "already been accepted" in refusal
    assert {twin.code for twin in twins} == {1, None}


def test_two_desks_issue_one_slip():
    sale = registering()
    investor = accept(sale, applicant(sale, 1))
    pay(sale, investor, DEPOSIT)
    issue = (lambda own: slips.issue_slip(sale.desk, own), investor)
    assert race(issue, issue) == ["This investor already holds a slip."]
    assert count(Slip) == 1


def test_of_three_entries_of_one_slip_two_are_kept():
    sale = three_bids("slips-in")
    sale.open()
    slip = live_slip(registration_of(sale, 1))
    refusals = race(*((key_as(clerk), slip) for clerk in ("clerk1", "clerk2", "robot1")))
    assert refusals == ["This slip is already keyed by two clerks."]
    assert (slip.state, len(slip.entries)) == (SlipState.CONFIRMED, 2)


def test_a_cancellation_that_waits_past_the_deadline_for_its_turn_is_refused(stopped_clock):
    sale, waiting = registering(), threading.Event()
    investor = bidder(sale, 1)
    stopped_clock.at += sale.offering.timetable[Step.REGISTRATION_CLOSES] - sale.offering.now()
    cancel = in_its_own_session(
        lambda own: requests.ask_to_cancel(INVESTOR, own, "Đổi ý."), investor, ready=waiting.set
    )
    with ThreadPoolExecutor(1) as threads, transaction():
        answer = threads.submit(cancel)
        assert waiting.wait(30)
        stopped_clock.at += SECOND
    assert "Registration closed" in answer.result()
    assert count(Request) == 0


def test_a_result_counted_while_a_slip_was_keyed_afresh_is_counted_again(monkeypatch):
    sale, count_bids = three_bids("keyed"), counting.count_bids
    slip, clerks = live_slip(registration_of(sale, 3)), [key_as("clerk1"), key_as("clerk2")]

    def key_afresh(own):
        rulings.rule(sale.council, own, RulingKind.REOPEN, "Nhập lại.")
        for key in clerks:
            key(own)

    def count_and_be_overtaken(offering):
        monkeypatch.setattr(results, "count_bids", count_bids)
        counted = count_bids(offering)
        assert race((key_afresh, slip)) == []
        return counted

    monkeypatch.setattr(results, "count_bids", count_and_be_overtaken)
    results.compute(sale.council, sale.offering)
    assert draft_or_published(sale.offering).figures.lowest_bid == 38_000  # and no longer 36,000


def test_two_refund_batches_at_once_refund_nobody_twice():
    sale = three_bids("published")
    batch = (lambda own: refunds.make_batch(sale.cashier, own), sale.offering)
    assert race(batch, batch) == ["There is nothing to refund now."]
    assert count(Refund) == 1
