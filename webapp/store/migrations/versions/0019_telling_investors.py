"""Key sheets, mail that gives a position, and the reminders that have been sent."""

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"


def upgrade() -> None:
    op.add_column("registrations", sa.Column("has_key_sheet", sa.Boolean()))
    op.add_column("outbox", sa.Column("registration_id", sa.Integer()))
    op.create_table(
        "reminders",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("about", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("offering_id", "about", name="pk_reminders"),
    )
