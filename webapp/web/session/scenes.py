"""What a screen shows: the scene that the sale is at, and that scene's slides."""

from typing import Any, NamedTuple

import sqlalchemy as sa

from webapp.messages import N_, Labelled
from webapp.rules.judging import judge, prices_that_count
from webapp.rules.record import Line
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import Stage
from webapp.rules.terms import Tie
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step
from webapp.store.base import count, db
from webapp.store.offerings import Notice, NoticeKind, Offering
from webapp.store.online_bids import closed_box
from webapp.store.queries.session import tallies
from webapp.store.queries.session.ties import winners_code
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome, StoredResult, published_result
from webapp.store.sittings import sitting_of
from webapp.store.slips import Box, Slip, of_sitting

ROWS_SHOWN = 600  # the most bids or winners on a screen, which pages through them by itself


class Slide(Labelled):
    """One page of a screen. Each has a template of its name, but MAIN uses the scene's."""

    MAIN = "main", N_("The main figures")
    TERMS = "terms", N_("The terms and the turnout")
    RULES = "rules", N_("How the result is decided")
    CURVE = "curve", N_("Demand and the cut-off")
    DETAILS = "details", N_("The result in detail")
    WINNERS = "winners", N_("Winners by code")
    LOOK_UP = "look_up", N_("Look up your own outcome")
    NOTICES = "notices", N_("Notices")


class Scene(NamedTuple):
    name: str
    context: dict[str, Any]
    slides: tuple[Slide, ...] = (Slide.MAIN,)

    def adding(self, *slides: Slide, **context: Any) -> "Scene":
        return Scene(self.name, self.context | context, self.slides + slides)

    @property
    def showing(self) -> str:
        """A name that changes whenever a screen starts afresh: with the scene, or a new notice."""
        notices = self.context.get("notices")
        return f"{self.name} {notices[0].id if notices else 0}"

    def cue_for(self, slide: Slide) -> str:
        """Name a slide together with its scene, for the chair to choose.

        The choice thus lapses with the scene, and never hides the result.
        """
        return f"{self.name}/{slide.value}"


class ShownBid(NamedTuple):
    code: int | None
    lines: list[Line]
    valid: bool


def scene_of(offering: Offering, *, in_room: bool) -> Scene:
    """Choose the scene and slides that a screen shows now.

    Only the room's own link ever shows a bid or a winner, and only if the terms say so.
    """
    by_code = in_room and offering.conditions.bids_shown
    if not offering.is_in_session and (result := published_result(offering)):
        scene = _result(offering, result)
        if by_code and result.figures.shares_sold:
            scene = scene.adding(Slide.WINNERS, winners=_winners(offering))
        if in_room:
            scene = scene.adding(Slide.LOOK_UP)
    elif offering.stage is Stage.CALLED_OFF:
        endings = NoticeKind.CALLED_OFF, NoticeKind.ANNULLED
        notice = next(each for each in offering.notices if each.kind in endings)
        return Scene("called_off", {"notice": notice})
    elif offering.terms.is_fixed:
        is_shown = offering.conditions.demand_shown
        totals = tallies.registration_totals(offering) if is_shown else offering.totals
        return Scene("orders", {"totals": totals})
    elif offering.is_in_session:
        scene = _sitting(offering, by_code)
    elif box := closed_box(offering):
        return Scene("box", {"box": box, "failure": tallies.attendance(offering).failure})
    else:
        wait = offering.timetable[Step.SESSION] - offering.now()
        return Scene("countdown", {"seconds": max(int(wait.total_seconds()), 0)})
    notices = _since_the_opening(offering)
    return scene.adding(Slide.NOTICES, notices=notices) if notices else scene


def _result(offering: Offering, result: StoredResult) -> Scene:
    figures, context = result.figures, {"result": result}
    if figures.pending:
        return Scene("tied", context).adding(rebid=sitting_of(offering, Pending.REBID))
    if figures.failure:
        return Scene("failure", context)
    if offering.terms.tie is Tie.REBID and figures.shares_sold:
        drawn = winners_code(offering) if Pending.DRAW in figures.ties else None
        return Scene("lot_won", context).adding(Slide.DETAILS, drawn=drawn)
    has_curve = figures.shares_sold and not (offering.terms.is_one_lot or offering.terms.is_fixed)
    return Scene("result", context).adding(*[Slide.CURVE] * bool(has_curve), Slide.DETAILS)


def _sitting(offering: Offering, by_code: bool) -> Scene:
    if offering.paused_at:
        return Scene("paused", {})
    tally = tallies.slip_tally(offering)
    unopened = tally[SlipState.RECEIVED] + tally[SlipState.MISSING]
    if unopened < tally.to_open or offering.stage is Stage.REBID:
        bids = _confirmed_bids(offering) if by_code else None
        return Scene(
            "progress", {"tally": tally, "pace": tallies.pace(offering, tally), "bids": bids}
        )
    if failure := tallies.attendance(offering).failure:
        return Scene("not_held", {"failure": failure})
    return Scene("opening", {"tally": tally}).adding(
        Slide.TERMS,
        Slide.RULES,
        totals=tallies.totals_at_opening(offering),
        boxes=count(Box, Box.offering_id == offering.id, Box.unsealed_at.is_(None)),
    )


def _since_the_opening(offering: Offering) -> list[Notice]:
    opened_at = offering.opened_at
    return [each for each in offering.notices if opened_at and each.at >= opened_at]


def _winners(offering: Offering) -> list[Any]:
    return list(
        db.session.execute(
            sa.select(Registration.code, StoredOutcome.shares, StoredOutcome.amount)
            .join_from(StoredOutcome, Registration)
            .where(StoredOutcome.offering_id == offering.id, StoredOutcome.shares > 0)
            .order_by(Registration.code)
            .limit(ROWS_SHOWN)
        )
    )


def _confirmed_bids(offering: Offering) -> list[ShownBid]:
    rebid = sitting_of(offering, Pending.REBID)
    rows = db.session.execute(
        sa.select(Registration.code, Registration.lots, Slip.paper)
        .join_from(Slip, Registration)
        .where(Slip.offering_id == offering.id, Slip.confirmed_at.is_not(None))
        .where(Slip.state == SlipState.CONFIRMED, of_sitting(offering, rebid))
        .order_by(Slip.confirmed_at.desc(), Slip.id.desc())
        .limit(ROWS_SHOWN)
    )
    terms = offering.terms.starting_at(rebid.price) if rebid else offering.terms
    return [
        ShownBid(
            code, prices_that_count(terms, paper.lines)[0], bool(judge(terms, lots, paper).bids)
        )
        for code, lots, paper in rows
        if paper
    ]
