"""The stages that an offering goes through."""

from datetime import datetime
from typing import Protocol

from webapp.messages import N_, Labelled
from webapp.rules.timetable import Timetable


class Stage(Labelled):
    DRAFT = "draft", N_("Draft")
    ANNOUNCED = "announced", N_("Announced")
    SLIPS_IN = "slips_in", N_("Collecting slips")
    SESSION = "session", N_("In session")
    TIED = "tied", N_("Tied: second bids awaited")
    REBID = "rebid", N_("Opening the second bids")
    DRAW = "draw", N_("Tied again: the draw is awaited")
    RESULT = "result", N_("Result published")
    PAYMENT = "payment", N_("Payment")
    CLOSED = "closed", N_("Closed")
    CALLED_OFF = "called_off", N_("Called off")


BEFORE_THE_SESSION = (Stage.DRAFT, Stage.ANNOUNCED, Stage.SLIPS_IN)
IN_SESSION = (Stage.SESSION, Stage.REBID)  # slips are open whose prices are still secret
IN_A_TIE = (Stage.TIED, Stage.REBID, Stage.DRAW)


class Sale(Protocol):
    """What the rules need to know of an offering's dates. A stored `Offering` is one."""

    @property
    def stage(self) -> Stage: ...
    @property
    def timetable(self) -> Timetable: ...
    @property
    def opened_at(self) -> datetime | None: ...
    @property
    def ended_at(self) -> datetime | None: ...
    @property
    def clock_offset(self) -> int: ...
