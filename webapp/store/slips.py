"""Bid slips from issue to ruling, the boxes they travel in, and what is said in the room."""

from collections.abc import Sequence
from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.messages import N_, Labelled
from webapp.rules.record import Paper
from webapp.rules.record_json import paper_json, read_paper
from webapp.rules.registrations import RequestKind, RequestState
from webapp.rules.slip_states import SlipState, Transition
from webapp.rules.stages import Stage
from webapp.rules.terms import Terms, Tie
from webapp.rules.ties import Pending
from webapp.rules.timetable import Step, last_moment_for_slips
from webapp.store.base import PERSONAL, Packed, Personal, Text, db, every, every_with, partial_index
from webapp.store.bulk import update_many
from webapp.store.offerings import Offering, OfferingRow
from webapp.store.registrations import Registration
from webapp.store.site import Agent
from webapp.store.sittings import Sitting, sitting_of
from webapp.store.staff import Staff
from webapp.vietnamese.codes import read_code
from webapp.vietnamese.identifiers import id_key

SERIAL_DIGITS = 9
PAPER = Packed(read_paper, paper_json)

_PAPERS = Packed(lambda data: tuple(map(read_paper, data)), lambda all: list(map(paper_json, all)))


class Channel(Labelled):
    HAND = "hand", N_("By hand")
    POST = "post", N_("By post")


class Box(OfferingRow):
    __tablename__ = "boxes"
    __table_args__ = (sa.UniqueConstraint("offering_id", "number"),)

    number: Mapped[int]
    agent_id: Mapped[int | None] = mapped_column(sa.ForeignKey("agents.id"))
    branch: Mapped[Text]
    seal: Mapped[str]
    witness: Mapped[str | None] = mapped_column(info=PERSONAL)  # who witnessed the sealing
    envelopes: Mapped[int]
    sealed_at: Mapped[datetime]
    received_at: Mapped[datetime | None]
    unsealed_at: Mapped[datetime | None]  # set if it was sealed by mistake; it then holds nothing
    remark: Mapped[Personal]  # a remark on the box's state when it was received

    agent: Mapped[Agent | None] = relationship(lazy="joined")

    @property
    def subject(self) -> str:
        return f"#{self.number}"

    def has_seal(self, typed: str) -> bool:
        return id_key(read_code(typed)) == id_key(read_code(self.seal))

    @property
    def came_late(self) -> bool:
        return bool(self.received_at and self.received_at > self.offering.timetable[Step.BOXES])


def sealed_boxes(offering: Offering) -> sa.Select[Box]:
    return Box.of(offering).filter_by(unsealed_at=None).order_by(Box.number)


