"""Changes that wait for a second person."""

from datetime import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.messages import N_, Labelled
from webapp.rules.registrations import RequestState
from webapp.store.base import Personal, Row
from webapp.store.offerings import Offering
from webapp.store.staff import Staff


class Matter(Labelled):
    AGENTS_ACCOUNT = "agents_account", N_("Change of an agent's account")
    OWN_ACCOUNT = "own_account", N_("Change of the organiser's account")
    PAYMENT_ACCOUNT = "payment_account", N_("A separate account for payments")
    CORRECTION = "correction", N_("Correction of money after the opening")
    UNDOING = "undoing", N_("Undoing a bank line's explanation after the opening")
    UNLOADING = "unloading", N_("Unloading a statement after the opening")
    CLAIM = "claim", N_("Paying out on a claim that the bank has not confirmed")
    WAIVER = "waiver", N_("Closing a debt that will not be paid")

    APPOINTMENT = "appointment", N_("Change of a sale's appointments")
    FEE = "fee", N_("Change of the organiser's fee")
    PAYOUT = "payout", N_("Paying the owner")
    NEW_BOX = "new_box", N_("A new box for online bids, with new keys")
    BID_PASSWORD = "bid_password", N_("Resetting an investor's password for bids")


class Approval(Row):
    __tablename__ = "approvals"
    __table_args__ = (sa.Index(None, "matter", "row_id"),)

    matter: Mapped[Matter]
    row_id: Mapped[int]  # the id of a row in the table that `matter` is about
    values: Mapped[dict[str, Any]] = mapped_column(sa.JSON)  # never personal data
    offering_id: Mapped[int | None] = mapped_column(sa.ForeignKey("offerings.id"))
    reason: Mapped[Personal]
    asked_by_id: Mapped[int | None] = mapped_column(sa.ForeignKey("staff.id"))
    asked_at: Mapped[datetime]
    state: Mapped[RequestState] = mapped_column(default=RequestState.OPEN)

    offering: Mapped[Offering | None] = relationship()
    asked_by: Mapped[Staff | None] = relationship()

    @property
    def subject(self) -> str:
        return f"#{self.id}"
