"""Copies of a site in scratch folders: making, checking and clearing them."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import mkdtemp

import sqlalchemy as sa

from webapp import data_folder
from webapp.actions.money.older_data import upgrade_format_1
from webapp.headless import create_headless_app
from webapp.operations.verification import verify
from webapp.settings import BadSetup, Settings
from webapp.store import engine, schema
from webapp.store.base import db

_SCRATCH = ".backup-"


@contextmanager
def scratch(folder: Path) -> Iterator[Settings]:
    sweep(folder)
    made = Path(mkdtemp(prefix=_SCRATCH, dir=folder))
    with data_folder.locked(made, alone=True):
        try:
            yield Settings(made)
        finally:
            shutil.rmtree(made, ignore_errors=True)


def sweep(folder: Path) -> None:
    """Delete the scratch folders that killed processes have left.

    An empty folder is spared, since its process may be about to lock it.
    """
    for left in folder.glob(f"{_SCRATCH}*"):
        with suppress(OSError):
            if any(left.iterdir()):
                with data_folder.locked(left, alone=True) as abandoned:
                    if abandoned:
                        shutil.rmtree(left)


@contextmanager
def inside(settings: Settings, *, read_only: bool = False) -> Iterator[None]:
    with create_headless_app(settings, read_only=read_only).app_context():
        try:
            yield
        finally:
            db.session.remove()
            db.engine.dispose()


def take(settings: Settings, copy: Settings) -> None:
    """Copy the database into `copy` as it is at one moment, although the site may be running."""
    if settings.postgres_url:
        with engine.connect(settings.database_url, isolation_level="REPEATABLE READ") as source:
            take_from(source, copy)
        return
    with (
        closing(sqlite3.connect(settings.sqlite_file)) as live,
        closing(sqlite3.connect(copy.sqlite_file)) as still,
    ):
        live.backup(still)


def take_from(source: sa.Connection, copy: Settings) -> None:
    with engine.connect(copy.database_url) as destination:
        copy_tables(source, destination)


def copy_tables(source: sa.Connection, destination: sa.Connection) -> None:
    revision = schema.revision_of(source) or "head"
    schema.upgrade(destination, revision)
    targets = schema.reflect(destination, revision).tables
    for table in schema.reflect(source, revision).sorted_tables:
        in_order = table.select().order_by(*table.primary_key)
        rows = source.execute(in_order, execution_options={"stream_results": True})
        has_files = any(isinstance(column.type, sa.LargeBinary) for column in table.columns)
        for batch in rows.mappings().partitions(1 if has_files else 1000):
            destination.execute(targets[table.name].insert(), [dict(row) for row in batch])
        engine.catch_up_sequence(destination, targets[table.name])


@contextmanager
def up_to_date(copy: Settings, *, with_upgrade: bool = False) -> Iterator[None]:
    """Check a copy's integrity, migrate it if it is older, and run the block inside it.

    `with_upgrade` also runs the upgrade of format 1 data that a server does on starting.
    """
    damaged = BadSetup("the database in the backup is damaged")
    try:
        with engine.connect(copy.database_url) as connection:
            whole = connection.exec_driver_sql("PRAGMA integrity_check").scalar() == "ok"
            if not whole or schema.revision_of(connection) is None:
                raise damaged
    except sa.exc.DatabaseError:
        raise damaged from None
    with inside(copy):
        schema.bring_up_to_date()
        if with_upgrade:
            upgrade_format_1()
        yield


def check(copy: Settings) -> None:
    with up_to_date(copy):
        verify()