class Slip(OfferingRow):
    __tablename__ = "slips"
    __table_args__ = (
        sa.Index(None, "offering_id", "state", "box_id"),
        sa.Index(None, "offering_id", "confirmed_at"),
        *(
            partial_index(
                name,
                "registration_id",
                where=f"state != 'void' AND sitting_id IS {which}",
                unique=True,
            )
            for name, which in (("one_live_slip", "NULL"), ("one_live_second_slip", "NOT NULL"))
        ),
    )

    registration_id: Mapped[int] = mapped_column(sa.ForeignKey("registrations.id"), index=True)
    serial: Mapped[str] = mapped_column(unique=True)
    state: Mapped[SlipState] = mapped_column(default=SlipState.ISSUED)
    issued_at: Mapped[datetime]
    signed_for_at: Mapped[datetime | None]
    signed_by_id: Mapped[int | None]
    branch: Mapped[str | None]  # the branch at which the envelope was signed for
    is_sealed_online: Mapped[bool | None]  # it then stands for an online bid, and has no envelope
    at_organiser: Mapped[bool | None]  # True if an agent's investor brought it to the organiser
    channel: Mapped[Channel | None]
    box_id: Mapped[int | None] = mapped_column(sa.ForeignKey("boxes.id"), index=True)
    round: Mapped[int] = mapped_column(default=1)  # goes up when the council reopens it
    paper: Mapped[Paper | None] = mapped_column(PAPER)  # as agreed by two clerks, or as ruled
    confirmed_at: Mapped[datetime | None]
    sitting_id: Mapped[int | None]  # set only on a second slip

    sitting: Mapped[Sitting | None] = relationship(
        primaryjoin="foreign(Slip.sitting_id) == Sitting.id"
    )
    registration: Mapped[Registration] = relationship()
    box: Mapped[Box | None] = relationship()
    all_entries: Mapped[list["Entry"]] = relationship(order_by="Entry.id", viewonly=True)
    rulings: Mapped[list["Ruling"]] = relationship(order_by="Ruling.id", viewonly=True)

    @property
    def subject(self) -> str:
        return self.serial

    @property
    def agent_id(self) -> int | None:
        return self.registration.agent_id

    @property
    def is_live(self) -> bool:
        return self.state is not SlipState.VOID

    @property
    def is_online(self) -> bool:
        return bool(self.is_sealed_online)

    @property
    def is_in_hand(self) -> bool:
        """Whether the investor still has the slip."""
        return self.state is SlipState.ISSUED

    @property
    def terms(self) -> Terms:
        """The terms that the slip is judged by. A second slip starts at the tied price."""
        terms = self.offering.terms
        return terms.starting_at(self.sitting.price) if self.sitting else terms

    @property
    def is_before_opening(self) -> bool:
        return (self.sitting or self.offering).opened_at is None

    @property
    def may_be_posted(self) -> bool:
        return self.offering.takes_post and not self.sitting

    @property
    def is_in_play(self) -> bool:
        """Whether clerks and the council now deal with this slip's sitting."""
        return self.sitting in sittings_in_play(self.offering)

    @property
    def is_reported_lost(self) -> bool:
        """Whether the investor has said that this serial is lost, and not taken that back."""
        return self.signed_for_at is None and any(
            each.kind is RequestKind.LOST_SLIP
            and each.state in (RequestState.OPEN, RequestState.LAPSED)
            and each.is_about(self.id)
            for each in self.registration.requests
        )

    @property
    def deadline(self) -> datetime:
        return self.deadline_by(self.channel or Channel.HAND)

    def deadline_by(self, channel: Channel) -> datetime:
        if self.sitting:
            return self.sitting.slips_by
        if self.is_online or not self.offering.has_slips:
            return self.offering.timetable[Step.BIDS_ONLINE]
        by_post = channel is Channel.POST and self.may_be_posted
        return self.offering.timetable[Step.SLIPS_BY_POST if by_post else Step.SLIPS_BY_HAND]

    @property
    def state_as_signed_for(self) -> SlipState:
        if self.is_online:
            return SlipState.ONLINE
        if self.signed_for_at is None:
            return SlipState.ISSUED
        return SlipState.LATE if self.signed_for_at > self.deadline else SlipState.RECEIVED

    @property
    def entries(self) -> list["Entry"]:
        return [entry for entry in self.all_entries if entry.round == self.round]

    def move(self, transition: Transition) -> None:
        """Change the state. Nothing but this and `move_slips` assigns it."""
        self.state = transition.applied_to(self.state, self.state_as_signed_for)


# The agent whose desk has an envelope, or NULL for the organiser's. Join the slip's registration.
HOLDER = sa.case((Slip.at_organiser.is_(True), None), else_=Registration.agent_id)


def move_slips(ids: sa.Select[int], transition: Transition, **values: object) -> int:
    """Move every slip that `ids` selects, give it `values` too, and return how many there were."""
    found = every(ids)
    update_many(Slip, found, lambda row: {"state": transition.applied_to(row["state"]), **values})
    return len(found)


def sittings_in_play(offering: Offering) -> list[Sitting | None]:
    """List the sittings whose slips are in play, with None standing for the first sitting.

    Second slips are out of play until their opening, and are the only ones in play during it.
    """
    rebid = sitting_of(offering, Pending.REBID)
    if offering.reached is Stage.REBID:
        return [rebid]
    return [None, rebid] if rebid and rebid.ended_at else [None]


def of_sitting(offering: Offering, sitting: Sitting | None) -> sa.ColumnElement[bool]:
    """Match the slips of one sitting. If the terms allow only one sitting, no column is read."""
    if offering.terms.tie is not Tie.REBID:
        return sa.true()
    return Slip.sitting_id == (sitting and sitting.id)


def slips_in_play(offering: Offering) -> sa.Select[Slip]:
    theirs = (of_sitting(offering, each) for each in sittings_in_play(offering))
    return Slip.of(offering).where(sa.or_(*theirs))


_LIVE = (
    sa.select(Slip)
    .where(Slip.registration_id == sa.bindparam("id"), Slip.state != SlipState.VOID)
    .order_by(Slip.sitting_id.is_(None))
)


def live_slip(registration: Registration) -> Slip | None:
    """Return the investor's latest slip that is not void. They have at most one in a sitting."""
    return db.session.scalar(_LIVE, {"id": registration.id})


