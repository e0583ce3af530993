"""The projector and the public live page: one stage, drawn whole by the server."""

from typing import Any, NamedTuple

import sqlalchemy as sa
from flask import Blueprint, abort, g, render_template
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from webapp.actions.permits import Act
from webapp.actions.session import screen
from webapp.messages import Message
from webapp.rules.judging import judge, prices_that_count
from webapp.rules.record import Line
from webapp.rules.terms import Tie
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step
from webapp.store.base import count, db, first
from webapp.store.offerings import NoticeKind, Offering, Stage
from webapp.store.queries import tallies
from webapp.store.registrations import Registration
from webapp.store.results import published_result
from webapp.store.sittings import sitting_of
from webapp.store.slips import Box, Slip, SlipState, of_sitting
from webapp.web.forms.form import press
from webapp.web.guards.access import actor, allow, public
from webapp.web.rendering.navigation import overview_of

bp = Blueprint("screen", __name__)

BIDS_SHOWN = 600  # the latest; they page by themselves


class ShownBid(NamedTuple):
    code: int | None
    lines: list[Line]
    valid: bool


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
    """Only the room's own link ever shows a bid before the result, and only if the terms say so."""
    g.offering = offering  # whose words the sentences take
    scene, context = _scene(offering)
    if scene == "progress" and in_room and offering.conditions.bids_shown:
        context["bids"] = _confirmed_bids(offering)
    return Markup(
        render_template(
            f"session/screen/{scene}.html", offering=offering, in_room=in_room, **context
        )
    )


def _scene(offering: Offering) -> tuple[str, dict[str, Any]]:
    if not offering.is_in_session and (result := published_result(offering)):
        if result.figures.pending:
            return "tied", {"result": result, "rebid": sitting_of(offering, Pending.REBID)}
        if offering.terms.tie is Tie.REBID and result.figures.shares_sold:
            return "lot_won", {"result": result, "draw": sitting_of(offering, Pending.DRAW)}
        return "failure" if result.figures.failure else "result", {"result": result}
    if offering.stage is Stage.CALLED_OFF:
        notices = (
            each
            for each in offering.notices
            if each.kind in (NoticeKind.CALLED_OFF, NoticeKind.ANNULLED)
        )
        return "called_off", {"notice": next(notices)}
    if not offering.is_in_session:
        wait = offering.timetable[Step.SESSION] - offering.now()
        return "countdown", {"seconds": max(int(wait.total_seconds()), 0)}
    if offering.paused_at:
        return "paused", {}
    tally = tallies.slip_tally(offering)
    unopened = tally[SlipState.RECEIVED] + tally[SlipState.MISSING]
    if unopened < tally.to_open or offering.stage is Stage.REBID:
        return "progress", {"tally": tally, "pace": tallies.pace(offering, tally), "bids": None}
    attendance = tallies.attendance(offering)
    if attendance.failure:
        return "not_held", {"failure": attendance.failure}
    return "opening", {
        "tally": tally,
        "totals": tallies.registration_totals(offering),
        "boxes": count(Box, Box.offering_id == offering.id, Box.unsealed_at.is_(None)),
    }


def _confirmed_bids(offering: Offering) -> list[ShownBid]:
    rebid = sitting_of(offering, Pending.REBID)
    rows = db.session.execute(
        sa.select(Registration.code, Registration.lots, Slip.paper)
        .join_from(Slip, Registration)
        .where(Slip.offering_id == offering.id, Slip.confirmed_at.is_not(None))
        .where(Slip.state == SlipState.CONFIRMED, of_sitting(offering, rebid))
        .order_by(Slip.confirmed_at.desc(), Slip.id.desc())
        .limit(BIDS_SHOWN)
    )
    terms = offering.terms.starting_at(rebid.price) if rebid else offering.terms
    return [
        ShownBid(
            code, prices_that_count(terms, paper.lines)[0], bool(judge(terms, lots, paper).bids)
        )
        for code, lots, paper in rows
        if paper
    ]


@bp.post("/staff/offerings/<row:offering>/screen-key")
@allow(Act.RENEW_SCREEN)
def renew_screen(offering: Offering) -> ResponseReturnValue:
    done = Message("The room link is replaced. Screens that use the old one have been cut off.")
    return press(lambda: screen.renew_screen_key(actor(), offering), overview_of(offering), done)
