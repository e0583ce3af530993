from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from webapp.store.base import Base, db


def test_the_migrations_make_the_tables_that_the_models_describe(store):
    context = MigrationContext.configure(db.session.connection())
    assert compare_metadata(context, Base.metadata) == []