def can_change_slip(registration: Registration) -> bool:
    """Tell whether the investor could still hand in a slip with other figures."""
    offering, slip = registration.offering, live_slip(registration)
    in_time = not offering.opened_at and offering.now() <= last_moment_for_slips(offering.timetable)
    return in_time and (slip is None or slip.is_in_hand)


def void_serials(registration: Registration) -> list[str]:
    void = every_with(Slip, registration_id=registration.id, state=SlipState.VOID)
    return [slip.serial for slip in void]


def slips_of(registrations: Sequence[Registration]) -> dict[int, list[Slip]]:
    """Map each of these registrations' ids to its slips, including void ones."""
    found: dict[int, list[Slip]] = {each.id: [] for each in registrations}
    for slip in every(sa.select(Slip).where(Slip.registration_id.in_(found)).order_by(Slip.id)):
        found[slip.registration_id].append(slip)
    return found


def has_slip(condition: sa.ColumnElement[bool]) -> sa.Exists:
    """Match the registrations with a slip that meets `condition`."""
    return (
        sa.exists()
        .where(Slip.registration_id == Registration.id, condition)
        .correlate(Registration)
    )


class Entry(OfferingRow):
    """One clerk's keying of one slip."""

    __tablename__ = "entries"
    __table_args__ = (
        sa.UniqueConstraint("slip_id", "round", "seat"),
        sa.UniqueConstraint("slip_id", "round", "clerk_id"),
        sa.CheckConstraint("seat IN (1, 2)", "two_seats"),
        sa.Index(None, "offering_id", "clerk_id"),
        sa.Index(None, "offering_id", "at"),
    )

    slip_id: Mapped[int] = mapped_column(sa.ForeignKey("slips.id"))
    round: Mapped[int]
    seat: Mapped[int]
    clerk_id: Mapped[int] = mapped_column(sa.ForeignKey("staff.id"))
    paper: Mapped[Paper] = mapped_column(PAPER)
    # What the clerk had keyed before each of their corrections.
    earlier: Mapped[tuple[Paper, ...] | None] = mapped_column(_PAPERS)
    rechecked: Mapped[bool] = mapped_column(default=False)
    at: Mapped[datetime]

    clerk: Mapped[Staff] = relationship()


class RulingKind(Labelled):
    UPHOLD = "uphold", N_("The slip is judged by the rules, as keyed")
    WAIVE = "waive", N_("The physical defects are waived")
    FIGURES = "figures", N_("The price in figures stands")
    WORDS = "words", N_("The price in words stands")
    FIRST_ENTRY = "first_entry", N_("The first entry matches the paper")
    SECOND_ENTRY = "second_entry", N_("The second entry matches the paper")
    VOID_SERIAL = "void_serial", N_("The envelope held a replaced slip: the bid is void")
    UNDELIVERED = "undelivered", N_("The envelope was signed for but never delivered")
    FOUND = "found", N_("The envelope has been found and goes to the clerks")
    UNRECORDED = (
        "unrecorded",
        N_("The envelope was never recorded, but was in a sealed box: it goes to the clerks"),
    )
    IN_TIME = (
        "in_time",
        N_("The envelope came in time, and has stayed sealed: it goes to the clerks"),
    )
    EXCLUDE = "exclude", N_("The envelope does not count as handed in on time")
    TURNED_UP = (
        "turned_up",
        N_("The envelope turned up after prices were known: the registration is cancelled"),
    )
    VOID = "void", N_("The slip is voided")
    REOPEN = "reopen", N_("The slip is reopened, for two clerks to key afresh")


class Ruling(OfferingRow):
    __tablename__ = "rulings"
    __table_args__ = (sa.Index(None, "offering_id"),)

    slip_id: Mapped[int] = mapped_column(sa.ForeignKey("slips.id"), index=True)
    kind: Mapped[RulingKind]
    paper: Mapped[Paper | None] = mapped_column(PAPER)  # as keyed, if the ruling drops its words
    reason: Mapped[Personal]
    at: Mapped[datetime]

    slip: Mapped[Slip] = relationship()


class Pause(OfferingRow):
    __tablename__ = "pauses"

    reason: Mapped[Personal]
    at: Mapped[datetime]
    until: Mapped[datetime | None]


class Objection(OfferingRow):
    __tablename__ = "objections"
    __table_args__ = (sa.Index(None, "offering_id"),)

    raised_by: Mapped[Personal]
    text: Mapped[Personal]
    answer: Mapped[Personal]
    at: Mapped[datetime]

    @property
    def subject(self) -> str:
        return f"#{self.id}"


def received_boxes(offering: Offering) -> list[Box]:
    return every(sealed_boxes(offering).where(Box.received_at.is_not(None)))
