"""Numbered papers, what the minutes and the forms lacked, and the chair's directions."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

_JSON = sa.JSON(none_as_null=True)


def upgrade() -> None:
    op.create_table(
        "issued_papers",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("about", sa.Integer(), nullable=False),
        sa.Column("book", sa.Text(), nullable=False),
        sa.Column("serial", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("site_url", sa.Text(), nullable=False),
        sa.Column("issued_at", sa.DateTime(), nullable=False),
        sa.Column("superseded_at", sa.DateTime(), nullable=True),
        sa.Column("sha256", sa.Text(), nullable=True),
        sa.Column("file_id", sa.Integer(), nullable=True),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["offering_id"], ["offerings.id"], name="fk_issued_papers_offering_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_issued_papers"),
        sa.UniqueConstraint("book", "serial", name="uq_issued_papers_book_serial"),
        sa.UniqueConstraint("code", name="uq_issued_papers_code"),
    )
    op.create_index(
        "ix_issued_papers_offering_id_kind_about", "issued_papers", ["offering_id", "kind", "about"]
    )
    op.create_table(
        "exclusions",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("registration_id", sa.Integer(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("is_after_opening", sa.Boolean(), nullable=False),
        sa.Column("lifted_at", sa.DateTime(), nullable=True),
        sa.Column("why_lifted", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["offering_id"], ["offerings.id"], name="fk_exclusions_offering_id"
        ),
        sa.ForeignKeyConstraint(
            ["registration_id"], ["registrations.id"], name="fk_exclusions_registration_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_exclusions"),
    )
    op.create_index("ix_exclusions_registration_id", "exclusions", ["registration_id"])
    for table, column, kind in (
        ("offerings", "at_opening", _JSON),
        ("offerings", "witnesses", _JSON),
        ("offerings", "directions", _JSON),
        ("sittings", "witnesses", _JSON),
        ("results", "turnout", _JSON),
        ("dossiers", "papers_seen", _JSON),
        ("parties", "securities_firm", sa.Text()),
        ("parties", "representative_id_issued_on", sa.Date()),
        ("parties", "representative_id_issued_by", sa.Text()),
    ):
        op.add_column(table, sa.Column(column, kind, nullable=True))
