"""Bids that are sealed online: the box, its key holders, the posts and decrypted shares."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0023"
down_revision = "0022"


def _create(table: str, *parts: Any, **references: str) -> None:
    op.create_table(
        table,
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("offering_id", sa.Integer(), nullable=False),
        *parts,
        sa.Column("salt", sa.Text(), nullable=False),
        *(
            sa.ForeignKeyConstraint([column], [f"{target}.id"], name=f"fk_{table}_{column}")
            for column, target in ({"offering_id": "offerings"} | references).items()
        ),
        sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
    )


def upgrade() -> None:
    op.add_column("registrations", sa.Column("bid_password", sa.Text()))
    op.add_column("slips", sa.Column("is_sealed_online", sa.Boolean()))
    _create(
        "bid_boxes",
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("needed", sa.Integer(), nullable=False),
        sa.Column("receipt_keys", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("closed_at", sa.DateTime()),
        sa.Column("list_id", sa.Integer()),
        sa.Column("list_sha256", sa.Text()),
        sa.Column("listed", sa.Integer()),
        sa.Column("dropped_at", sa.DateTime()),
        list_id="files",
    )
    op.create_index("ix_bid_boxes_offering_id", "bid_boxes", ["offering_id"])
    _create(
        "key_holders",
        sa.Column("box_id", sa.Integer(), nullable=False),
        sa.Column("member_id", sa.Integer(), nullable=False),
        sa.Column("public_key", sa.Text()),
        sa.Column("checked_at", sa.DateTime()),
        sa.Column("entered_at", sa.DateTime()),
        sa.UniqueConstraint("box_id", "member_id", name="uq_key_holders_box_id_member_id"),
        box_id="bid_boxes",
        member_id="staff",
    )
    _create(
        "posts",
        sa.Column("box_id", sa.Integer(), nullable=False),
        sa.Column("registration_id", sa.Integer(), nullable=False),
        sa.Column("sequence", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("seal", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("is_standing", sa.Boolean(), nullable=False),
        sa.Column("shares", sa.LargeBinary()),
        sa.Column("fault", sa.String(length=32)),
        sa.UniqueConstraint(
            "registration_id", "sequence", name="uq_posts_registration_id_sequence"
        ),
        box_id="bid_boxes",
        registration_id="registrations",
    )
    op.create_index("ix_posts_box_id", "posts", ["box_id"])
    _create(
        "decrypted_shares",
        sa.Column("holder_id", sa.Integer(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.UniqueConstraint("holder_id", name="uq_decrypted_shares_holder_id"),
        holder_id="key_holders",
    )
