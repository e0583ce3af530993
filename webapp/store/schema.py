"""Which version of the tables a database holds, and bringing it up to date."""

from functools import cache
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from webapp.settings import BadSetup
from webapp.store.base import db
from webapp.store.transactions import transaction

MIGRATIONS = Path(__file__).parent / "migrations"
_VERSION_TABLE = "alembic_version"


def revision_of(connection: sa.Connection) -> str | None:
    """Return the database's revision, or None if it is empty. Refuse a newer version's data."""
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision and revision not in {script.revision for script in _scripts().walk_revisions()}:
        raise BadSetup(
            f"this data was written by a newer version of Hòm Phiếu (format {revision}); "
            "install that version"
        )
    return revision


def latest_revision() -> str | None:
    return _scripts().get_current_head()


def upgrade(connection: sa.Connection, revision: str = "head") -> None:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, revision)


def is_up_to_date() -> bool:
    return revision_of(db.session.connection()) == latest_revision()


def bring_up_to_date() -> None:
    if not is_up_to_date():
        with transaction(patience=600):  # another starting process may be migrating
            upgrade(db.session.connection())


def reflect(connection: sa.Connection, revision: str) -> sa.MetaData:
    """Reflect the site's own tables at `revision`, leaving other tables in the database alone."""
    metadata = sa.MetaData()
    metadata.reflect(connection, only=_table_names(revision), resolve_fks=False)
    for table in metadata.tables.values():
        for column in table.columns:
            if isinstance(column.type, sa.JSON):
                column.type.none_as_null = True
    return metadata


def drop(connection: sa.Connection, revision: str) -> None:
    reflect(connection, revision).drop_all(connection)
    connection.exec_driver_sql(f"DROP TABLE {_VERSION_TABLE}")


@cache
def _table_names(revision: str) -> list[str]:
    with sa.create_engine("sqlite://", poolclass=sa.NullPool).begin() as blank:
        upgrade(blank, revision)
        return [name for name in sa.inspect(blank).get_table_names() if name != _VERSION_TABLE]


def _scripts() -> ScriptDirectory:
    return ScriptDirectory(MIGRATIONS)
