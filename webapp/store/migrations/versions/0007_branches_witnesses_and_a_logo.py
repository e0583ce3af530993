"""Where staff work and envelopes came in, who saw a box sealed, and the organiser's logo."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("staff", sa.Column("branch", sa.Text(), nullable=True))
    op.add_column("slips", sa.Column("branch", sa.Text(), nullable=True))
    op.add_column("boxes", sa.Column("witness", sa.Text(), nullable=True))
    op.add_column("site", sa.Column("logo", sa.LargeBinary(), nullable=True))
    op.add_column("site", sa.Column("logo_sha256", sa.Text(), nullable=True))
