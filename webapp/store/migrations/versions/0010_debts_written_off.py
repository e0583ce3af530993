"""Debts that are written off or handed to the owner."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("registrations", sa.Column("waived", sa.BigInteger(), nullable=True))
