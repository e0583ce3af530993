"""How much of an invoiced fee the organiser has collected."""

import sqlalchemy as sa
from alembic import op

revision = "0021"
down_revision = "0020"


def upgrade() -> None:
    op.add_column("offerings", sa.Column("fee_collected", sa.BigInteger()))
