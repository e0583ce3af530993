"""Who sent a bank line's money, or received it, where the bank says."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    for column in ("party_name", "party_account", "party_bank"):
        op.add_column("bank_lines", sa.Column(column, sa.Text(), nullable=True))
