"""The list of offerings, and the page of each, for any visitor."""

import sqlalchemy as sa
from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue
from flask_babel import get_locale

from webapp.documents.intake import investor_forms
from webapp.rules.terms import SaleKind
from webapp.rules.timetable import Step
from webapp.store.base import every, mapping
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.results import StoredResult
from webapp.store.vetting import Dossier, DossierState
from webapp.vietnamese.text import fold, sort_key
from webapp.web import jobs
from webapp.web.guards.access import public
from webapp.web.rendering.pages import one_of, paginate, search_text

bp = Blueprint("public", __name__)


@bp.get("/")
@public
def index() -> str:
    announced = sa.select(Offering).where(Offering.announced_at.is_not(None))
    words = fold(search_text()).split()
    found = [
        each
        for each in sorted(every(announced), key=lambda each: each.timetable[Step.SESSION])
        if all(word in fold(f"{each.company} {each.owner}") for word in words)
    ]
    past = [each for each in found if each.ended_at or (each.is_published and not each.is_tied)]
    ahead = [each for each in found if each not in past]
    taking = (each for each in ahead if each.is_registering or each.takes_dossiers)
    listing = paginate(past[::-1])
    figures = sa.select(StoredResult.offering_id, StoredResult.figures)
    published = StoredResult.offering_id.in_(
        [each.id for each in listing.items if each.is_published]
    )
    return render_template(
        "offering/public/index.html",
        open_now=[each for each in taking if each.terms.kind is not SaleKind.PLACEMENT],
        ahead=ahead,
        listing=listing,
        figures=mapping(figures.where(published)),
    )


@bp.get("/offerings/<row:offering>")
@public
def offering(offering: Offering) -> str:
    return render_template(
        "offering/public/offering.html",
        offering=offering,
        approved=_approved_names(offering),
        blanks=investor_forms.forms_of(offering),
    )


def _approved_names(offering: Offering) -> list[str] | None:
    if not offering.approved_list_at or offering.erased_at:
        return None
    names = sa.select(Party.name).join(Dossier).where(Dossier.offering_id == offering.id)
    return sorted(every(names.where(Dossier.state == DossierState.APPROVED)), key=sort_key)


@bp.get(f"/offerings/<row:offering>/forms/{one_of(investor_forms.FormPaper, 'name')}.pdf")
@public
def blank_form(offering: Offering, name: str) -> ResponseReturnValue:
    paper, in_english = investor_forms.FormPaper(name), str(get_locale()) == "en"
    return jobs.send(investor_forms.blank_form(offering, paper, foreign=in_english))
