"""The site works on an older SQLite, and whatever PostgreSQL's own defaults are."""

import psycopg
import sqlalchemy as sa

from tests.support.databases import verified
from tests.support.sales import close, three_bids
from webapp.actions.session import results
from webapp.store.base import db


def test_computing_twice_needs_no_returning_clause(on_sqlite, monkeypatch):
    """SQLite has that clause from 3.35, and RHEL 9 has 3.34."""
    monkeypatch.setattr("sqlite3.dbapi2.sqlite_version_info", (3, 34, 1))
    with verified(on_sqlite):
        sent = []
        sa.event.listen(db.engine, "before_cursor_execute", lambda *call: sent.append(call[2]))
        sale = three_bids("keyed")
        results.compute(sale.council, sale.offering)
        sale.publish()
        close(sale)
    assert len(sent) > 100 and [each for each in sent if "RETURNING" in each] == []


def test_a_writer_reads_what_is_committed_whatever_the_servers_default(on_postgres):
    with psycopg.connect(on_postgres.postgres_url, autocommit=True) as owner:
        name = owner.info.dbname
        owner.execute(f"ALTER DATABASE {name} SET default_transaction_isolation = serializable")
    with verified(on_postgres):
        assert db.session.scalar(sa.text("SHOW transaction_isolation")) == "read committed"


def test_a_half_read_result_leaves_no_connection_in_the_past(sqlite_store):
    with db.engine.connect() as reader, db.engine.connect() as writer:
        half_read = reader.execute(sa.text("SELECT name FROM staff"))
        assert half_read.fetchone()
        pinned = reader.connection.dbapi_connection
        reader.close()
        writer.execute(sa.text("INSERT INTO submissions (key, answer, at) VALUES ('k', '', 0)"))
        writer.commit()
        assert pinned.execute("SELECT count(*) FROM submissions").fetchall() == [(1,)]
