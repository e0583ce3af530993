"""A fresh site for a test, on SQLite or on a PostgreSQL database of its own."""

import os
import secrets
import shutil
from contextlib import contextmanager

import pytest
import sqlalchemy as sa

from webapp.core import create_core
from webapp.demo import cast
from webapp.operations import upkeep
from webapp.operations.verification import verify
from webapp.settings import Settings
from webapp.store.base import db

POSTGRES = os.environ.get("TEST_POSTGRES_URL", "postgresql://postgres@127.0.0.1:5432/postgres")


@contextmanager
def postgres_database(template="template0"):
    """The URL of a new database, which is dropped afterwards."""
    psycopg = pytest.importorskip("psycopg")
    try:
        server = psycopg.connect(POSTGRES, autocommit=True, connect_timeout=3)
    except psycopg.OperationalError:
        pytest.skip("no PostgreSQL server answers at TEST_POSTGRES_URL")
    name = f"homphieu_test_{secrets.token_hex(6)}"
    with server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {template} ENCODING 'UTF8'")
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


def staffed(settings):
    """Migrate, and hire the demo's staff: admin, organiser, vetting, desk, agent, clerk1, ..."""
    with inside(create_core(settings)):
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


@pytest.fixture(params=["on_sqlite", "on_postgres"])
def on_either(request):
    return request.getfixturevalue(request.param)


@contextmanager
def verified(settings):
    """Whatever a test has done through the actions, the journal must vouch for it."""
    with inside(create_core(settings)) as app:
        yield app
        db.session.rollback()
        verify()


@pytest.fixture
def store(on_either):
    """Run the test inside a site without pages, once on each database."""
    with verified(on_either) as app:
        yield app


@pytest.fixture
def sqlite_store(on_sqlite):
    with verified(on_sqlite) as app:
        yield app
