"""Issuing a sale's regulation and notices, and keeping them in step with the sale afterwards."""

from collections.abc import Callable
from functools import partial

import sqlalchemy as sa

from webapp.actions import issuing
from webapp.documents.layout.outline import Fields, Grid, Outline, write_outline
from webapp.documents.offering.announcing import agents_notice, sale_notice
from webapp.documents.offering.appointments import appointment_decision
from webapp.documents.offering.english_notice import english_notice
from webapp.documents.offering.regulation.amendments import amendment, changes_between
from webapp.documents.offering.regulation.papers import consolidated, regulation
from webapp.store.base import every
from webapp.store.issued_papers import IssuedPaper, PaperKind, current_regulation, latest_paper
from webapp.store.offerings import Offering

Describe = Callable[[Offering, IssuedPaper | None], Outline]
# What announcing issues, in that order. Each can be read as a draft beforehand.
DESCRIBED_BY: dict[PaperKind, Describe] = {
    PaperKind.REGULATION: regulation,
    PaperKind.APPOINTMENT: appointment_decision,
    PaperKind.AGENTS: agents_notice,
    PaperKind.SALE_NOTICE: sale_notice,
    PaperKind.ENGLISH_NOTICE: english_notice,
}
_NOTICES = (PaperKind.AGENTS, PaperKind.SALE_NOTICE, PaperKind.ENGLISH_NOTICE)


def papers_due(offering: Offering) -> list[PaperKind]:
    applies = {
        PaperKind.REGULATION: not offering.own_regulation,
        PaperKind.APPOINTMENT: bool(offering.appointed),
        PaperKind.AGENTS: bool(offering.agent_ids),
        PaperKind.ENGLISH_NOTICE: not offering.terms.bars_foreigners,
    }
    return [kind for kind in DESCRIBED_BY if applies.get(kind, True)]


def issue_one(offering: Offering, kind: PaperKind) -> None:
    issuing.issue(offering, kind, partial(DESCRIBED_BY[kind], offering))


def issue_on_announcing(offering: Offering) -> None:
    for kind in papers_due(offering):
        if kind not in _NOTICES or _is_outdated(offering, kind):
            issue_one(offering, kind)


def follow_change(offering: Offering) -> None:
    """Amend the regulation and replace the notices, where they no longer say what is so.

    A sale that was announced without these papers gets none.
    """
    if offering.ended_at or not latest_paper(offering, PaperKind.SALE_NOTICE):
        return
    if in_force := current_regulation(offering):
        _amend(offering, in_force)
    if offering.opened_at is None:
        due = papers_due(offering)
        for kind in _NOTICES:
            if kind not in due:
                issuing.supersede(offering, kind)
            elif _is_outdated(offering, kind):
                issue_one(offering, kind)


def follow_site_change() -> None:
    """Follow a change of the site, an agent or the calendar, in every sale that is running."""
    running = sa.select(Offering).filter_by(ended_at=None, review_since=None)
    for offering in every(running.where(Offering.announced_at.is_not(None))):
        follow_change(offering)


def withdraw_notices(offering: Offering) -> None:
    issuing.supersede(offering, *_NOTICES)


def _amend(offering: Offering, in_force: IssuedPaper) -> None:
    if not (changes := changes_between(issuing.outline_of(in_force), regulation(offering))):
        return
    original = latest_paper(offering, PaperKind.REGULATION)
    assert original
    issuing.issue(offering, PaperKind.AMENDMENT, partial(amendment, original, changes), in_force.id)
    amendments = (
        IssuedPaper.of(offering).filter_by(kind=PaperKind.AMENDMENT).order_by(IssuedPaper.id)
    )
    issuing.supersede(offering, PaperKind.REGULATION)
    issuing.issue(
        offering, PaperKind.CONSOLIDATED, partial(consolidated, original, every(amendments))
    )


def _is_outdated(offering: Offering, kind: PaperKind) -> bool:
    issued = latest_paper(offering, kind)
    if issued is None or issued.superseded_at:
        return True
    return _facts_in(issuing.outline_of(issued)) != _facts_in(DESCRIBED_BY[kind](offering, None))


def _facts_in(notice: Outline) -> bytes:
    facts = [block for block in notice.blocks if isinstance(block, Fields | Grid)]
    return write_outline(Outline("", "", "", "", None, facts))
