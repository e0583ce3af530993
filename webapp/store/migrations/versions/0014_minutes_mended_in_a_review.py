"""Whether a review has mended the attendance or the remarks."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.add_column("reviews", sa.Column("mends_minutes", sa.Boolean(), nullable=True))
