"""Erasing an ended offering's personal data. The journal holds none, so it still verifies."""

from datetime import datetime, timedelta

import sqlalchemy as sa

from webapp.actions.acts import OPERATOR, Actor, perform
from webapp.actions.permits import Act
from webapp.messages import Refused
from webapp.store import journal
from webapp.store.bank import BankLine, Explanation, LineState
from webapp.store.base import Row, db, first
from webapp.store.bulk import delete_many, set_many
from webapp.store.digests import journalled_models, table_of
from webapp.store.journal import JournalEntry
from webapp.store.offerings import File, Offering, Purpose
from webapp.store.queries.money.balances import books_of
from webapp.store.site import find_site, the_site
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
        _blank_lines(_only_of(offering))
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


def _blanks(model: type[Row]) -> dict[str, str | None]:
    """Map each of a model's personal columns to its erased value."""
    personal = (each for each in table_of(model).columns if each.info.get("personal"))
    return {each.name: None if each.nullable else "" for each in personal}


def _blank(model: type[Row], offering: Offering) -> None:
    columns = table_of(model).columns
    if (blanks := _blanks(model)) and model is not BankLine:
        owner = columns.id if model is Offering else columns.offering_id
        set_many(model, sa.select(model.id).where(owner == offering.id), **blanks)


def _only_of(offering: Offering) -> sa.Select[int]:
    """Select this offering's bank lines, except those that another unerased offering uses."""
    its = sa.select(Explanation.line_id).filter_by(offering_id=offering.id)
    others = _of_kept_offerings().where(Offering.id != offering.id, ~Explanation.is_undone)
    inherited = BankLine.is_inherited & (BankLine.loaded_for_id == offering.id)
    return sa.select(BankLine.id).where(
        BankLine.id.in_(its) | inherited, BankLine.id.not_in(others)
    )


def _of_kept_offerings() -> sa.Select[int]:
    return sa.select(Explanation.line_id).join(Offering).where(Offering.erased_at.is_(None))


def _blank_lines(ids: sa.Select[int]) -> None:
    noted = sa.select(Explanation.id).where(Explanation.line_id.in_(ids), Explanation.note != "")
    set_many(Explanation, noted, note="")
    set_many(BankLine, ids, **_blanks(BankLine))


def erase_old_lines() -> None:
    """Erase the text of bank lines past the retention period that no unerased offering uses.

    Lines that still wait for an explanation keep their text.
    """
    site = find_site()
    if site is None:
        return
    old = sa.select(BankLine.id).where(
        BankLine.loaded_at <= journal.now() - timedelta(days=site.retention_days),
        BankLine.state != LineState.WAITING,
        sa.or_(*(getattr(BankLine, name) != "" for name in _blanks(BankLine))),
        BankLine.id.not_in(_of_kept_offerings().where(~Explanation.is_undone)),
    )
    if first(old):
        with perform(Act.ERASE_LINES, OPERATOR):
            _blank_lines(old)
