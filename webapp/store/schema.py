"""Which version of the tables a database holds, and bringing it up to date."""

from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from webapp.settings import BadSetup

MIGRATIONS = Path(__file__).parent / "migrations"


def revision_of(connection: sa.Connection) -> str | None:
    """None for an empty database. Refuses data that a newer version wrote."""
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


def _scripts() -> ScriptDirectory:
    return ScriptDirectory(MIGRATIONS)
