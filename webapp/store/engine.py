"""How the two databases are set up to behave alike: one writer at a time, durable commits."""

from typing import Any

import sqlalchemy as sa
from flask import Flask

from webapp.store.base import db

_WRITER_LOCK = 0x486F6D50  # any number, the same in every process
_PRAGMAS = (
    "busy_timeout=10000",
    "journal_mode=WAL",
    "synchronous=FULL",
    "foreign_keys=ON",
    "secure_delete=ON",  # erased personal data must not linger in free pages
)


def init_app(app: Flask, url: str, *, read_only: bool) -> None:
    # Without parameters in error texts, no price or ID reaches a log.
    options: dict[str, Any] = {"hide_parameters": True, "pool_size": 10, "max_overflow": 20}
    if not url.startswith("sqlite"):
        options |= {"pool_pre_ping": True, "connect_args": {"connect_timeout": 5}}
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
            sa.event.listen(db.engine, "begin", _begin_on_postgresql)


def _set_up_sqlite(engine: sa.Engine, pragmas: tuple[str, ...]) -> None:
    @sa.event.listens_for(engine, "connect")
    def connect(connection: Any, record: object) -> None:
        connection.isolation_level = None  # transactions are begun below, not by the driver
        for pragma in pragmas:
            connection.execute(f"PRAGMA {pragma}")

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        if _is_writer(connection):
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.connection.cursor().execute("BEGIN")  # it cannot fail, so go the short way


def _begin_on_postgresql(connection: sa.Connection) -> None:
    if _is_writer(connection):
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITER_LOCK})")


def _is_writer(connection: sa.Connection) -> bool:
    return connection.get_execution_options().get("writer", False)


def catch_up_sequence(connection: sa.Connection, table: sa.Table) -> None:
    """After rows were inserted with their own ids, make PostgreSQL number on from them."""
    key = table.autoincrement_column
    if connection.dialect.name == "postgresql" and key is not None:
        sequence = sa.func.pg_get_serial_sequence(table.name, key.name)
        connection.execute(sa.select(sa.func.setval(sequence, sa.func.max(key))))
