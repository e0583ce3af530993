"""A sale's regulation and notices for any visitor: as a page, a PDF or a Word file."""

from flask import Blueprint, abort, render_template
from flask.typing import ResponseReturnValue

from webapp.actions.issuing import outline_of
from webapp.documents.layout.outline import Noted, split_lead
from webapp.store.base import every
from webapp.store.issued_papers import OF_THE_ANNOUNCEMENT, IssuedPaper, current_regulation
from webapp.store.offerings import Offering
from webapp.web.guards.access import public
from webapp.web.printing import ENDING, send_issued
from webapp.web.rendering.pages import download

bp = Blueprint("public_papers", __name__)
bp.add_app_template_global(split_lead)
bp.add_app_template_filter(lambda block: type(block).__name__, "kind")
bp.add_app_template_test(lambda cell: isinstance(cell, Noted), "noted")


@bp.app_template_global()
def papers_in_force(offering: Offering) -> list[IssuedPaper]:
    """List the regulation, its amendments and the notices that stand."""
    current = IssuedPaper.of(offering).filter_by(superseded_at=None)
    found = every(current.where(IssuedPaper.kind.in_(OF_THE_ANNOUNCEMENT)))
    return sorted(found, key=lambda paper: (OF_THE_ANNOUNCEMENT.index(paper.kind), -paper.id))


@bp.get("/issued/<row:paper>")
@bp.get(f"/issued/<row:paper>.{ENDING}")
@public
def read(paper: IssuedPaper, ending: str = "") -> ResponseReturnValue:
    if not (paper.kind.is_public and paper.has_outline):
        abort(404)
    if ending:
        return send_issued(paper, "", ending)
    return render_template(
        "offering/public_papers/read.html", paper=paper, outline=outline_of(paper)
    )


@bp.get("/offerings/<row:offering>/regulation")
@bp.get(f"/offerings/<row:offering>/regulation.{ENDING}")
@public
def regulation(offering: Offering, ending: str = "") -> ResponseReturnValue:
    """Give the regulation that is in force, at an address that an amendment does not change."""
    if (own := offering.own_regulation) and ending != "docx":
        return download(own.name, own.media_type, own.content)
    return read(current_regulation(offering) or abort(404), ending)
