"""The chair directs the room's screens."""

from typing import Any

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.permits import Act
from webapp.actions.session import screen
from webapp.messages import N_, Message
from webapp.store.offerings import Directions, Offering
from webapp.web.forms.fields import Choice, ShortText
from webapp.web.forms.form import Form, press
from webapp.web.guards.access import actor, allow
from webapp.web.session.proceedings import desk_of
from webapp.web.session.scenes import scene_of

bp = Blueprint("room", __name__)

_CUES: dict[str, dict[str, Any]] = {
    "back": {"turn": -1, "is_held": True},
    "forward": {"turn": 1, "is_held": True},
    "hold": {"is_held": True},
    "release": {"is_held": False},
    "clear": {"message": ""},
}


class DirectionsForm(Form):
    button = N_("Show on the screen")
    slide = Choice(N_("Which page shows"), optional=True)
    message = ShortText(
        N_("Message to the room"),
        optional=True,
        hint=N_("It stands above every page until you take it down. The public page never has it."),
    )

    def __init__(self, offering: Offering) -> None:
        scene, directions = scene_of(offering, in_room=True), offering.directions or Directions()
        cues: dict[str, object] = {"all": Message("Each in turn")}
        cues |= {scene.cue_for(slide): slide for slide in scene.slides}
        slide = directions.slide if directions.slide in cues else "all"
        super().__init__(data={"slide": slide, "message": directions.message})
        self.slide.offer(cues)


@bp.route("/staff/offerings/<row:offering>/room", methods=["GET", "POST"])
@allow(Act.DIRECT)
def controls(offering: Offering) -> ResponseReturnValue:
    form = DirectionsForm(offering)
    return form.submit(
        lambda: screen.direct(
            actor(), offering, slide=form.slide.data or "", message=form.message.data
        ),
        url_for("room.controls", offering=offering),
        Message("The room's screens have been told."),
    ) or form.show(
        Message("Direct the room's screen"),
        template="session/room/controls.html",
        offering=offering,
        directions=offering.directions or Directions(),
        back=desk_of(offering),
    )


@bp.post("/staff/offerings/<row:offering>/room/<any(back, forward, hold, release, clear):cue>")
@allow(Act.DIRECT)
def give_cue(offering: Offering, cue: str) -> ResponseReturnValue:
    back = url_for("room.controls", offering=offering)
    return press(lambda: screen.direct(actor(), offering, **_CUES[cue]), back)
