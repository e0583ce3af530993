"""The organiser's fee for a sale."""

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    op.add_column("offerings", sa.Column("tariff", sa.JSON(none_as_null=True)))
