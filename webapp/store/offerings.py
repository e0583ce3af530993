"""An offering, its stage, its public notices and its files."""

import secrets
from dataclasses import asdict
from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, declared_attr, mapped_column, relationship

from webapp.messages import N_, Labelled
from webapp.rules.agents import Contract
from webapp.rules.appointments import Appointment, read_appointment
from webapp.rules.duties import Duty
from webapp.rules.money.fees import Tariff, read_tariff
from webapp.rules.ownership import Limits
from webapp.rules.periods import Periods, read_periods
from webapp.rules.presets import usual_periods
from webapp.rules.profile import Profile, read_profile, write_profile
from webapp.rules.record_json import read_terms, terms_json
from webapp.rules.recount import Failure
from webapp.rules.stages import IN_A_TIE, IN_SESSION, Stage
from webapp.rules.terms import (
    Admission,
    Bidding,
    Conditions,
    Desks,
    Goods,
    HandingIn,
    Method,
    Terms,
)
from webapp.rules.timetable import Step, Timetable
from webapp.rules.vocabulary import Vocabulary
from webapp.store import journal
from webapp.store.base import PERSONAL, Packed, Personal, Row, Text, Whole, every, first, tuple_of
from webapp.store.site import Agent, HasBankAccount


class Declaration(Labelled):
    """The papers whose declaration the organiser may replace with its regulation's own."""

    APPLICATION = "application", N_("Declaration on the application")
    SLIP = "slip", N_("Declaration on the bid slip")
    PROXY = "proxy", N_("Powers given by the power of attorney")
    CANCELLATION = "cancellation", N_("Declaration on the cancellation request")
    NEW_SLIP = "new_slip", N_("Declaration on the request for a new slip")


def _read_conditions(data: dict[str, Any]) -> Conditions:
    choices = {
        "admission": Admission,
        "goods": Goods,
        "desks": Desks,
        "handing_in": HandingIn,
        "bidding": Bidding,
    }
    read: dict[str, Any] = {
        name: kind(data[name]) for name, kind in choices.items() if name in data
    }
    return Conditions(**data | read)


_TIMETABLE = Packed(
    lambda data: {step: datetime.fromisoformat(data[step]) for step in Step if step in data},
    lambda dates: {step: at.astimezone(UTC).isoformat() for step, at in dates.items()},
)


_BY_AGENT = Packed(
    lambda rows: {agent: datetime.fromisoformat(at) for agent, at in rows},
    lambda times: [[agent, at.astimezone(UTC).isoformat()] for agent, at in times.items()],
)
_CONTRACTS = Packed(
    lambda rows: {agent: Contract(number, date.fromisoformat(day)) for agent, number, day in rows},
    lambda signed: [[agent, each.number, each.day.isoformat()] for agent, each in signed.items()],
)


class Witnesses(NamedTuple):
    """The people who attend a sitting beside the council."""

    for_organiser: str = ""
    for_owner: str = ""
    for_company: str = ""
    of_seals: str = ""  # who witnessed the check of the boxes' seals
    on_seals: str = ""  # what was wrong with any seal


class Anchor(NamedTuple):
    """Where a room's screen was when the chair held it. Every screen counts its turns from here."""

    showing: str  # the scene and its latest notice; with another of either, the anchor lapses
    slide: str
    page: int
    turns: int


class Directions(NamedTuple):
    """What the chair has told the room's screens."""

    slide: str = ""  # the only slide to show; empty shows each in turn
    is_held: bool = False
    turns: int = 0  # screens turn as many pages as this number has changed by
    message: str = ""
    anchor: Anchor | None = None


class Endorsement(NamedTuple):
    """A first council member's word for a result that takes two to publish."""

    member_id: int
    what: str  # the SHA-256 of the record, or the code of the investor who drew the lot


