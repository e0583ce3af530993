"""The projector and the public live page: one stage, drawn whole by the server."""

from typing import Any

import sqlalchemy as sa
from flask import Blueprint, abort, g, render_template
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from webapp.actions.permits import Act
from webapp.actions.session import screen
from webapp.messages import Message
from webapp.settings import site_url
from webapp.store.base import first
from webapp.store.offerings import Anchor, Directions, Offering
from webapp.web.forms.form import press
from webapp.web.guards.access import actor, allow, public
from webapp.web.rendering.navigation import overview_of
from webapp.web.session.scenes import ROWS_SHOWN, scene_of

bp = Blueprint("screen", __name__)


def room_of(key: str) -> Offering | None:
    return (
        first(sa.select(Offering).filter_by(screen_key=key))
        if key.isascii() and key.isprintable()
        else None
    )


@bp.get("/room/<key>")
@public
def room(key: str) -> str:
    offering = room_of(key) or abort(404)
    stage = draw_stage(offering, in_room=True)
    return render_template("session/screen/screen.html", offering=offering, stage=stage, key=key)


@bp.get("/offerings/<row:offering>/live")
@public
def live(offering: Offering) -> str:
    stage = draw_stage(offering, in_room=False)
    return render_template("session/screen/screen.html", offering=offering, stage=stage, key="")


def draw_stage(offering: Offering, *, in_room: bool) -> Markup:
    """Render the whole stage. The chair's directions apply in the room, not on the public page."""
    g.offering = offering  # sentences take their vocabulary from this offering
    scene = scene_of(offering, in_room=in_room)
    directions = offering.directions if in_room and offering.directions else Directions()
    chosen = [slide for slide in scene.slides if scene.cue_for(slide) == directions.slide]
    anchor = directions.anchor if directions.is_held else None
    return Markup(
        render_template(
            "session/screen/stage.html",
            offering=offering,
            in_room=in_room,
            scene=scene.name,
            showing=scene.showing,
            slides=chosen or scene.slides,
            directions=directions,
            anchor=anchor._asdict() if anchor and anchor.showing == scene.showing else None,
            site_url=site_url(),
            **scene.context,
        )
    )


def hold_at(key: str, place: Any) -> None:
    """Take a room's screen's report of where it is held. One that makes no sense is ignored."""
    if not ((offering := room_of(key)) and isinstance(place, dict)):
        return
    scene, turns = scene_of(offering, in_room=True), (offering.directions or Directions()).turns
    slide, page = place.get("slide"), place.get("page", -1)
    is_current = (place.get("showing"), place.get("turns")) == (scene.showing, turns)
    if is_current and slide in scene.slides and page in range(ROWS_SHOWN):
        screen.anchor(offering, Anchor(scene.showing, str(slide), int(page), turns))


@bp.post("/staff/offerings/<row:offering>/screen-key")
@allow(Act.RENEW_SCREEN)
def renew_screen(offering: Offering) -> ResponseReturnValue:
    done = Message("The room link is replaced. Screens that use the old one have been cut off.")
    return press(lambda: screen.renew_screen_key(actor(), offering), overview_of(offering), done)
