"""The register of an offering's issued papers, and the page on which anybody checks one."""

import sqlalchemy as sa
from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.messages import Message
from webapp.rules.roles import Role
from webapp.store.base import first
from webapp.store.issued_papers import (
    CODE_DIGITS,
    OF_A_RESULT,
    IssuedPaper,
    PaperKind,
    latest_paper,
)
from webapp.store.offerings import Notice, Offering
from webapp.vietnamese.codes import is_code, read_code
from webapp.vietnamese.dates import day_of
from webapp.web.guards.access import actor, allow, public
from webapp.web.printing import ENDING, send_issued
from webapp.web.rendering.pages import paginate

bp = Blueprint("issued_papers", __name__)
bp.add_app_template_global(day_of)

_KEEPERS = (Role.COUNCIL, Role.ORGANISER, Role.AUDITOR, Role.VETTING, Role.OWNER)
_OF_THE_SESSION = {Role.COUNCIL, Role.ORGANISER, Role.AUDITOR}
_READERS = {
    **dict.fromkeys(OF_A_RESULT, _OF_THE_SESSION | {Role.OWNER}),
    PaperKind.APPOINTMENT: set(_KEEPERS),
    PaperKind.VETTING_LETTER: {Role.VETTING, Role.AUDITOR},
    PaperKind.VETTING_MINUTES: {Role.VETTING, Role.ORGANISER, Role.AUDITOR},
}


@bp.app_template_global()
def may_read(paper: IssuedPaper) -> bool:
    readers = _READERS.get(paper.kind, _OF_THE_SESSION)
    if paper.kind is PaperKind.DISQUALIFICATION and not paper.offering.is_published:
        readers = {Role.COUNCIL}  # its reason may quote a price
    return not paper.is_erased and (paper.kind.is_public or not readers.isdisjoint(actor().roles))


@bp.get("/staff/offerings/<row:offering>/papers")
@allow(*_KEEPERS)
def register(offering: Offering) -> str:
    listing = paginate(IssuedPaper.of(offering).order_by(IssuedPaper.id.desc()))
    return render_template(
        "offering/issued_papers/register.html", offering=offering, listing=listing
    )


@bp.get(f"/staff/papers/<row:paper>.{ENDING}")
@allow(*_KEEPERS)
def fetch(paper: IssuedPaper, ending: str) -> ResponseReturnValue:
    back = url_for("issued_papers.register", offering=paper.offering)
    return send_issued(paper if may_read(paper) else abort(404), back, ending)


@bp.get("/notices/<row:notice>.pdf")
@public
def notice(notice: Notice) -> ResponseReturnValue:
    return send_issued(paper_of(notice) or abort(404), "")


@bp.app_template_global()
def paper_of(notice: Notice) -> IssuedPaper | None:
    return latest_paper(notice.offering, PaperKind.NOTICE, notice.id)


@bp.get("/papers")
@bp.get("/papers/<code>")
@public
def check(code: str = "") -> ResponseReturnValue:
    """Let anybody check a paper by its code, showing nothing of what it says or of whom."""
    typed = read_code(code or request.args.get("code", ""))[:40]
    fault, paper = None, None
    if typed and not is_code(typed, CODE_DIGITS):
        fault = Message("This code is mistyped: check its %(count)s digits.", count=CODE_DIGITS)
    elif typed and not (paper := first(sa.select(IssuedPaper).filter_by(code=typed))):
        fault = Message("No paper issued here has this code.")
    page = render_template(
        "offering/issued_papers/check.html", typed=typed, fault=fault, paper=paper
    )
    return page, 404 if fault else 200
