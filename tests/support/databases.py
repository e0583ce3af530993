"""A fresh site for a test, on SQLite or on a PostgreSQL database of its own."""

import os
import secrets
import shutil
import threading
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
import sqlalchemy as sa

from webapp.app import create_app
from webapp.demo import cast
from webapp.headless import create_headless_app
from webapp.operations import upkeep
from webapp.operations.verification import verify
from webapp.settings import Settings
from webapp.store import clock, engine
from webapp.store.base import Base, db
from webapp.store.engine import catch_up_sequence
from webapp.store.queries import size
from webapp.subprocesses import READY_WORKERS
from webapp.web import jobs

POSTGRES = os.environ.get("TEST_POSTGRES_URL", "postgresql://postgres@127.0.0.1:5432/postgres")


@contextmanager
def postgres_database(template="template0", encoding="UTF8"):
    """The URL of a new database, which is dropped afterwards."""
    psycopg = pytest.importorskip("psycopg")
    try:
        server = psycopg.connect(POSTGRES, autocommit=True, connect_timeout=3)
    except psycopg.OperationalError:
        pytest.skip("no PostgreSQL server answers at TEST_POSTGRES_URL")
    name = f"homphieu_test_{secrets.token_hex(6)}"
    locale = "" if encoding == "UTF8" else " LOCALE 'C'"
    with server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {template} ENCODING '{encoding}'{locale}")
        try:
            yield sa.make_url(POSTGRES).set(database=name).render_as_string(hide_password=False)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def inside(app):
    """An application context that leaves no connection open."""
    with app.app_context():
        try:
            yield app
        finally:
            db.session.remove()
            db.engine.dispose()


@contextmanager
def outside_writer(settings):
    """Another program has begun to write, and does not finish."""
    with engine.connect(settings.database_url) as connection:
        engine.become_writer(connection, 30)
        yield


def staffed(settings):
    """Migrate, and hire the demo's staff: admin, organiser, vetting, desk, agent, clerk1, ..."""
    with inside(create_headless_app(settings)):
        upkeep.migrate()
        cast.hire()
    return settings


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    return staffed(Settings(tmp_path_factory.mktemp("sqlite")))


@pytest.fixture(scope="session")
def postgres_template(tmp_path_factory):
    with postgres_database() as url:
        yield staffed(Settings(tmp_path_factory.mktemp("postgres"), postgres_url=url))


@pytest.fixture
def on_sqlite(sqlite_template, tmp_path):
    """The settings of a staffed site with no offering."""
    return Settings(shutil.copytree(sqlite_template.data, tmp_path / "data"))


@pytest.fixture
def on_postgres(postgres_template, tmp_path):
    with postgres_database(sa.make_url(postgres_template.postgres_url).database) as url:
        yield Settings(shutil.copytree(postgres_template.data, tmp_path / "pg"), postgres_url=url)


@pytest.fixture(params=["sqlite", "postgres"])
def database(request):
    return request.param


@pytest.fixture
def on_either(request, database):
    return request.getfixturevalue(f"on_{database}")


@contextmanager
def verified(settings):
    """Whatever a test has done through the actions, the journal must vouch for it."""
    with inside(create_headless_app(settings)) as app:
        yield app
        db.session.rollback()
        verify()


def wait_for_jobs():
    """A background job that a test has left running must not write into the next test's site."""
    for thread in threading.enumerate():
        if isinstance(thread, jobs._Runner):
            thread.join()


class ReusedSite:
    """One application for many tests: a new one would compile every query and template again.

    It also keeps its subprocess between calls, as a serving process does.
    """

    def __init__(self, settings):
        self.settings = staffed(settings)
        self.app = create_app(settings)
        self.app.testing = True
        self.workers = self.app.extensions[READY_WORKERS] = []
        with inside(self.app):
            self.rows = {
                table: [row._asdict() for row in db.session.execute(table.select())]
                for table in Base.metadata.sorted_tables
            }

    @contextmanager
    def afresh(self):
        with self.app.app_context():
            with db.engine.begin() as connection:
                self._reset(connection)
            shutil.rmtree(self.settings.backups, ignore_errors=True)
            (self.settings.data / "last-backup").unlink(missing_ok=True)
            try:
                yield self.app
            finally:
                db.session.rollback()
                wait_for_jobs()
            verify()

    def close(self):
        for worker in self.workers:
            worker.communicate()
        with self.app.app_context():
            db.engine.dispose()

    def _reset(self, connection):
        for table in reversed(self.rows):
            connection.execute(table.delete())
        if connection.dialect.name == "postgresql":
            connection.exec_driver_sql("SELECT setval(seqrelid, 1, false) FROM pg_sequence")
        for table, rows in self.rows.items():
            if rows:
                connection.execute(table.insert(), rows)
                catch_up_sequence(connection, table)


@pytest.fixture(scope="session")
def sqlite_site(tmp_path_factory):
    site = ReusedSite(Settings(tmp_path_factory.mktemp("sqlite")))
    yield site
    site.close()


@pytest.fixture(scope="session")
def postgres_site(tmp_path_factory):
    with postgres_database() as url:
        site = ReusedSite(Settings(tmp_path_factory.mktemp("postgres"), postgres_url=url))
        yield site
        site.close()


def site_for(request, database, new=verified):
    """A test that also asks for the settings, to serve them, gets a `new` site on those."""
    if {"on_either", f"on_{database}"} & set(request.fixturenames):
        return new(request.getfixturevalue(f"on_{database}"))
    return request.getfixturevalue(f"{database}_site").afresh()


@pytest.fixture
def store(request, database):
    """Run the test inside a staffed site, once on each database, then verify."""
    with site_for(request, database) as app:
        yield app


@pytest.fixture
def sqlite_store(request):
    with site_for(request, "sqlite") as app:
        yield app


@pytest.fixture
def stopped_clock(monkeypatch):
    """The site's clock stands at `.at`, which the test may set."""
    stopped = SimpleNamespace(at=clock.now())
    monkeypatch.setattr(clock, "now", lambda: stopped.at)
    return stopped


@pytest.fixture(params=["small", "large"])
def either_size(request, monkeypatch):
    """Run the test as it is, and again with its sale taken for one that needs background work."""
    if request.param == "large":
        count_as_large(monkeypatch)


def count_as_large(monkeypatch):
    monkeypatch.setattr(size, "LARGE", 0)
    monkeypatch.setattr(size, "_MANY_LINES", 0)
