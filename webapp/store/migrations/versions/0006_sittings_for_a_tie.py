"""Second bids and draws."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "sittings",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("price", sa.BigInteger(), nullable=False),
        sa.Column("codes", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("called_at", sa.DateTime(), nullable=False),
        sa.Column("slips_by", sa.DateTime(), nullable=False),
        sa.Column("starts_at", sa.DateTime(), nullable=False),
        sa.Column("opened_at", sa.DateTime(), nullable=True),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.Column("dropped_at", sa.DateTime(), nullable=True),
        sa.Column("attendees", sa.Text(), nullable=False),
        sa.Column("remarks", sa.Text(), nullable=False),
        sa.Column("drawn", sa.Integer(), nullable=True),
        sa.Column("published_at", sa.DateTime(), nullable=True),
        sa.Column("figures", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("record_id", sa.Integer(), nullable=True),
        sa.Column("record_sha256", sa.Text(), nullable=True),
        sa.Column("minutes_id", sa.Integer(), nullable=True),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_sittings_offering_id"),
        sa.ForeignKeyConstraint(["record_id"], ["files.id"], name="fk_sittings_record_id"),
        sa.PrimaryKeyConstraint("id", name="pk_sittings"),
    )
    op.add_column("outcomes", sa.Column("is_tied", sa.Boolean(), nullable=True))
    op.add_column("slips", sa.Column("sitting_id", sa.Integer(), nullable=True))
    op.drop_index("one_live_slip", "slips")
    for name, which in (("one_live_slip", "NULL"), ("one_live_second_slip", "NOT NULL")):
        live = sa.text(f"state != 'void' AND sitting_id IS {which}")
        op.create_index(
            name,
            "slips",
            ["registration_id"],
            unique=True,
            sqlite_where=live,
            postgresql_where=live,
        )
