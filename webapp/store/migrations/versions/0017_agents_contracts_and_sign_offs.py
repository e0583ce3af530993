"""Agents' codes and addresses, their contracts, and the lists that they sign off."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.add_column("agents", sa.Column("code", sa.Text()))
    op.add_column("agents", sa.Column("email", sa.Text()))
    op.add_column("offerings", sa.Column("contracts", sa.JSON(none_as_null=True)))
    op.create_table(
        "sign_offs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("agent_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("signer", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("listed", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_sign_offs_offering_id"),
        sa.ForeignKeyConstraint(["agent_id"], ["agents.id"], name="fk_sign_offs_agent_id"),
        sa.PrimaryKeyConstraint("id", name="pk_sign_offs"),
    )
    op.create_index("ix_sign_offs_offering_id_agent_id", "sign_offs", ["offering_id", "agent_id"])
