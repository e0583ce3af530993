"""The stages that an offering goes through."""

from webapp.messages import N_, Labelled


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


IN_SESSION = (Stage.SESSION, Stage.REBID)  # slips are open whose prices are still secret
IN_A_TIE = (Stage.TIED, Stage.REBID, Stage.DRAW)
