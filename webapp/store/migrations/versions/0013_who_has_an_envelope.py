"""Which desk has an envelope, and which slip a request for a new one is about."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.add_column("slips", sa.Column("at_organiser", sa.Boolean(), nullable=True))
    op.add_column("requests", sa.Column("slip_id", sa.Integer(), nullable=True))
