"""The states of a slip, and every named transition between them."""

from typing import NamedTuple

from webapp.messages import N_, Labelled


class SlipState(Labelled):
    ISSUED = "issued", N_("Issued, not handed in")
    VOID = "void", N_("Void")
    LATE = "late", N_("Handed in late")
    RECEIVED = "received", N_("Envelope signed for")
    ONLINE = "online", N_("Bid sealed online")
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
TO_BE_OPENED = (*WITH_CLERKS, *WITH_COUNCIL, SlipState.ONLINE, SlipState.CONFIRMED)

SEALED = (SlipState.RECEIVED, SlipState.MISSING)
_UNOPENED = (SlipState.ISSUED, SlipState.LATE, SlipState.RECEIVED, SlipState.ONLINE)


class Transition(NamedTuple):
    """One way in which a slip's state changes.

    Without a target, the new state depends on whether and when the envelope was signed for.
    """

    sources: tuple[SlipState, ...]
    target: SlipState | None = None

    def applied_to(self, state: SlipState, as_signed_for: SlipState | None = None) -> SlipState:
        """Return the new state, or raise ValueError if the transition does not apply.

        Acts refuse beforehand what a user may not do, so that error means a bug.
        """
        target = self.target or as_signed_for
        if state not in self.sources or target is None:
            raise ValueError(f"a slip that is {state} cannot become {target}")
        return target


# At the counter
SIGN_FOR = Transition((SlipState.ISSUED,))
UNDO_SIGNING = Transition((SlipState.RECEIVED, SlipState.LATE), SlipState.ISSUED)
VOID = Transition(tuple(SlipState), SlipState.VOID)
REVIVE = Transition((SlipState.VOID,))

# Online, where a standing bid takes the place of the envelope
BID_ONLINE = Transition((SlipState.ISSUED, SlipState.ONLINE), SlipState.ONLINE)
WITHDRAW_BID = Transition((SlipState.ONLINE,), SlipState.ISSUED)
SEAL_AGAIN = Transition(
    (SlipState.SET_ASIDE, SlipState.FLAGGED, SlipState.CONFIRMED), SlipState.ONLINE
)
FIND_DAMAGED = Transition((SlipState.ONLINE,), SlipState.MISSING)
# On the way to the room
MISS = Transition(SEALED, SlipState.MISSING)
FIND = Transition(SEALED, SlipState.RECEIVED)

# With the clerks
KEY_ONCE = Transition(WITH_CLERKS, SlipState.KEYED_ONCE)
RECHECK = Transition(WITH_CLERKS, SlipState.MISMATCH)
DISPUTE = Transition((SlipState.MISMATCH,), SlipState.DISPUTED)
REFER = Transition((SlipState.RECEIVED,), SlipState.REFERRED)

# Once it is agreed or ruled what the paper says
FLAG = Transition((*TO_BE_OPENED, SlipState.SET_ASIDE), SlipState.FLAGGED)
CONFIRM = Transition((*TO_BE_OPENED, SlipState.SET_ASIDE), SlipState.CONFIRMED)

# By the council's decisions
SEND_TO_CLERKS = Transition((SlipState.ISSUED, SlipState.LATE, *TO_BE_OPENED), SlipState.RECEIVED)
EXCLUDE = Transition((SlipState.ISSUED, *TO_BE_OPENED))
SET_ASIDE = Transition(TO_BE_OPENED, SlipState.SET_ASIDE)
BRING_BACK = Transition((SlipState.SET_ASIDE,), SlipState.RECEIVED)
READMIT_UNDELIVERED = Transition(_UNOPENED, SlipState.MISSING)