WITNESSES = Packed(lambda data: Witnesses(**data), Witnesses._asdict)
_DIRECTIONS = Packed(
    lambda data: Directions(**data | {"anchor": data.get("anchor") and Anchor(*data["anchor"])}),
    lambda told: {name: value for name, value in told._asdict().items() if value is not None},
)


class Offering(HasBankAccount, Row):
    __tablename__ = "offerings"

    company: Mapped[str]
    owner: Mapped[str]
    venue: Mapped[Text]
    legal_basis: Mapped[Text]  # one instrument a line, cited at the head of the minutes
    given_profile: Mapped[Profile | None] = mapped_column(Packed(read_profile, write_profile))
    declarations: Mapped[dict[str, str]] = mapped_column(sa.JSON, default={})
    terms: Mapped[Terms] = mapped_column(Packed(read_terms, terms_json))
    conditions: Mapped[Conditions] = mapped_column(Packed(_read_conditions, asdict))
    timetable: Mapped[Timetable] = mapped_column(_TIMETABLE)
    own_periods: Mapped[Periods | None] = mapped_column(Packed(read_periods, dict))
    agent_ids: Mapped[tuple[int, ...]] = mapped_column(tuple_of(int), default=())
    contracts: Mapped[dict[int, Contract] | None] = mapped_column(_CONTRACTS)  # by agent
    agents_close: Mapped[dict[int, datetime] | None] = mapped_column(_BY_AGENT)  # if earlier
    escrow_released_at: Mapped[datetime | None]
    tariff: Mapped[Tariff | None] = mapped_column(Packed(read_tariff, Tariff._asdict))
    fee_collected: Mapped[int | None] = mapped_column(sa.BigInteger)  # of what was invoiced
    # None if the sale has not asked for appointments.
    appointed: Mapped[tuple[Appointment, ...] | None] = mapped_column(tuple_of(read_appointment))
    endorsement: Mapped[Endorsement | None] = mapped_column(Packed(Endorsement._make))
    # Where payments for shares go, if not where the deposits do.
    payment_account_id: Mapped[int | None]
    follows_id: Mapped[int | None] = mapped_column(sa.ForeignKey("offerings.id"))

    rehearsal: Mapped[bool]
    clock_offset: Mapped[Whole] = mapped_column(default=0)  # seconds; always 0 on a real one
    screen_key: Mapped[str] = mapped_column(unique=True, default=lambda: secrets.token_urlsafe(18))

    # The last stage that an act brought it to. The clock alone brings the others: see `stage`.
    reached: Mapped[Stage] = mapped_column(default=Stage.DRAFT)
    announced_at: Mapped[datetime | None]
    approved_list_at: Mapped[datetime | None]
    totals: Mapped[dict[str, int] | None] = mapped_column(sa.JSON(none_as_null=True))
    opened_at: Mapped[datetime | None]
    paused_at: Mapped[datetime | None]
    review_since: Mapped[datetime | None]  # while the council reviews the published result
    corrections: Mapped[int | None]  # how many versions of the result have been superseded
    supersedes: Mapped[str | None]  # the SHA-256 of the last superseded version's record
    # Why the sale failed. It is set once that is public: for want of a quorum, or with the result.
    failure: Mapped[Failure | None]
    # The registration totals as they stood at the opening.
    at_opening: Mapped[dict[str, int] | None] = mapped_column(sa.JSON(none_as_null=True))
    # The council's members, one a line. If `witnesses` is None, this lists everybody who attended.
    attendees: Mapped[Personal]
    witnesses: Mapped[Witnesses | None] = mapped_column(WITNESSES, info=PERSONAL)
    directions: Mapped[Directions | None] = mapped_column(_DIRECTIONS, info=PERSONAL)
    remarks: Mapped[Personal]
    record_is_public: Mapped[bool] = mapped_column(default=True)
    duties_done: Mapped[tuple[Duty, ...]] = mapped_column(tuple_of(Duty), default=())
    ended_at: Mapped[datetime | None]
    erased_at: Mapped[datetime | None]

    notices: Mapped[list["Notice"]] = relationship(order_by="Notice.id.desc()", viewonly=True)
    follows: Mapped["Offering | None"] = relationship(remote_side="Offering.id")

    def now(self) -> datetime:
        return journal.now() + timedelta(seconds=self.clock_offset or 0)

    def is_past(self, step: Step) -> bool:
        return self.now() > self.timetable[step]

    @property
    def stage(self) -> Stage:
        if self.reached is Stage.ANNOUNCED and self.is_past(Step.REGISTRATION_CLOSES):
            return Stage.SLIPS_IN
        if self.reached is Stage.RESULT and self.now() >= self.timetable[Step.PAYMENT_OPENS]:
            return Stage.PAYMENT
        return self.reached

    @property
    def is_published(self) -> bool:
        return self.is_tied or self.reached in (Stage.RESULT, Stage.CLOSED)

    @property
    def is_tied(self) -> bool:
        """Whether the published result waits for second bids or a draw."""
        return self.reached in IN_A_TIE

    @property
    def is_in_session(self) -> bool:
        return self.reached in IN_SESSION

    @property
    def version(self) -> int:
        return (self.corrections or 0) + 1

    @property
    def is_annulled(self) -> bool:
        """Whether the result was annulled. As when a sale is called off, all is refunded."""
        return self.reached is Stage.CALLED_OFF and self.opened_at is not None

    @property
    def is_registering(self) -> bool:
        opens = self.timetable[Step.REGISTRATION_OPENS]
        return self.stage is Stage.ANNOUNCED and self.now() >= opens

    @property
    def is_vetted(self) -> bool:
        return self.conditions.admission is Admission.VETTED

    @property
    def has_slips(self) -> bool:
        """Whether first bids can come on paper."""
        return not self.terms.is_fixed and self.conditions.bidding is not Bidding.ONLINE

    @property
    def takes_online_bids(self) -> bool:
        return not self.terms.is_fixed and self.conditions.bidding is not Bidding.PAPER

    @property
    def takes_post(self) -> bool:
        return self.conditions.handing_in is HandingIn.HAND_OR_POST and self.has_slips

    @property
    def has_own_desk(self) -> bool:
        """Whether investors may register with the organiser itself."""
        return self.conditions.desks is Desks.ALL

    @property
    def funds_agents(self) -> bool:
        """Whether the organiser must send agents the deposits that they refund."""
        has_deposits = self.terms.method is Method.PUBLIC or self.conditions.remits_deposits
        return bool(self.agent_ids) and has_deposits

    @property
    def is_in_escrow(self) -> bool:
        """Whether money must wait for its release. That of a sale that came to nothing need not."""
        is_void = self.failure or self.reached is Stage.CALLED_OFF
        return self.conditions.escrow and not (self.escrow_released_at or is_void)

    @property
    def limits(self) -> Limits:
        return Limits.of(self.terms, self.conditions, is_issue=self.issuer_sells)

    def closes_at(self, agent_id: int | None) -> datetime:
        """Return the last moment at which investors can order through a desk."""
        closes = self.timetable[Step.REGISTRATION_CLOSES]
        return min((self.agents_close or {}).get(agent_id or 0, closes), closes)

    @property
    def issuer_sells(self) -> bool:
        return self.owner == self.company

    @property
    def profile(self) -> Profile:
        return self.given_profile or Profile()

    @property
    def appointments(self) -> tuple[Appointment, ...]:
        return self.appointed or ()

    @property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(
            self.conditions.goods, self.issuer_sells, self.terms.method, self.terms.is_fixed
        )

    @property
    def periods(self) -> Periods:
        return {**usual_periods(self.terms.method), **(self.own_periods or {})}

    @property
    def takes_dossiers(self) -> bool:
        vetting = self.stage is Stage.ANNOUNCED and self.is_vetted
        return vetting and not self.is_past(Step.DOSSIERS_CLOSE)

    @property
    def standing_notices(self) -> list["Notice"]:
        """The notices that are still news.

        A notice of a review lapses when the review ends, and a notice of a second bidding lapses
        when that bidding opens.
        """
        is_on = {
            NoticeKind.IN_REVIEW: self.review_since,
            NoticeKind.REBID: self.reached is Stage.TIED,
        }
        latest = {each.kind: each for each in reversed(self.notices)}
        return [
            each
            for each in self.notices
            if each.kind not in is_on or (is_on[each.kind] and each is latest[each.kind])
        ]

    @property
    def agents(self) -> list[Agent]:
        if not self.agent_ids:
            return []
        return every(sa.select(Agent).where(Agent.id.in_(self.agent_ids)).order_by(Agent.id))

    def contract_of(self, agent: Agent) -> Contract | None:
        return (self.contracts or {}).get(agent.id)

    @property
    def own_regulation(self) -> "File | None":
        """The regulation that the organiser has attached, in place of the site's."""
        return first(File.of(self).filter_by(purpose=Purpose.REGULATION).order_by(File.id.desc()))

    @property
    def documents(self) -> list["File"]:
        return every(File.of(self).filter_by(purpose=Purpose.DISCLOSURE).order_by(File.id))


