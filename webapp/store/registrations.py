"""Registrations, and what investors ask of the desk."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.ext.hybrid import hybrid_property
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.messages import N_, Labelled
from webapp.rules.registrations import (
    RequestKind,
    RequestState,
    Status,
)
from webapp.rules.timetable import Step
from webapp.store.base import PERSONAL, Personal, Whole, count, db, partial_index, tuple_of
from webapp.store.offerings import Offering, OfferingRow
from webapp.store.parties import Party
from webapp.store.site import Agent, HasBankAccount
from webapp.store.staff import Staff


class Delivery(Labelled):
    COLLECTED = "collected", N_("Collected")
    POSTED = "posted", N_("Posted")


class Registration(OfferingRow):
    __tablename__ = "registrations"
    __table_args__ = (
        sa.UniqueConstraint("offering_id", "code"),
        sa.UniqueConstraint("offering_id", "accepted_id"),
        sa.Index(None, "offering_id", "id"),
        partial_index("former_ids", "offering_id", "former_id", where="former_id IS NOT NULL"),
        sa.Index(None, "offering_id", "status", "id"),
        sa.Index(None, "offering_id", "agent_id", "id"),
        partial_index(
            "short_deposits", "offering_id", "status", "id", where="deposit_paid < deposit_due"
        ),
        sa.CheckConstraint("held >= 0 AND deposit_paid >= 0 AND paid >= 0", "no_overdraft"),
    )

    party_id: Mapped[int] = mapped_column(sa.ForeignKey("parties.id"), index=True)
    agent_id: Mapped[int | None] = mapped_column(sa.ForeignKey("agents.id"))
    reference: Mapped[str] = mapped_column(unique=True)  # also the payment reference
    key_hash: Mapped[str | None]
    bid_password: Mapped[str | None] = mapped_column(info=PERSONAL)  # hashed, once stretched
    has_key_sheet: Mapped[bool | None]  # whether the key is one that a key sheet prints
    received_at: Mapped[datetime]
    status: Mapped[Status] = mapped_column(default=Status.APPLIED)
    code: Mapped[int | None]  # given on acceptance, in order: it breaks ties
    # The investor's ID, held only while the application is accepted.
    accepted_id: Mapped[str | None] = mapped_column(info=PERSONAL)
    former_id: Mapped[str | None] = mapped_column(info=PERSONAL)  # the CMND on a scanned card
    ended_by_council: Mapped[bool | None]
    # Whether the acceptance was taken back. The registration keeps its code.
    is_unaccepted: Mapped[bool | None]
    voided_slip_id: Mapped[int | None]  # the slip that cancelling the registration voided
    merged_into_id: Mapped[int | None]
    is_online_order: Mapped[bool | None]  # made by the investor in a browser, at a fixed price
    group_id: Mapped[int | None]  # shared by the registrations of related persons
    # The ledger entries that were moved when this application was merged into another.
    moved_ids: Mapped[tuple[int, ...] | None] = mapped_column(tuple_of(int))
    papers_seen: Mapped[tuple[str, ...]] = mapped_column(tuple_of(str), default=())
    proxy_consent: Mapped[Personal]  # which written consent is on file
    reason: Mapped[Personal]  # why it was rejected, cancelled or disqualified

    organisation: Mapped[bool]
    foreign: Mapped[bool]
    lots: Mapped[Whole]
    deposit_due: Mapped[Whole]
    # These are set when an amendment asks for more than the deposit covers. `lots` is then
    # `asked_lots` if the deposit has come to cover it, and otherwise `earlier_lots`.
    earlier_lots: Mapped[Whole | None]
    asked_lots: Mapped[Whole | None]
    asked_deposit: Mapped[Whole | None]
    disqualified: Mapped[bool] = mapped_column(default=False)
    declined: Mapped[bool] = mapped_column(default=False)
    declined_at: Mapped[datetime | None]  # when the written refusal was received
    letter: Mapped[Delivery | None]
    letter_at: Mapped[datetime | None]

    # Running totals of the ledger, which alone writes them. The first two count only what
    # came in time.
    deposit_paid: Mapped[Whole] = mapped_column(default=0)
    paid: Mapped[Whole] = mapped_column(default=0)
    held: Mapped[Whole] = mapped_column(default=0)
    corrected: Mapped[Whole | None]  # net corrections to the deposit since eligibility was fixed
    # After a corrected result, `advanced` is what the investor was refunded and must pay again, and
    # `pay_by` is their old deadline, where an earlier release gave the new one to others only.
    advanced: Mapped[Whole | None]
    pay_by: Mapped[datetime | None]
    owed: Mapped[Whole | None]  # money that was spent or refunded, and proved not to have come
    waived: Mapped[Whole | None]  # debt that was written off or handed to the owner

    party: Mapped[Party] = relationship()
    agent: Mapped[Agent | None] = relationship()
    requests: Mapped[list["Request"]] = relationship(order_by="Request.id.desc()", viewonly=True)

    @hybrid_property
    def eligible(self) -> bool:
        return (self.status == Status.ACCEPTED) & (self.deposit_paid >= self.deposit_due)

    @hybrid_property
    def may_bid(self) -> bool:
        return self.eligible & (self.disqualified == False)  # noqa: E712 (also read as SQL)

    @property
    def subject(self) -> str:
        return self.reference

    @property
    def shares(self) -> int:
        return self.lots * self.offering.terms.lot_size

    @hybrid_property
    def is_standing(self) -> bool:
        return (self.status == Status.APPLIED) | (self.status == Status.ACCEPTED)

    @property
    def payment_deadline(self) -> datetime:
        return self.pay_by or self.offering.timetable[Step.PAYMENT_CLOSES]

    @property
    def was_accepted(self) -> bool:
        return self.code is not None and not self.is_unaccepted

    @property
    def payee(self) -> HasBankAccount:
        return self.agent or self.offering


ADVANCED = sa.func.coalesce(Registration.advanced, 0)
CORRECTED = sa.func.coalesce(Registration.corrected, 0)


def count_registrations(offering: Offering, *conditions: sa.ColumnExpressionArgument[bool]) -> int:
    return count(Registration, Registration.offering_id == offering.id, *conditions)


def next_code(offering: Offering) -> int:
    highest = sa.select(sa.func.max(Registration.code)).filter_by(offering_id=offering.id)
    return (db.session.scalar(highest) or 0) + 1


class Request(OfferingRow):
    __tablename__ = "requests"
    __table_args__ = (
        sa.Index(None, "offering_id", "state"),
        partial_index(
            "one_open_request", "registration_id", "kind", where="state = 'open'", unique=True
        ),
    )

    registration_id: Mapped[int] = mapped_column(sa.ForeignKey("registrations.id"), index=True)
    kind: Mapped[RequestKind]
    state: Mapped[RequestState] = mapped_column(default=RequestState.OPEN)
    reason: Mapped[Personal]
    party_id: Mapped[int | None] = mapped_column(sa.ForeignKey("parties.id"), index=True)
    lots: Mapped[Whole | None]
    desk_id: Mapped[int | None]  # the agent asked for, or 0 for the organiser's own desk
    slip_id: Mapped[int | None]  # the slip that is lost or damaged
    received_at: Mapped[datetime]
    entered_by_id: Mapped[int | None] = mapped_column(sa.ForeignKey("staff.id"))
    answer: Mapped[Personal]

    registration: Mapped[Registration] = relationship()
    entered_by: Mapped[Staff | None] = relationship()
    party: Mapped[Party | None] = relationship()  # the particulars asked for

    @property
    def subject(self) -> str:
        return self.registration.reference

    @property
    def agent_id(self) -> int | None:
        return self.registration.agent_id

    def is_about(self, slip_id: int) -> bool:
        """Tell whether this asks to replace that slip. An older request names no slip."""
        return self.slip_id == slip_id if self.slip_id else self.state is RequestState.OPEN


class Exclusion(OfferingRow):
    """The council's decision to disqualify an investor, for the minutes."""

    __tablename__ = "exclusions"

    registration_id: Mapped[int] = mapped_column(sa.ForeignKey("registrations.id"), index=True)
    reason: Mapped[Personal]
    at: Mapped[datetime]
    is_after_opening: Mapped[bool]
    lifted_at: Mapped[datetime | None]
    why_lifted: Mapped[Personal]

    registration: Mapped[Registration] = relationship()
