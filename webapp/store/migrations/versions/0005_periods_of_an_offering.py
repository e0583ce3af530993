"""The periods in which an offering differs from its method."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("offerings", sa.Column("own_periods", sa.JSON(none_as_null=True), nullable=True))
