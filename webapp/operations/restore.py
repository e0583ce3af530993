"""Restoring a backup. Whatever it overwrites is first saved among the data folder's backups."""

import shutil
import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path
from tempfile import mkdtemp

import sqlalchemy as sa

from webapp import data_folder
from webapp.operations import backup, copies
from webapp.operations.verification import Differs
from webapp.settings import BadSetup, Settings, key_in
from webapp.store import engine, schema

# Tools such as psql name themselves. A server of the first release does not.
_SERVERS = sa.text(
    "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND usesysid IS NOT NULL "
    f"AND pid <> pg_backend_pid() AND application_name IN ('', '{engine.APPLICATION}') ORDER BY pid"
)


def restore(
    source: Path, settings: Settings, *, replace: bool, despite_difference: bool = False
) -> Path | None:
    """Restore the backup `source`, and return where the site that it replaced was saved, if any.

    With `despite_difference`, one that does not verify is restored too, and the difference noted.
    """
    data_folder.check_database(settings)
    if not replace and _holds_data(settings):
        raise BadSetup(
            f"there is already a site here, in {settings.database_name}; "
            "add --replace to overwrite it"
        )
    with data_folder.using(settings, alone=True), backup.unpacked(source, settings.data) as copy:
        difference = ""
        try:
            copies.check(copy)
        except Differs as found:
            if not despite_difference:
                raise
            difference = str(found)
        aside = (_into_postgresql if settings.postgres_url else _into_sqlite)(copy, settings)
        data_folder.note_database(settings)
        data_folder.note_difference(settings, difference)
        if aside is None and key_in(settings.key_file) not in ("", copy.secret_key()):
            shutil.copy(settings.key_file, aside := _new_aside(settings))
        data_folder.put_in_place(copy.key_file, settings.key_file)
    return aside


def _holds_data(settings: Settings) -> bool:
    if not settings.postgres_url:
        return bool(data_folder.sqlite_files(settings))
    with engine.connect(settings.database_url) as connection:
        return schema.revision_of(connection) is not None


def _into_sqlite(copy: Settings, settings: Settings) -> Path | None:
    """Put the copy's SQLite file in place, and return the folder that holds any old files.

    The old files are moved as they are: they may be damaged, which is often why one restores.
    """
    aside = None
    if settings.sqlite_file.exists():
        _refuse_if_open(settings.sqlite_file)
    if old := data_folder.sqlite_files(settings):
        data_folder.note_database(settings)  # or an interrupted restore would look like PostgreSQL
        aside = _new_aside(settings)
        if settings.key_file.exists():
            shutil.copy(settings.key_file, aside)
        for file in old:
            shutil.move(file, aside)
    data_folder.put_in_place(copy.sqlite_file, settings.sqlite_file)
    return aside


def _refuse_if_open(file: Path) -> None:
    with closing(sqlite3.connect(file, timeout=1)) as probe:
        try:
            probe.executescript("PRAGMA locking_mode=EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise BadSetup("the site is running on this data; stop it first") from None


def _new_aside(settings: Settings) -> Path:
    settings.backups.mkdir(mode=0o700, exist_ok=True)
    return Path(mkdtemp(prefix="replaced-", dir=settings.backups))


def _into_postgresql(copy: Settings, settings: Settings) -> Path | None:
    """Load the copy into PostgreSQL, and return the backup made of any site that was there.

    It is one transaction under the writer's lock, so no act falls between backup and overwrite.
    """
    aside = None
    with engine.connect(settings.database_url) as site, engine.connect(copy.database_url) as saved:
        _refuse_if_served(site, settings)
        engine.become_writer(site, engine.PATIENCE, may_idle=True)
        if revision := schema.revision_of(site):
            aside = _copy_aside(site, settings)
            schema.drop(site, revision)
        copies.copy_tables(saved, site)
        _refuse_if_served(site, settings)
    return aside


def _copy_aside(site: sa.Connection, settings: Settings) -> Path:
    aside = backup.place_for(settings, "before-restore")
    with copies.scratch(settings.backups) as old, suppress(Differs):
        copies.take_from(site, old)
        old.key_file.write_text(key_in(settings.key_file), "utf-8")
        backup.pack(old, aside)
    return aside


def _refuse_if_served(site: sa.Connection, settings: Settings) -> None:
    """Raise BadSetup if a server is connected to the database.

    Wait up to a second first, since a stopped server's connections take a moment to go.
    """
    for _ in range(10):
        site.exec_driver_sql("SELECT pg_stat_clear_snapshot()")
        if not (processes := site.scalars(_SERVERS).all()):
            return
        time.sleep(0.1)
    raise BadSetup(
        f"the site is running on {settings.database_name} "
        f"(its processes {', '.join(map(str, processes))}); stop it first, on every machine"
    )
