"""No way of running `restore` loses an acknowledged entry, or reports a success that is not one."""

import shutil
import sqlite3
import threading
from contextlib import closing, contextmanager

import psycopg
import pytest
import sqlalchemy as sa

from tests.support.databases import postgres_database, verified
from tests.support.sales import close, three_bids
from tests.support.servers import Remote, eventually, homphieu, refusal
from webapp.actions.acts import OPERATOR
from webapp.actions.site.settings import edit_site
from webapp.demo import cast
from webapp.operations import copies
from webapp.operations.backup import back_up
from webapp.operations.restore import restore
from webapp.settings import BadSetup, Settings
from webapp.store import engine
from webapp.store.base import count, db
from webapp.store.journal import JournalEntry
from webapp.store.site import the_site


@pytest.fixture
def backup(on_either, tmp_path):
    with verified(on_either):
        back_up(tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


@contextmanager
def writing(server, password):
    """Acts without a pause. Gives the status of each."""
    admin, statuses, done = Remote(server, "admin", password), [], threading.Event()

    def write():
        while not done.wait(0.05):
            saved = admin.post("/staff/settings", organiser="A", place="B", retention_days=9)
            statuses.append(saved.status_code)

    writer = threading.Thread(target=write)
    writer.start()
    try:
        eventually(lambda: statuses)
        yield statuses
    finally:
        done.set()
        writer.join()


def test_a_site_under_writes_is_never_restored_over(on_either, backup, start_server, tmp_path):
    url, here = on_either.postgres_url, on_either.data
    ways = [(here, url), (here, "")]
    if url:  # as from another machine of the same site, and from a new folder
        ways += [(shutil.copytree(here, tmp_path / "second"), url), (tmp_path / "new", url)]
    with verified(on_either):
        password = cast.password()
    server = start_server("serve", on_either)
    with writing(server, password) as statuses:
        for folder, told in dict.fromkeys(ways):
            for flags in ([], ["--replace"]):
                refusal(homphieu("restore", backup, "--data", folder, *flags, DATABASE_URL=told))
    server.kill()
    assert set(statuses) == {200}
    with verified(on_either):
        assert count(JournalEntry, JournalEntry.act == "edit_site") == len(statuses)
    done = homphieu("restore", backup, "--data", here, "--replace", DATABASE_URL=url)
    assert (done.returncode, "What was there is kept in" in done.stderr) == (0, True)


def test_a_server_whose_file_was_deleted_still_counts_as_running(on_sqlite, start_server, tmp_path):
    homphieu("backup", tmp_path / "backup.zip", "--data", on_sqlite.data)
    start_server("serve", on_sqlite)
    for file in on_sqlite.data.glob("*.sqlite3*"):
        file.unlink()
    done = homphieu("restore", tmp_path / "backup.zip", "--data", on_sqlite.data, "--replace")
    assert "stop it first" in refusal(done)


@pytest.mark.parametrize("database", ["postgres"])
def test_a_server_that_connects_meanwhile_undoes_the_restore(on_either, backup, monkeypatch):
    with verified(on_either):
        edit_site(OPERATOR, place="Huế")
    copy_tables, servers = copies.copy_tables, []

    def copy_as_a_server_starts(source, destination):
        servers.append(psycopg.connect(on_either.postgres_url, application_name=engine.APPLICATION))
        copy_tables(source, destination)

    monkeypatch.setattr(copies, "copy_tables", copy_as_a_server_starts)
    with pytest.raises(BadSetup, match="stop it first"):
        restore(backup, on_either, replace=True)
    for each in servers:
        each.close()
    with verified(on_either):
        assert the_site().place == "Huế"


def test_somebody_elses_table_is_left_alone(on_either, tmp_path):
    def run(url, *statements):
        with engine.connect(url) as connection:
            for each in statements:
                connection.exec_driver_sql(each)

    create = "CREATE TABLE notes (text TEXT)", "INSERT INTO notes VALUES ('mine')"
    run(on_either.database_url, *create)
    with verified(on_either):
        back_up(tmp_path / "backup.zip")
    with postgres_database() as url:
        target = Settings(tmp_path / "elsewhere", postgres_url=url)
        run(target.database_url, *create)
        for replace in (False, True):
            restore(tmp_path / "backup.zip", target, replace=replace)
        with verified(target):
            assert db.session.scalars(sa.text("SELECT text FROM notes")).all() == ["mine"]


@pytest.mark.parametrize("database", ["sqlite"])
def test_sql_ascii_holds_a_whole_sale_and_latin1_is_refused(backup, tmp_path):
    with postgres_database(encoding="SQL_ASCII") as url:
        target = Settings(tmp_path / "ascii", postgres_url=url)
        restore(backup, target, replace=False)
        with verified(target):
            close(three_bids("published"))
            assert the_site().place == "Hà Nội"
            back_up(tmp_path / "again.zip")
    with postgres_database(encoding="LATIN1") as url:
        for command in (("restore", backup), ("serve", "--port", 0)):
            done = homphieu(*command, "--data", tmp_path / "latin", DATABASE_URL=url)
            assert "encoding is LATIN1" in refusal(done)


def test_a_backup_that_does_not_verify_is_restored_only_by_a_flag(on_sqlite, tmp_path):
    with closing(sqlite3.connect(on_sqlite.sqlite_file, isolation_level=None)) as intruder:
        intruder.execute("UPDATE site SET place = 'Huế'")
    file, there = tmp_path / "odd.zip", ("--data", tmp_path / "there")
    assert homphieu("backup", file, "--data", on_sqlite.data).returncode == 1
    refused = homphieu("restore", file, *there)
    assert refused.returncode == 1 and "--despite-difference" in refused.stderr
    done = homphieu("restore", file, *there, "--despite-difference")
    assert done.returncode == 0 and "Table site, row 1" in done.stdout
    assert "did not verify: Table site, row 1" in homphieu("fitness", *there).stdout
