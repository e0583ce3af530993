"""A registration's reference and status, and the requests that an investor can make."""

from webapp.messages import N_, Labelled
from webapp.vietnamese.codes import read_code
from webapp.vietnamese.identifiers import id_key

MEMO_PREFIX = "HP"  # stands before a reference in a transfer's memo
REFERENCE_DIGITS = 10


def bare_reference(typed: str) -> str:
    return id_key(read_code(typed)).removeprefix(MEMO_PREFIX)


class Status(Labelled):
    APPLIED = "applied", N_("Awaiting the desk")
    ACCEPTED = "accepted", N_("Accepted")
    REJECTED = "rejected", N_("Not accepted")
    CANCELLED = "cancelled", N_("Cancelled")


class RequestKind(Labelled):
    AMEND = "amend", N_("Amendment")
    CANCEL = "cancel", N_("Cancellation")
    LOST_SLIP = "lost_slip", N_("New slip for a lost one")
    DAMAGED_SLIP = "damaged_slip", N_("New slip for a damaged one")
    REFUND_ACCOUNT = "refund_account", N_("Change of refund account")


class RequestState(Labelled):
    OPEN = "open", N_("Awaiting a decision")
    GRANTED = "granted", N_("Granted")
    DENIED = "denied", N_("Denied")
    WITHDRAWN = "withdrawn", N_("Withdrawn")
    LAPSED = "lapsed", N_("Lapsed without a decision")
