"""Format 1 sites with bank rows, at each stage.

The backups are of one invented rehearsal, made by release bf5a7df. Its statement has a row matched
by reference, one split after a wrong match, one set aside and one waiting. Investor 14's deposit
was typed, and then matched as another. A second offering loaded the first row again.
"""

import sqlite3
import zipfile
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path

import pytest
import sqlalchemy as sa

from tests.support.bank import grounds
from tests.support.databases import postgres_database
from tests.support.pages import serving, signed_in
from tests.support.sales import DEPOSIT
from tests.support.servers import homphieu
from webapp.operations.restore import restore
from webapp.settings import Settings
from webapp.store.bank import BankAccount
from webapp.store.base import db
from webapp.store.queries.money.older_data import possible_repeats
from webapp.store.queries.money.reconciliation import reconcile

BACKUPS = Path(__file__).parents[1] / "store/format-1-stages"
STAGES = ["registering", "slips-in", "session", "result", "payment", "closed"]
KEPT = [
    "SELECT id, held, deposit_paid, paid FROM registrations ORDER BY id",
    "SELECT id, movement, amount, registration_id FROM ledger ORDER BY id",
    "SELECT id, record_sha256 FROM results ORDER BY id",
    "SELECT number, hash FROM journal WHERE act != 'take_stock' ORDER BY number",
]


@pytest.fixture
def empty(database, tmp_path):
    with postgres_database() if database == "postgres" else nullcontext("") as url:
        yield Settings(tmp_path / "site", postgres_url=url)


@contextmanager
def opened(stage, settings):
    restore(BACKUPS / f"{stage}.zip", settings, replace=False)
    with serving(settings) as site:  # which verifies at the end
        yield site


@pytest.mark.parametrize("stage", STAGES)
def test_balances_records_and_the_journal_are_unchanged(stage, empty, tmp_path):
    with zipfile.ZipFile(BACKUPS / f"{stage}.zip") as archive:
        file = archive.extract("homphieu.sqlite3", tmp_path)
    with closing(sqlite3.connect(file)) as old:
        before = [old.execute(query).fetchall() for query in KEPT]
    with opened(stage, empty):
        assert [list(map(tuple, db.session.execute(sa.text(each)))) for each in KEPT] == before
        account = db.session.get_one(BankAccount, 1)
        found, paid = reconcile(account), 36_500_000 * (stage in ("payment", "closed"))
        assert found.credits == 4 * DEPOSIT + 782_000 + paid
        assert found.unexplained == 777_000 * (stage == "registering")
        assert [pair[0].registration.code for pair in possible_repeats(account)] == [4]


def test_the_cashier_goes_on_with_the_old_rows(empty):
    with opened("registering", empty) as site:
        cashier = signed_in(site, "cashier")
        assert "may be one transfer counted twice" in cashier.get("/staff/accounts/1").text
        cashier.get("/staff/statement-rows/5/set-aside").submit(reason="Không rõ.")
        assert grounds() == []
        undone = cashier.get("/staff/bank-lines/1").click("Undo").submit(reason="Nhầm.")
        assert "To explain" in undone.text
        assert db.session.scalar(sa.text("SELECT held FROM registrations WHERE id = 1")) == 0


def test_reconcile_reads_an_old_folder_and_leaves_it_as_it_is(tmp_path):
    with zipfile.ZipFile(BACKUPS / "registering.zip") as archive:
        archive.extractall(tmp_path)
    done = homphieu("reconcile", "--data", tmp_path)
    assert (done.returncode, "Unexplained: 777.000" in done.stdout) == (1, True)
    with closing(sqlite3.connect(tmp_path / "homphieu.sqlite3")) as old:
        assert old.execute("SELECT * FROM alembic_version").fetchall() == [("0001",)]
