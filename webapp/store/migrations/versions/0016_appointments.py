"""A sale's appointments, and the accounts of people from other firms."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.add_column("offerings", sa.Column("appointed", sa.JSON(none_as_null=True)))
    op.add_column("offerings", sa.Column("endorsement", sa.JSON(none_as_null=True)))
    op.add_column("staff", sa.Column("firm", sa.Text()))
    op.add_column("staff", sa.Column("invitation_hash", sa.Text()))
    op.add_column("staff", sa.Column("invited_until", sa.DateTime()))
