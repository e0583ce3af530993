"""Look-ups that PostgreSQL plans once for each connection, not for each request.

Planning a join takes longer than running it for one row. Only look-ups by a key are marked: a kept
plan suits every value, and for a list the best plan depends on the size of the sale.
"""

from contextlib import suppress
from typing import Any, TypeVar

import sqlalchemy as sa

Query = TypeVar("Query", bound=sa.Executable)


def prepared(query: Query) -> Query:
    return query.execution_options(prepared=True)


def keep_prepared(engine: sa.Engine) -> None:
    """psycopg forgets its plans at a rollback, so a transaction that only read is committed."""

    @sa.event.listens_for(engine, "connect")
    def prepare_nothing_unasked(connection: Any, record: object) -> None:
        connection.prepare_threshold = 2**31

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        connection.info["only_read"] = True

    @sa.event.listens_for(engine, "before_cursor_execute", named=True)
    def note_writing(conn: sa.Connection, context: Any, **_: object) -> None:
        if not (context and isinstance(context.invoked_statement, sa.Select)):
            conn.info["only_read"] = False

    @sa.event.listens_for(engine, "do_execute")
    def execute(cursor: Any, statement: str, parameters: object, context: Any) -> bool:
        if is_marked := bool(context and context.execution_options.get("prepared")):
            cursor.execute(statement, parameters, prepare=True)
        return is_marked

    @sa.event.listens_for(engine, "rollback")
    def end(connection: sa.Connection) -> None:
        if not connection.invalidated and connection.info.get("only_read"):
            with suppress(engine.dialect.loaded_dbapi.Error):  # the rollback that follows tells
                connection.connection.commit()
