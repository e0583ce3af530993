"""Whatever is done between reading and committing, long work is refused or right."""

import re
import sqlite3
from contextlib import closing, suppress
from datetime import timedelta

import pytest
import sqlalchemy as sa

from tests.support.reviews import rekey, review
from tests.support.sales import registration_of
from tests.support.world import build_world, urls
from webapp.actions import long_work
from webapp.actions.acts import OPERATOR
from webapp.actions.fingerprints import fingerprint
from webapp.actions.money.closing import close_payments, closing_shown
from webapp.actions.permits import Act
from webapp.actions.session import results, versions
from webapp.actions.site.passwords import hash_password
from webapp.actions.site.staff import add_staff
from webapp.demo import cast
from webapp.messages import Refused
from webapp.operations.verification import verify
from webapp.rules.roles import STAFF_ROLES
from webapp.rules.timetable import Step
from webapp.store import journal
from webapp.store.base import db, every
from webapp.store.journal import JournalEntry
from webapp.store.queries.money.closing import work_out_closing
from webapp.store.queries.session.counting import count_bids
from webapp.store.queries.session.revision import work_out_revision
from webapp.store.results import draft_or_published
from webapp.store.reviews import Ending
from webapp.vietnamese.dates import write_moment

# Routes that would only start a job, or take away the access that the test needs.
_LEFT_OUT = re.compile(r"demo|import|uploads|sign-|members|/me\b|backups|print|/letters$|password")
_MONEY = {Act.TAKE_MONEY, Act.RETURN_REFUND, Act.UNLOAD, Act.REQUEUE, Act.APPROVE}


def computing():
    sale = build_world("keyed").sale

    def work():
        results.compute(sale.council, sale.offering)
        assert draft_or_published(sale.offering).record_sha256 == count_bids(sale.offering).sha256

    return sale, work, _MONEY | {Act.RULE, Act.DISQUALIFY, Act.PAUSE}


def publishing():
    sale = build_world("keyed").sale
    results.compute(sale.council, sale.offering)
    seen = draft_or_published(sale.offering).record_sha256

    def work():
        long_work.sized_call(sale.offering, str)  # the council reads, and then it publishes
        results.publish(sale.council, sale.offering, seen)

    return sale, work, _MONEY | {Act.RULE, Act.DISQUALIFY, Act.OBJECT}


def confirming():
    sale = build_world().sale
    review(sale)
    rekey(sale, registration_of(sale, 2), 60_000)
    pay_by = sale.offering.timetable[Step.PAYMENT_CLOSES] + timedelta(days=3)
    seen = work_out_revision(sale.offering).counted.sha256
    versions.propose_version(sale.council, sale.offering, seen, "Nhập sai giá.", pay_by)

    def work():
        versions.confirm(cast.playing("council2"), sale.offering, Ending.SUPERSEDED)

    return sale, work, _MONEY | {Act.RULE, Act.DISQUALIFY, Act.PROPOSE}


def closing_payments():
    sale = build_world().sale
    sale.reach(Step.PAYMENT_CLOSES)
    seen = fingerprint(closing_shown(work_out_closing(sale.offering)))

    def work():
        close_payments(sale.cashier, sale.offering, 0, seen)

    return sale, work, _MONEY | {Act.DECLINE, Act.OPEN_REVIEW, Act.PAY_BATCH, Act.CLOSE}


def send_with_likely_values(everybody, url, later):
    """Press the button at `url`, or fill in what its form requires."""
    page = everybody.get(url)
    if page.status == 405 or not page.soup.select("#form"):
        return everybody.post(url, {"csrf_token": everybody.token()})
    values, typed = page.values(), {}
    for field in page.soup.select("#form [name]:not([type=hidden], [type=file], button)"):
        name = field["name"]
        if field.get("type") in ("checkbox", "radio"):
            typed.setdefault(name, values.getlist(name) or [field["value"]])
        elif not values.get(name) and field.get("aria-required"):
            is_a_time = "hh:mm" in field.get("placeholder", "")
            typed[name] = write_moment(later) if is_a_time else "1000"
    return page.submit(**typed)


@pytest.mark.parametrize("prepare", [computing, publishing, confirming, closing_payments])
def test_each_act_that_the_pages_allow_comes_between(site, staff, monkeypatch, prepare):
    sale, work, expected = prepare()
    add_staff(OPERATOR, "all", "Người Ví Dụ", STAFF_ROLES, None, hash_password(cast.password()))
    everybody, start, met = staff("all"), journal.head().number, set()
    later, read = sale.offering.now() + timedelta(days=90), long_work.sized_call
    world = type("World", (), {"key": sale.offering.screen_key})
    posts = [url for _, method, url in urls(site, world) if method == "POST"]

    def acts_since_the_start():
        return set(every(sa.select(JournalEntry.act).where(JournalEntry.number > start)))

    def interrupted_by(url):
        def read_and_be_interrupted(*arguments):
            monkeypatch.setattr(long_work, "sized_call", read)
            found = read(*arguments)
            send_with_likely_values(everybody, url, later)
            if not acts_since_the_start():
                raise LookupError(url)  # it is not permitted now
            met.update(acts_since_the_start())
            return found

        return read_and_be_interrupted

    with (
        closing(sqlite3.connect(db.engine.url.database)) as live,
        closing(sqlite3.connect(":memory:")) as saved,
    ):
        live.backup(saved)
        for url in posts:
            if not url.startswith("/staff/") or _LEFT_OUT.search(url):
                continue
            monkeypatch.setattr(long_work, "sized_call", interrupted_by(url))
            try:
                with suppress(Refused):
                    work()
            except LookupError as unpermitted:
                assert unpermitted.args == (url,)
                continue
            db.session.rollback()
            verify()
            db.session.rollback()
            saved.backup(live)
    assert met >= expected
