"""The first tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "agents",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("place", sa.Text(), nullable=False),
        sa.Column("phone", sa.Text(), nullable=False),
        sa.Column("branches", sa.Text(), nullable=False),
        sa.Column("bank_name", sa.Text(), nullable=False),
        sa.Column("bank_account", sa.Text(), nullable=False),
        sa.Column("account_holder", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_agents"),
        sa.UniqueConstraint("name", name="uq_agents_name"),
    )
    op.create_table(
        "calendar_days",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("holiday", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_calendar_days"),
        sa.UniqueConstraint("day", name="uq_calendar_days_day"),
    )
    op.create_table(
        "column_names",
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("owner", sa.Integer(), nullable=False),
        sa.Column("header", sa.Text(), nullable=False),
        sa.Column("column", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("kind", "owner", "header", name="pk_column_names"),
    )
    op.create_table(
        "offerings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("company", sa.Text(), nullable=False),
        sa.Column("owner", sa.Text(), nullable=False),
        sa.Column("venue", sa.Text(), nullable=False),
        sa.Column("legal_basis", sa.Text(), nullable=False),
        sa.Column("declarations", sa.JSON(), nullable=False),
        sa.Column("terms", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("conditions", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("timetable", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("agent_ids", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("follows_id", sa.Integer(), nullable=True),
        sa.Column("rehearsal", sa.Boolean(), nullable=False),
        sa.Column("clock_offset", sa.BigInteger(), nullable=False),
        sa.Column("screen_key", sa.Text(), nullable=False),
        sa.Column("reached", sa.String(length=32), nullable=False),
        sa.Column("announced_at", sa.DateTime(), nullable=True),
        sa.Column("approved_list_at", sa.DateTime(), nullable=True),
        sa.Column("totals", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("opened_at", sa.DateTime(), nullable=True),
        sa.Column("failure", sa.String(length=32), nullable=True),
        sa.Column("attendees", sa.Text(), nullable=False),
        sa.Column("remarks", sa.Text(), nullable=False),
        sa.Column("record_is_public", sa.Boolean(), nullable=False),
        sa.Column("duties_done", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.Column("erased_at", sa.DateTime(), nullable=True),
        sa.Column("bank_name", sa.Text(), nullable=False),
        sa.Column("bank_account", sa.Text(), nullable=False),
        sa.Column("account_holder", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["follows_id"], ["offerings.id"], name="fk_offerings_follows_id"),
        sa.PrimaryKeyConstraint("id", name="pk_offerings"),
        sa.UniqueConstraint("screen_key", name="uq_offerings_screen_key"),
    )
    op.create_table(
        "outbox",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("recipient", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_outbox"),
    )
    op.create_index("ix_outbox_due_at", "outbox", ["due_at"])

    op.create_table(
        "reasons",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("offering_id", sa.Integer(), nullable=True),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_reasons"),
        sa.UniqueConstraint("number", name="uq_reasons_number"),
    )
    op.create_index("ix_reasons_offering_id", "reasons", ["offering_id"])

    op.create_table(
        "site",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("organiser", sa.Text(), nullable=False),
        sa.Column("place", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("phone", sa.Text(), nullable=False),
        sa.Column("totp_required", sa.Boolean(), nullable=False),
        sa.Column("retention_days", sa.Integer(), nullable=False),
        sa.Column("demo", sa.Boolean(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_site"),
    )
    op.create_table(
        "submissions",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("answer", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_submissions"),
    )
    op.create_table(
        "bank_rows",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("agent_id", sa.Integer(), nullable=True),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("clock", sa.Time(), nullable=True),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("balance", sa.BigInteger(), nullable=True),
        sa.Column("bank_reference", sa.Text(), nullable=False),
        sa.Column("memo", sa.Text(), nullable=False),
        sa.Column("set_aside_for", sa.Text(), nullable=False),
        sa.Column("state", sa.String(length=32), nullable=False),
        sa.Column("doubt", sa.String(length=32), nullable=True),
        sa.Column("assigned", sa.BigInteger(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "assigned BETWEEN 0 AND amount", name=op.f("ck_bank_rows_within_amount")
        ),
        sa.ForeignKeyConstraint(["agent_id"], ["agents.id"], name="fk_bank_rows_agent_id"),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_bank_rows_offering_id"),
        sa.PrimaryKeyConstraint("id", name="pk_bank_rows"),
        sa.UniqueConstraint(
            "fingerprint", "offering_id", name="uq_bank_rows_fingerprint_offering_id"
        ),
    )
    op.create_index(
        "ix_bank_rows_offering_id_day_amount", "bank_rows", ["offering_id", "day", "amount"]
    )
    op.create_index(
        "ix_bank_rows_offering_id_state_id", "bank_rows", ["offering_id", "state", "id"]
    )

    op.create_table(
        "boxes",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("agent_id", sa.Integer(), nullable=True),
        sa.Column("branch", sa.Text(), nullable=False),
        sa.Column("seal", sa.Text(), nullable=False),
        sa.Column("envelopes", sa.Integer(), nullable=False),
        sa.Column("sealed_at", sa.DateTime(), nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=True),
        sa.Column("remark", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["agent_id"], ["agents.id"], name="fk_boxes_agent_id"),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_boxes_offering_id"),
        sa.PrimaryKeyConstraint("id", name="pk_boxes"),
        sa.UniqueConstraint("offering_id", "number", name="uq_boxes_offering_id_number"),
    )
    op.create_table(
        "notices",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(length=32), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("new_dates", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_notices_offering_id"),
        sa.PrimaryKeyConstraint("id", name="pk_notices"),
    )
    op.create_index("ix_notices_offering_id", "notices", ["offering_id"])

    op.create_table(
        "objections",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("raised_by", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("answer", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["offering_id"], ["offerings.id"], name="fk_objections_offering_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_objections"),
    )
    op.create_index("ix_objections_offering_id", "objections", ["offering_id"])

    op.create_table(
        "parties",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("organisation", sa.Boolean(), nullable=False),
        sa.Column("foreign", sa.Boolean(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("id_number", sa.Text(), nullable=False),
        sa.Column("nationality", sa.Text(), nullable=False),
        sa.Column("id_issued_on", sa.Date(), nullable=True),
        sa.Column("id_issued_by", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("phone", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("bank_account", sa.Text(), nullable=False),
        sa.Column("bank_name", sa.Text(), nullable=False),
        sa.Column("securities_account", sa.Text(), nullable=False),
        sa.Column("trading_code", sa.Text(), nullable=False),
        sa.Column("representative", sa.Text(), nullable=False),
        sa.Column("representative_id", sa.Text(), nullable=False),
        sa.Column("proxy", sa.Text(), nullable=False),
        sa.Column("proxy_id", sa.Text(), nullable=False),
        sa.Column("proxy_address", sa.Text(), nullable=False),
        sa.Column("intermediary", sa.Text(), nullable=False),
        sa.Column("intermediary_id", sa.Text(), nullable=False),
        sa.Column("id_key", sa.Text(), nullable=False),
        sa.Column("folded_name", sa.Text(), nullable=False),
        sa.Column("representative_key", sa.Text(), nullable=False),
        sa.Column("proxy_key", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_parties_offering_id"),
        sa.PrimaryKeyConstraint("id", name="pk_parties"),
    )
    op.create_index("ix_parties_offering_id_folded_name", "parties", ["offering_id", "folded_name"])
    op.create_index("ix_parties_offering_id_id_key", "parties", ["offering_id", "id_key"])
    op.create_index(
        "no_refund_account",
        "parties",
        ["offering_id"],
        sqlite_where=sa.text("bank_account = ''"),
        postgresql_where=sa.text("bank_account = ''"),
    )

    op.create_table(
        "refund_batches",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("agent_id", sa.Integer(), nullable=True),
        sa.Column("transfers", sa.Integer(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("returned", sa.BigInteger(), nullable=False),
        sa.Column("made_at", sa.DateTime(), nullable=False),
        sa.Column("paid_at", sa.DateTime(), nullable=True),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["agent_id"], ["agents.id"], name="fk_refund_batches_agent_id"),
        sa.ForeignKeyConstraint(
            ["offering_id"], ["offerings.id"], name="fk_refund_batches_offering_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_refund_batches"),
        sa.UniqueConstraint("offering_id", "number", name="uq_refund_batches_offering_id_number"),
    )
    op.create_table(
        "staff",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("username", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("roles", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("agent_id", sa.Integer(), nullable=True),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=False),
        sa.Column("totp_secret", sa.Text(), nullable=False),
        sa.Column("totp_last_step", sa.Integer(), nullable=False),
        sa.Column("recovery_hashes", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["agent_id"], ["agents.id"], name="fk_staff_agent_id"),
        sa.PrimaryKeyConstraint("id", name="pk_staff"),
        sa.UniqueConstraint("username", name="uq_staff_username"),
    )
    op.create_table(
        "dossiers",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("party_id", sa.Integer(), nullable=False),
        sa.Column("reference", sa.Text(), nullable=False),
        sa.Column("key_hash", sa.Text(), nullable=True),
        sa.Column("state", sa.String(length=32), nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("supplement_wanted", sa.Text(), nullable=False),
        sa.Column("supplement_due", sa.DateTime(), nullable=True),
        sa.Column("decided_at", sa.DateTime(), nullable=True),
        sa.Column("reasons", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_dossiers_offering_id"),
        sa.ForeignKeyConstraint(["party_id"], ["parties.id"], name="fk_dossiers_party_id"),
        sa.PrimaryKeyConstraint("id", name="pk_dossiers"),
        sa.UniqueConstraint("reference", name="uq_dossiers_reference"),
    )
    op.create_index("ix_dossiers_offering_id_state", "dossiers", ["offering_id", "state"])
    op.create_index("ix_dossiers_party_id", "dossiers", ["party_id"])

    op.create_table(
        "invitees",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("party_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_invitees_offering_id"),
        sa.ForeignKeyConstraint(["party_id"], ["parties.id"], name="fk_invitees_party_id"),
        sa.PrimaryKeyConstraint("id", name="pk_invitees"),
        sa.UniqueConstraint("offering_id", "code", name="uq_invitees_offering_id_code"),
    )
    op.create_index("ix_invitees_party_id", "invitees", ["party_id"])

    op.create_table(
        "jobs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=False),
        sa.Column("offering_id", sa.Integer(), nullable=True),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("next_url", sa.Text(), nullable=False),
        sa.Column("state", sa.String(length=32), nullable=False),
        sa.Column("percent", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=False),
        sa.Column("media_type", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_jobs_offering_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_jobs_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_jobs"),
    )
    op.create_table(
        "journal",
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("act", sa.Text(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=True),
        sa.Column("offering_id", sa.Integer(), nullable=True),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.Column("changes", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_journal_staff_id"),
        sa.PrimaryKeyConstraint("number", name="pk_journal"),
    )
    op.create_index("ix_journal_act_number", "journal", ["act", "number"])
    op.create_index("ix_journal_offering_id_number", "journal", ["offering_id", "number"])
    op.create_index("ix_journal_subject_number", "journal", ["subject", "number"])

    op.create_table(
        "registrations",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("party_id", sa.Integer(), nullable=False),
        sa.Column("agent_id", sa.Integer(), nullable=True),
        sa.Column("reference", sa.Text(), nullable=False),
        sa.Column("key_hash", sa.Text(), nullable=True),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("status", sa.String(length=32), nullable=False),
        sa.Column("code", sa.Integer(), nullable=True),
        sa.Column("accepted_id", sa.Text(), nullable=True),
        sa.Column("papers_seen", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("proxy_consent", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("organisation", sa.Boolean(), nullable=False),
        sa.Column("foreign", sa.Boolean(), nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("deposit_due", sa.BigInteger(), nullable=False),
        sa.Column("disqualified", sa.Boolean(), nullable=False),
        sa.Column("declined", sa.Boolean(), nullable=False),
        sa.Column("letter", sa.String(length=32), nullable=True),
        sa.Column("letter_at", sa.DateTime(), nullable=True),
        sa.Column("deposit_paid", sa.BigInteger(), nullable=False),
        sa.Column("paid", sa.BigInteger(), nullable=False),
        sa.Column("held", sa.BigInteger(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "held >= 0 AND deposit_paid >= 0 AND paid >= 0",
            name=op.f("ck_registrations_no_overdraft"),
        ),
        sa.ForeignKeyConstraint(["agent_id"], ["agents.id"], name="fk_registrations_agent_id"),
        sa.ForeignKeyConstraint(
            ["offering_id"], ["offerings.id"], name="fk_registrations_offering_id"
        ),
        sa.ForeignKeyConstraint(["party_id"], ["parties.id"], name="fk_registrations_party_id"),
        sa.PrimaryKeyConstraint("id", name="pk_registrations"),
        sa.UniqueConstraint(
            "offering_id", "accepted_id", name="uq_registrations_offering_id_accepted_id"
        ),
        sa.UniqueConstraint("offering_id", "code", name="uq_registrations_offering_id_code"),
        sa.UniqueConstraint("reference", name="uq_registrations_reference"),
    )
    op.create_index(
        "ix_registrations_offering_id_agent_id_id",
        "registrations",
        ["offering_id", "agent_id", "id"],
    )
    op.create_index("ix_registrations_offering_id_id", "registrations", ["offering_id", "id"])
    op.create_index(
        "ix_registrations_offering_id_status_id", "registrations", ["offering_id", "status", "id"]
    )
    op.create_index("ix_registrations_party_id", "registrations", ["party_id"])
    op.create_index(
        "short_deposits",
        "registrations",
        ["offering_id", "status", "id"],
        sqlite_where=sa.text("deposit_paid < deposit_due"),
        postgresql_where=sa.text("deposit_paid < deposit_due"),
    )

    op.create_table(
        "sign_ins",
        sa.Column("token_hash", sa.Text(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=False),
        sa.Column("started_at", sa.DateTime(), nullable=False),
        sa.Column("seen_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_sign_ins_staff_id"),
        sa.PrimaryKeyConstraint("token_hash", name="pk_sign_ins"),
    )
    op.create_index("ix_sign_ins_staff_id", "sign_ins", ["staff_id"])

    op.create_table(
        "uploads",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("staff_id", sa.Integer(), nullable=False),
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("agent_id", sa.Integer(), nullable=True),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=True),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("preview", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["agent_id"], ["agents.id"], name="fk_uploads_agent_id"),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_uploads_offering_id"),
        sa.ForeignKeyConstraint(["staff_id"], ["staff.id"], name="fk_uploads_staff_id"),
        sa.PrimaryKeyConstraint("id", name="pk_uploads"),
    )
    op.create_table(
        "files",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("purpose", sa.String(length=32), nullable=False),
        sa.Column("dossier_id", sa.Integer(), nullable=True),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("media_type", sa.Text(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["dossier_id"], ["dossiers.id"], name="fk_files_dossier_id"),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_files_offering_id"),
        sa.PrimaryKeyConstraint("id", name="pk_files"),
    )
    op.create_index("ix_files_dossier_id", "files", ["dossier_id"])
    op.create_index("ix_files_offering_id_purpose", "files", ["offering_id", "purpose"])

    op.create_table(
        "final_accounts",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("registration_id", sa.Integer(), nullable=False),
        sa.Column("shares", sa.BigInteger(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("forfeit", sa.BigInteger(), nullable=False),
        sa.Column("refund", sa.BigInteger(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["offering_id"], ["offerings.id"], name="fk_final_accounts_offering_id"
        ),
        sa.ForeignKeyConstraint(
            ["registration_id"], ["registrations.id"], name="fk_final_accounts_registration_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_final_accounts"),
        sa.UniqueConstraint("registration_id", name="uq_final_accounts_registration_id"),
    )
    op.create_index("ix_final_accounts_offering_id", "final_accounts", ["offering_id"])

    op.create_table(
        "ledger",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("movement", sa.String(length=32), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("registration_id", sa.Integer(), nullable=True),
        sa.Column("agent_id", sa.Integer(), nullable=True),
        sa.Column("in_time", sa.Boolean(), nullable=False),
        sa.Column("means", sa.String(length=32), nullable=True),
        sa.Column("bank_row_id", sa.Integer(), nullable=True),
        sa.Column("reverses_id", sa.Integer(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "amount != 0 AND (amount < 0) = (reverses_id IS NOT NULL)", name=op.f("ck_ledger_sign")
        ),
        sa.ForeignKeyConstraint(["agent_id"], ["agents.id"], name="fk_ledger_agent_id"),
        sa.ForeignKeyConstraint(["bank_row_id"], ["bank_rows.id"], name="fk_ledger_bank_row_id"),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_ledger_offering_id"),
        sa.ForeignKeyConstraint(
            ["registration_id"], ["registrations.id"], name="fk_ledger_registration_id"
        ),
        sa.ForeignKeyConstraint(["reverses_id"], ["ledger.id"], name="fk_ledger_reverses_id"),
        sa.PrimaryKeyConstraint("id", name="pk_ledger"),
        sa.UniqueConstraint("reverses_id", name="uq_ledger_reverses_id"),
    )
    op.create_index("ix_ledger_bank_row_id", "ledger", ["bank_row_id"])
    op.create_index("ix_ledger_offering_id_id", "ledger", ["offering_id", "id"])
    op.create_index("ix_ledger_registration_id", "ledger", ["registration_id"])

    op.create_table(
        "outcomes",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("registration_id", sa.Integer(), nullable=False),
        sa.Column("rank", sa.Integer(), nullable=False),
        sa.Column("eligible", sa.Boolean(), nullable=False),
        sa.Column("violations", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("allotments", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("shares", sa.BigInteger(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("forfeit", sa.BigInteger(), nullable=False),
        sa.Column("due", sa.BigInteger(), nullable=False),
        sa.Column("refund", sa.BigInteger(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_outcomes_offering_id"),
        sa.ForeignKeyConstraint(
            ["registration_id"], ["registrations.id"], name="fk_outcomes_registration_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_outcomes"),
        sa.UniqueConstraint("registration_id", name="uq_outcomes_registration_id"),
    )
    op.create_index("ix_outcomes_offering_id_rank", "outcomes", ["offering_id", "rank"])

    op.create_table(
        "requests",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("registration_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(length=32), nullable=False),
        sa.Column("state", sa.String(length=32), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("party_id", sa.Integer(), nullable=True),
        sa.Column("lots", sa.BigInteger(), nullable=True),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("entered_by_id", sa.Integer(), nullable=True),
        sa.Column("answer", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["entered_by_id"], ["staff.id"], name="fk_requests_entered_by_id"),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_requests_offering_id"),
        sa.ForeignKeyConstraint(["party_id"], ["parties.id"], name="fk_requests_party_id"),
        sa.ForeignKeyConstraint(
            ["registration_id"], ["registrations.id"], name="fk_requests_registration_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_requests"),
    )
    op.create_index("ix_requests_offering_id_state", "requests", ["offering_id", "state"])
    op.create_index("ix_requests_party_id", "requests", ["party_id"])
    op.create_index("ix_requests_registration_id", "requests", ["registration_id"])
    op.create_index(
        "one_open_request",
        "requests",
        ["registration_id", "kind"],
        unique=True,
        sqlite_where=sa.text("state = 'open'"),
        postgresql_where=sa.text("state = 'open'"),
    )

    op.create_table(
        "slips",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("registration_id", sa.Integer(), nullable=False),
        sa.Column("serial", sa.Text(), nullable=False),
        sa.Column("state", sa.String(length=32), nullable=False),
        sa.Column("issued_at", sa.DateTime(), nullable=False),
        sa.Column("signed_for_at", sa.DateTime(), nullable=True),
        sa.Column("channel", sa.String(length=32), nullable=True),
        sa.Column("box_id", sa.Integer(), nullable=True),
        sa.Column("round", sa.Integer(), nullable=False),
        sa.Column("paper", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("confirmed_at", sa.DateTime(), nullable=True),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["box_id"], ["boxes.id"], name="fk_slips_box_id"),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_slips_offering_id"),
        sa.ForeignKeyConstraint(
            ["registration_id"], ["registrations.id"], name="fk_slips_registration_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_slips"),
        sa.UniqueConstraint("serial", name="uq_slips_serial"),
    )
    op.create_index("ix_slips_box_id", "slips", ["box_id"])
    op.create_index("ix_slips_offering_id_confirmed_at", "slips", ["offering_id", "confirmed_at"])
    op.create_index(
        "ix_slips_offering_id_state_box_id", "slips", ["offering_id", "state", "box_id"]
    )
    op.create_index("ix_slips_registration_id", "slips", ["registration_id"])
    op.create_index(
        "one_live_slip",
        "slips",
        ["registration_id"],
        unique=True,
        sqlite_where=sa.text("state != 'void'"),
        postgresql_where=sa.text("state != 'void'"),
    )

    op.create_table(
        "entries",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("slip_id", sa.Integer(), nullable=False),
        sa.Column("round", sa.Integer(), nullable=False),
        sa.Column("seat", sa.Integer(), nullable=False),
        sa.Column("clerk_id", sa.Integer(), nullable=False),
        sa.Column("paper", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("rechecked", sa.Boolean(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.CheckConstraint("seat IN (1, 2)", name=op.f("ck_entries_two_seats")),
        sa.ForeignKeyConstraint(["clerk_id"], ["staff.id"], name="fk_entries_clerk_id"),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_entries_offering_id"),
        sa.ForeignKeyConstraint(["slip_id"], ["slips.id"], name="fk_entries_slip_id"),
        sa.PrimaryKeyConstraint("id", name="pk_entries"),
        sa.UniqueConstraint(
            "slip_id", "round", "clerk_id", name="uq_entries_slip_id_round_clerk_id"
        ),
        sa.UniqueConstraint("slip_id", "round", "seat", name="uq_entries_slip_id_round_seat"),
    )
    op.create_index("ix_entries_offering_id_at", "entries", ["offering_id", "at"])
    op.create_index("ix_entries_offering_id_clerk_id", "entries", ["offering_id", "clerk_id"])

    op.create_table(
        "invented_papers",
        sa.Column("slip_id", sa.Integer(), nullable=False),
        sa.Column("paper", sa.JSON(none_as_null=True), nullable=False),
        sa.ForeignKeyConstraint(["slip_id"], ["slips.id"], name="fk_invented_papers_slip_id"),
        sa.PrimaryKeyConstraint("slip_id", name="pk_invented_papers"),
    )
    op.create_table(
        "refunds",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("batch_id", sa.Integer(), nullable=False),
        sa.Column("registration_id", sa.Integer(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("bank_account", sa.Text(), nullable=False),
        sa.Column("bank_name", sa.Text(), nullable=False),
        sa.Column("state", sa.String(length=32), nullable=False),
        sa.Column("entry_id", sa.Integer(), nullable=True),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["batch_id"], ["refund_batches.id"], name="fk_refunds_batch_id"),
        sa.ForeignKeyConstraint(["entry_id"], ["ledger.id"], name="fk_refunds_entry_id"),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_refunds_offering_id"),
        sa.ForeignKeyConstraint(
            ["registration_id"], ["registrations.id"], name="fk_refunds_registration_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_refunds"),
    )
    op.create_index("ix_refunds_batch_id", "refunds", ["batch_id"])
    op.create_index("ix_refunds_registration_id", "refunds", ["registration_id"])
    op.create_index(
        "one_pending_refund",
        "refunds",
        ["registration_id"],
        unique=True,
        sqlite_where=sa.text("state = 'pending'"),
        postgresql_where=sa.text("state = 'pending'"),
    )

    op.create_table(
        "results",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("figures", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("record_sha256", sa.Text(), nullable=False),
        sa.Column("computed_at", sa.DateTime(), nullable=False),
        sa.Column("published_at", sa.DateTime(), nullable=True),
        sa.Column("journal_number", sa.Integer(), nullable=True),
        sa.Column("journal_hash", sa.Text(), nullable=True),
        sa.Column("settlement", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("final_record_id", sa.Integer(), nullable=True),
        sa.Column("final_record_sha256", sa.Text(), nullable=True),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["final_record_id"], ["files.id"], name="fk_results_final_record_id"
        ),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_results_offering_id"),
        sa.ForeignKeyConstraint(["record_id"], ["files.id"], name="fk_results_record_id"),
        sa.PrimaryKeyConstraint("id", name="pk_results"),
        sa.UniqueConstraint("offering_id", name="uq_results_offering_id"),
    )
    op.create_table(
        "rulings",
        sa.Column("offering_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("slip_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(length=32), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["offering_id"], ["offerings.id"], name="fk_rulings_offering_id"),
        sa.ForeignKeyConstraint(["slip_id"], ["slips.id"], name="fk_rulings_slip_id"),
        sa.PrimaryKeyConstraint("id", name="pk_rulings"),
    )
    op.create_index("ix_rulings_offering_id", "rulings", ["offering_id"])
    op.create_index("ix_rulings_slip_id", "rulings", ["slip_id"])
