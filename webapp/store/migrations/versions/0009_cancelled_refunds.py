"""Refunds that are cancelled before they are paid."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("refund_batches", sa.Column("cancelled", sa.BigInteger(), nullable=True))
    op.add_column("refunds", sa.Column("cancelled_at", sa.DateTime(), nullable=True))
