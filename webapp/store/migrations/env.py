"""Alembic's entry point. It runs on the caller's connection when it is given one."""

from typing import Any, Literal

import sqlalchemy as sa
from alembic import context

from webapp.store.base import Base, db


def plain_types(kind: str, item: Any, _: object) -> str | Literal[False]:
    """Write stored types into migrations, so that they never import the application."""
    if kind == "type" and isinstance(item, sa.TypeDecorator):
        return f"sa.{item.impl_instance!r}"
    if kind == "type" and isinstance(item, sa.Enum):
        return f"sa.String(length={item.length})"
    return False


def migrate(connection: sa.Connection) -> None:
    context.configure(
        connection=connection,
        target_metadata=Base.metadata,
        render_as_batch=True,
        render_item=plain_types,
    )
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    migrate(given)
else:
    with db.engine.begin() as own:
        migrate(own)
