"""Erasing an ended offering's personal data. The journal holds none, so it still verifies."""

from datetime import datetime, timedelta

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.actions.site.bank_erasure import erase_bank_text_of
from webapp.messages import Refused
from webapp.store.base import Row, db
from webapp.store.bulk import delete_many, set_many
from webapp.store.digests import erased_values, journalled_models, table_of
from webapp.store.journal import JournalEntry
from webapp.store.offerings import File, Offering, Purpose
from webapp.store.queries.money.balances import books_of
from webapp.store.site import the_site
from webapp.store.working_tables import Job, Mail, Submission, Upload


def erasable_from(offering: Offering) -> datetime | None:
    return offering.ended_at and offering.ended_at + timedelta(days=the_site().retention_days)


def erase(actor: Actor, offering: Offering) -> None:
    with perform(Act.ERASE, actor, offering):
        earliest = erasable_from(offering)
        if earliest and offering.now() < earliest:
            raise Refused("The retention period lasts until %(at)s.", at=earliest)
        books = books_of(offering)
        if held := books.balance.held:
            raise Refused("%(held)s đồng is still held for investors.", held=held)
        if owed := books.balance.owed:
            raise Refused(
                "Investors still owe %(sum)s đồng. Collect or write off those debts first.",
                sum=owed,
            )
        if not books.is_settled:
            raise Refused("Settle with the agents and the owner first.")
        for model in journalled_models():
            _blank(model, offering)
        delete_many(
            File,
            File.offering_id == offering.id,
            File.purpose.in_([Purpose.DOSSIER, Purpose.MINUTES]),
        )
        for chore in (Mail, Job, Upload):
            db.session.execute(sa.delete(chore).filter_by(offering_id=offering.id))
        # The answers kept for resent forms name investors, and belong to no offering.
        last_act = sa.select(sa.func.max(JournalEntry.at)).filter_by(offering_id=offering.id)
        db.session.execute(sa.delete(Submission).where(Submission.at <= last_act.scalar_subquery()))
        offering.erased_at = offering.now()
        erase_bank_text_of(offering)


def _blank(model: type[Row], offering: Offering) -> None:
    columns = table_of(model).columns
    owner = columns.id if model is Offering else columns.get("offering_id")
    if owner is not None and (blanks := erased_values(model)):
        set_many(model, sa.select(model.id).where(owner == offering.id), **blanks)
