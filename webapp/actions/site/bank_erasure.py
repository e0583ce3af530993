"""Erasing the text that belongs to a bank account, which several offerings may share.

A line's text goes with the last offering that it concerns. Any other goes with the last offering
that uses its account, or else after the retention period. What staff wrote about it goes too.
"""

from datetime import timedelta

import sqlalchemy as sa

from webapp.actions.acts import OPERATOR, perform
from webapp.actions.permits import Act
from webapp.store import journal
from webapp.store.approvals import Approval, Matter
from webapp.store.bank import BankLine, Explanation, LineState, Statement
from webapp.store.base import count, db, every, first
from webapp.store.bulk import batches, set_many, update_many
from webapp.store.changes import read_changes
from webapp.store.digests import erased_values
from webapp.store.journal import JournalEntry, Reason
from webapp.store.offerings import Offering
from webapp.store.queries.money.accounts import accounts_of
from webapp.store.queries.money.waiting import IN_SUSPENSE, IS_WAITING
from webapp.store.site import find_site, the_site
from webapp.store.working_tables import Upload

_HAS_TEXT = sa.or_(*(getattr(BankLine, name) != "" for name in erased_values(BankLine)))
_OF_KEPT_OFFERINGS = (
    sa.select(Explanation.line_id)
    .join(Offering)
    .where(Offering.erased_at.is_(None), ~Explanation.is_undone)
)
# The rows that an act with no offering may be about, each with the test that it has text still.
_SUBJECTS = {
    BankLine: _HAS_TEXT,
    Statement: Statement.file_name != "",
    Explanation: Explanation.line.has(_HAS_TEXT),
    Approval: Approval.reason != "",
}


def erase_bank_text_of(offering: Offering) -> None:
    """Erase what the offering, which has just been marked as erased, was the last to need."""
    kept = every(sa.select(Offering).filter_by(erased_at=None))
    in_use = {account for each in kept for account in accounts_of(each)}
    unused = [account.id for account in accounts_of(offering) if account not in in_use]
    explained = sa.select(Explanation.line_id).filter_by(offering_id=offering.id)
    # A line that was matched to it by mistake, or only in part, is still somebody else's money.
    its = BankLine.id.in_(explained.filter_by(is_undone=False)) & ~IS_WAITING & ~IN_SUSPENSE
    its |= BankLine.id.in_(explained) & (BankLine.state == LineState.UNLOADED)
    inherited = BankLine.is_inherited & (BankLine.loaded_for_id == offering.id)
    _erase(_lines(unused, its | inherited), _statements(unused))
    db.session.execute(sa.delete(Upload).where(Upload.account_id.in_(unused)))


def erase_old_lines() -> None:
    """Erase what is past the retention period, and used by no offering that is kept."""
    if find_site() and (first(_lines([])) or first(_statements([]))):
        with perform(Act.ERASE_LINES, OPERATOR):
            _erase(_lines([]), _statements([]))


def _has_expired(model: type[BankLine | Statement], unused: list[int]) -> sa.ColumnElement[bool]:
    cutoff = journal.now() - timedelta(days=the_site().retention_days)
    return (model.loaded_at <= cutoff) | model.account_id.in_(unused)


def _lines(unused: list[int], *besides: sa.ColumnElement[bool]) -> sa.Select[int]:
    """Select the lines to erase. One that still waits for an explanation does not expire."""
    expired = _has_expired(BankLine, unused) & ~IS_WAITING
    is_free = BankLine.id.not_in(_OF_KEPT_OFFERINGS)
    return sa.select(BankLine.id).where(sa.or_(expired, *besides), _HAS_TEXT, is_free)


def _statements(unused: list[int]) -> sa.Select[int]:
    return sa.select(Statement.id).where(_has_expired(Statement, unused), _SUBJECTS[Statement])


def _erase(lines: sa.Select[int], statements: sa.Select[int]) -> None:
    noted = sa.select(Explanation.id).where(Explanation.line_id.in_(lines), Explanation.note != "")
    set_many(Explanation, noted, note="")
    set_many(BankLine, lines, **erased_values(BankLine))
    set_many(Statement, statements, **erased_values(Statement))
    asked = sa.select(Approval.id).where(Approval.offering_id.is_(None), _SUBJECTS[Approval])
    for matter, model in ((Matter.UNLOADING, Statement), (Matter.UNDOING, Explanation)):
        is_erased = Approval.row_id.in_(sa.select(model.id).where(~_SUBJECTS[model]))
        set_many(Approval, asked.where(Approval.matter == matter, is_erased), reason="")
    reasons = sa.select(Reason.id, JournalEntry.changes).where(
        Reason.number == JournalEntry.number, Reason.offering_id.is_(None), Reason.text != ""
    )
    spent = [number for number, changes in db.session.execute(reasons) if _is_spent(changes)]
    update_many(Reason, spent, lambda row: erased_values(Reason))


def _is_spent(changes: str) -> bool:
    """Tell whether an act was about the bank's lines, and all that it touched has been erased."""
    touched = {
        model: [key for _, key, *_ in read_changes(changes, [model.__tablename__])]
        for model in _SUBJECTS
    }
    return any(touched.values()) and not any(
        count(model, model.id.in_(ids), _SUBJECTS[model])
        for model, keys in touched.items()
        for ids in batches(keys)
    )
