"""Online orders, agents' own closing times, escrow, declared holdings and related persons."""

import sqlalchemy as sa
from alembic import op

revision = "0022"
down_revision = "0021"


def upgrade() -> None:
    op.add_column("offerings", sa.Column("agents_close", sa.JSON(none_as_null=True)))
    op.add_column("offerings", sa.Column("escrow_released_at", sa.DateTime()))
    op.add_column("parties", sa.Column("holding", sa.BigInteger()))
    op.add_column("parties", sa.Column("related_holding", sa.BigInteger()))
    op.add_column("registrations", sa.Column("is_online_order", sa.Boolean()))
    op.add_column("registrations", sa.Column("group_id", sa.Integer()))
