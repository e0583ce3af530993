"""How the two databases are set up to behave alike: one writer at a time, durable commits."""

import sqlite3
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from weakref import WeakSet

import sqlalchemy as sa
from flask import Flask

from webapp.messages import Message
from webapp.progress import give_way, is_cooperative
from webapp.settings import BadSetup
from webapp.store.base import db

APPLICATION = "homphieu"  # as PostgreSQL lists the site's connections
WRITER_LOCK = 0x486F6D50  # any number, the same in every process
PATIENCE = 5.0  # seconds that a writer waits for one in another process
_READERS_WAIT = "busy_timeout=10000"
_PRAGMAS = (
    _READERS_WAIT,
    "journal_mode=WAL",
    "synchronous=FULL",
    "foreign_keys=ON",
    "cache_size=-8000",  # KB
    "secure_delete=ON",  # erased personal data must not linger in free pages
)
_STEPS_A_TURN = 50_000  # of SQLite's virtual machine: two or three milliseconds
_TO_POSTGRESQL = {"connect_timeout": 5, "client_encoding": "utf8", "application_name": APPLICATION}


class Busy(Exception):
    """Another writer did not let go in time."""

    message = Message(
        "The database is busy with other work, so nothing was saved. Try again in a moment; if "
        "this goes on, tell the administrator."
    )


class _SqliteConnection(sqlite3.Connection):
    """Closes its cursors on a rollback, since a half-read one would keep it reading old data."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._cursors = WeakSet[sqlite3.Cursor]()

    def cursor(self, *args: Any) -> Any:
        self._cursors.add(made := super().cursor(*args))
        return made

    def rollback(self) -> None:
        while self._cursors:
            self._cursors.pop().close()
        super().rollback()


def init_app(app: Flask, url: str, *, read_only: bool) -> None:
    # An overflow connection would be opened and closed for each request of a rush.
    options = _options(url) | {"pool_size": 30, "max_overflow": 0, "pool_use_lifo": True}
    if url.startswith("sqlite"):
        options["connect_args"] = {"factory": _SqliteConnection}
    else:
        options["pool_pre_ping"] = True
        if read_only:
            options |= {
                "isolation_level": "REPEATABLE READ",
                "execution_options": {"postgresql_readonly": True},
            }
    app.config.update(SQLALCHEMY_DATABASE_URI=url, SQLALCHEMY_ENGINE_OPTIONS=options)
    db.init_app(app)
    with app.app_context():
        if db.engine.name == "sqlite":
            _set_up_sqlite(db.engine, _PRAGMAS + (("query_only=ON",) if read_only else ()))
        else:
            sa.event.listen(db.engine, "connect", _check_encoding)
            sa.event.listen(db.engine, "connect", _tune)
        sa.event.listen(db.engine, "begin", _begin)


@contextmanager
def connect(url: str, **options: Any) -> Iterator[sa.Connection]:
    """Open one transaction on any database, outside the application."""
    engine = sa.create_engine(url, poolclass=sa.NullPool, **_options(url) | options)
    if engine.name == "postgresql":
        sa.event.listen(engine, "connect", _check_encoding)
    with engine.begin() as connection:
        yield connection


def _options(url: str) -> dict[str, Any]:
    # Without parameters in error texts, no price or ID reaches a log.
    options: dict[str, Any] = {"hide_parameters": True}
    if not url.startswith("sqlite"):
        # Whatever the server's default, a writer must see what was committed while it waited.
        options |= {"connect_args": _TO_POSTGRESQL, "isolation_level": "READ COMMITTED"}
    return options


def _set_up_sqlite(engine: sa.Engine, pragmas: tuple[str, ...]) -> None:
    @sa.event.listens_for(engine, "connect")
    def connect(connection: Any, record: object) -> None:
        connection.isolation_level = None  # transactions are begun below, not by the driver
        for pragma in pragmas:
            connection.execute(f"PRAGMA {pragma}")
        if is_cooperative():  # as with PostgreSQL, others are served while a long statement runs
            connection.set_progress_handler(give_way, _STEPS_A_TURN)


def _check_encoding(connection: Any, record: object) -> None:
    """Refuse a database that cannot hold UTF-8. SQL_ASCII can, since it keeps any bytes."""
    encoding = connection.info.parameter_status("server_encoding")
    if encoding not in ("UTF8", "SQL_ASCII"):
        connection.close()
        raise BadSetup(f"the database's encoding is {encoding}; create it with ENCODING 'UTF8'")


def _tune(connection: Any, record: object) -> None:
    """Change some defaults for this connection.

    PostgreSQL would otherwise compile short queries, and avoid indexes as if on a spinning disk.
    Its usual compression would hold the writer's lock for most of a second over large minutes.
    """
    connection.prepare_threshold = None  # a plan kept from a small sale would not suit a large one
    connection.execute(
        "SET jit = off; SET random_page_cost = 1.1; "
        "SELECT set_config(name, 'lz4', false) FROM pg_settings "
        "WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)"
    )
    connection.commit()


def _begin(connection: sa.Connection) -> None:
    patience = connection.get_execution_options().get("writer_waits")
    if patience is not None:
        become_writer(connection, patience)
    elif connection.dialect.name == "sqlite":
        connection.connection.cursor().execute("BEGIN")  # it cannot fail, so go the short way


def become_writer(connection: sa.Connection, seconds: float, *, may_idle: bool = False) -> None:
    """Take the writer's lock until the transaction ends, or raise Busy after `seconds`.

    Other requests are served during the wait.
    """
    if connection.dialect.name == "sqlite":
        _lock_sqlite(connection, time.monotonic() + seconds)
        return
    # The second limit lets PostgreSQL free the lock of a server that has frozen.
    try:
        connection.exec_driver_sql(
            "SELECT set_config('lock_timeout', %s, true), "
            "set_config('idle_in_transaction_session_timeout', %s, true), "
            f"pg_advisory_xact_lock({WRITER_LOCK}), "
            f"set_config('lock_timeout', '{PATIENCE}s', true)",
            (f"{max(round(seconds * 1000), 1)}ms", "0" if may_idle else "5min"),
        )
    except sa.exc.OperationalError as error:
        if getattr(error.orig, "sqlstate", "") == "55P03":
            raise Busy from None
        raise


def _lock_sqlite(connection: sa.Connection, give_up: float) -> None:
    """Poll for SQLite's write lock, since waiting inside SQLite would freeze the whole server."""
    cursor = connection.connection.cursor()
    cursor.execute("PRAGMA busy_timeout=0")
    try:
        while True:
            try:
                cursor.execute("BEGIN IMMEDIATE")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                    raise sa.exc.OperationalError("BEGIN IMMEDIATE", None, error) from None
            if time.monotonic() >= give_up:
                raise Busy
            time.sleep(0.005)
    finally:
        cursor.execute(f"PRAGMA {_READERS_WAIT}")


