"""The states of a slip."""

from webapp.messages import N_, Labelled


class SlipState(Labelled):
    ISSUED = "issued", N_("Issued, not handed in")
    VOID = "void", N_("Void")
    LATE = "late", N_("Handed in late")
    RECEIVED = "received", N_("Envelope signed for")
    MISSING = "missing", N_("Envelope missing")
    SET_ASIDE = "set_aside", N_("Set aside unopened")
    KEYED_ONCE = "keyed_once", N_("Keyed once")
    MISMATCH = "mismatch", N_("Clerks are rechecking")
    DISPUTED = "disputed", N_("Clerks disagree: awaits a ruling")
    REFERRED = "referred", N_("Envelope holds a void slip")
    FLAGGED = "flagged", N_("Irregular: awaits a ruling")
    CONFIRMED = "confirmed", N_("Confirmed")


WITH_CLERKS = (SlipState.RECEIVED, SlipState.KEYED_ONCE, SlipState.MISMATCH)
WITH_COUNCIL = (SlipState.DISPUTED, SlipState.FLAGGED, SlipState.REFERRED, SlipState.MISSING)
TO_BE_OPENED = (*WITH_CLERKS, *WITH_COUNCIL, SlipState.CONFIRMED)
