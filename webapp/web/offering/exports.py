"""Spreadsheets of an offering. They obey the same roles and secrecy as its pages."""

from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.documents.offering.exports import Export, export
from webapp.documents.spreadsheets import Format
from webapp.messages import Message
from webapp.rules.stages import Stage
from webapp.store.offerings import Offering
from webapp.web import jobs
from webapp.web.guards.access import SEE_INVESTORS, actor, agent_of, allow
from webapp.web.rendering.pages import one_of

bp = Blueprint("exports", __name__)


def available(offering: Offering) -> list[Export]:
    ready = {
        Export.SLIPS: not offering.terms.is_fixed,
        Export.RESULTS: offering.is_published,
        Export.SHAREHOLDERS: offering.stage is Stage.CLOSED,
    }
    return [each for each in Export if ready.get(each, True)]


@bp.get("/staff/offerings/<row:offering>/exports")
@allow(*SEE_INVESTORS)
def choose(offering: Offering) -> str:
    agents = [] if actor().agent_id else offering.agents
    return render_template(
        "offering/exports/choose.html",
        offering=offering,
        exports=[it for it in Export if not (it is Export.SLIPS and offering.terms.is_fixed)],
        ready=available(offering),
        agents=agents,
    )


@bp.get(f"/staff/offerings/<row:offering>/exports/{one_of(Export, 'name')}.<any(xlsx, csv):ending>")
@allow(*SEE_INVESTORS)
def sheet(offering: Offering, name: str, ending: str) -> ResponseReturnValue:
    which = Export(name) if name in available(offering) else abort(404)
    wanted = request.args.get("agent", type=int)
    agent_id = agent_of(offering, wanted).id if wanted else actor().agent_id
    title, back = Message("%(text)s", text=which), url_for("exports.choose", offering=offering)
    return jobs.send_long(title, back, export, offering, which, agent_id, Format(ending))
