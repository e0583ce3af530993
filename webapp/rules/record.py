"""The record: all that decides a result, and no personal data."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from webapp.messages import N_, Labelled
from webapp.rules.terms import Terms


class Defect(Labelled):
    UNSTAMPED = "unstamped", N_("Not stamped")
    UNSIGNED = "unsigned", N_("Not signed")
    DAMAGED = "damaged", N_("Torn or erased")
    UNSEALED = "unsealed", N_("Envelope not signed over its seal")
    ILLEGIBLE = "illegible", N_("Illegible")
    VOID_SERIAL = "void_serial", N_("A replaced slip was handed in")
    VOIDED_BY_COUNCIL = "voided_by_council", N_("Voided by the council")


class Line(NamedTuple):
    """One line as it is written on the paper. None is blank, which is not zero."""

    price: int | None
    quantity: int | None
    price_words: str | None = None


class Paper(NamedTuple):
    """What a handed-in slip says."""

    lines: tuple[Line, ...] = ()
    defects: tuple[Defect, ...] = ()
    late: bool = False
    salt: str | None = None  # in hex, if it was sealed online


class Investor(NamedTuple):
    code: int
    registered: int  # lots
    deposit_paid: int
    slip: Paper | None = None
    foreign: bool = False
    cancelled: bool = False
    disqualified: bool = False
    declined: bool = False
    paid: int = 0
    rebid: Paper | None = None  # their second slip, after a tie


@dataclass(frozen=True, slots=True)
class Record:
    terms: Terms
    investors: Sequence[Investor]
    payments_closed: bool = False
    supersedes: str | None = None  # the SHA-256 of the published record that it corrects
    rebid_held: bool = False
    drawn: int | None = None  # the code of the investor whom the draw gave the lot
    read_as: int = field(default=1, compare=False)  # the format that its file declared
    box: str | None = None  # the SHA-256 of the list of bids that were sealed online