class OfferingRow(Row):
    """A row that belongs to one offering."""

    __abstract__ = True

    offering_id: Mapped[int] = mapped_column(sa.ForeignKey("offerings.id"), sort_order=-1)

    @declared_attr
    def offering(cls) -> Mapped[Offering]:
        return relationship(Offering)

    @classmethod
    def of(cls, offering: Offering) -> sa.Select[Any]:
        return sa.select(cls).where(cls.offering_id == offering.id)


class NoticeKind(Labelled):
    GENERAL = "general", N_("Notice")
    POSTPONED = "postponed", N_("The timetable has changed")
    AMENDED = "amended", N_("The offering has been amended")
    CALLED_OFF = "called_off", N_("The offering has been called off")
    REBID = "rebid", N_("The tied investors bid again")
    IN_REVIEW = "in_review", N_("The council is reviewing the result")
    UPHELD = "upheld", N_("The result stands unchanged")
    CORRECTED = "corrected", N_("The result has been corrected")
    ANNULLED = "annulled", N_("The result has been annulled")


class Notice(OfferingRow):
    __tablename__ = "notices"
    __table_args__ = (sa.Index(None, "offering_id"),)

    kind: Mapped[NoticeKind]
    text: Mapped[str]
    new_dates: Mapped[Timetable | None] = mapped_column(_TIMETABLE)
    at: Mapped[datetime]

    @property
    def dates_ahead(self) -> list[tuple[Step, datetime]]:
        """The notice's new dates that have neither passed nor been moved again."""
        offering, dates = self.offering, (self.new_dates or {}).items()
        return [(s, at) for s, at in dates if offering.now() <= at == offering.timetable.get(s)]


class Purpose(Labelled):
    DISCLOSURE = "disclosure"
    REGULATION = "regulation"  # the organiser's own
    DOSSIER = "dossier"
    RECORD = "record"
    NOTICE = "notice"
    MINUTES = "minutes"  # and any other paper of the organiser's that names people


class File(OfferingRow):
    """A file, kept in the database so that one backup holds it and every process sees it."""

    __tablename__ = "files"
    __table_args__ = (sa.Index(None, "offering_id", "purpose"),)

    purpose: Mapped[Purpose]
    dossier_id: Mapped[int | None] = mapped_column(sa.ForeignKey("dossiers.id"), index=True)
    name: Mapped[str]
    media_type: Mapped[str]
    size: Mapped[int]
    at: Mapped[datetime]
    content: Mapped[bytes] = mapped_column(deferred=True, sort_order=2)