def load_rows(connection: sa.Connection, table: str, columns: Mapping[str, list[Any]]) -> None:
    """Insert many rows the quickest way. Their values are as the driver takes them."""
    names = ", ".join(f'"{name}"' for name in columns)
    rows = list(zip(*columns.values(), strict=True))
    if connection.dialect.name == "sqlite":
        marks = ", ".join("?" * len(columns))
        connection.exec_driver_sql(f'INSERT INTO "{table}" ({names}) VALUES ({marks})', rows)
        return
    cursor: Any = connection.connection.cursor()
    failure = connection.dialect.loaded_dbapi.Error
    try:
        with cursor.copy(f'COPY "{table}" ({names}) FROM STDIN') as copy:
            for row in rows:
                copy.write_row(row)
    except failure as error:
        raise sa.exc.DBAPIError.instance("COPY", None, error, failure) from None


def refresh_statistics(connection: sa.Connection, table: sa.Table, rows: int, share: float) -> None:
    """Have PostgreSQL look at a table anew, if `rows` are over this share of those it last saw.

    Its own upkeep comes up to a minute later, and a plan for what it last saw can take hours.
    """
    if connection.dialect.name == "postgresql" and rows > 500:
        seen = sa.text("SELECT reltuples FROM pg_class WHERE oid = to_regclass(:name)")
        if rows > connection.scalar(seen, {"name": table.name}) * share:
            connection.exec_driver_sql(f'ANALYZE (SKIP_LOCKED) "{table.name}"')


def catch_up_sequence(connection: sa.Connection, table: sa.Table) -> None:
    """After rows were inserted with their own ids, make PostgreSQL number on from them."""
    key = table.autoincrement_column
    if connection.dialect.name == "postgresql" and key is not None:
        sequence = sa.func.pg_get_serial_sequence(table.name, key.name)
        connection.execute(sa.select(sa.func.setval(sequence, sa.func.max(key))))
