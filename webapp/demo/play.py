"""Playing a record through the real actions, stage by stage."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, time, timedelta

from webapp.actions.acts import INVESTOR, Actor
from webapp.actions.files import Attachment
from webapp.actions.intake import (
    acceptance,
    boxes,
    envelopes,
    invitees,
    registrations,
    requests,
    slips,
    vetting,
)
from webapp.actions.money import books, closing
from webapp.actions.offering import details, notices, timetable
from webapp.actions.offering.terms import edit_terms
from webapp.actions.session import disqualification, opening, results, ties
from webapp.demo import cast, clerks
from webapp.messages import Refused
from webapp.rules.money.movements import Means
from webapp.rules.particulars import Evidence, Particulars
from webapp.rules.presets import PRESETS
from webapp.rules.record import Investor, Record
from webapp.rules.stages import Stage
from webapp.rules.terms import Admission, Conditions, Terms
from webapp.rules.timetable import Step, last_moment_for_bids
from webapp.store import clock, journal
from webapp.store.base import db
from webapp.store.offerings import Witnesses
from webapp.store.queries.intake.boxes import count_unboxed
from webapp.store.queries.intake.invitees import Participant
from webapp.store.queries.session.tallies import attendance
from webapp.store.queries.session.ties import count_second_bids
from webapp.store.registrations import Registration
from webapp.store.results import draft_or_published
from webapp.store.site import working_calendar
from webapp.store.slips import Channel, live_slip
from webapp.store.transactions import transaction
from webapp.store.vetting import Dossier
from webapp.store.working_tables import InventedPaper
from webapp.vietnamese.dates import day_of, in_vietnam

STAGES = ("slips-in", "keyed", "published", "settled")
_REHEARSED = "Diễn tập."
_CHAIR = f"Vũ Thị Diễn {cast.INVENTED}, Chủ tịch Hội đồng"
_WITNESSES = Witnesses(
    for_organiser=f"Lê Thị Mẫu {cast.INVENTED}, Phó Giám đốc",
    for_owner=f"Trần Văn Mẫu {cast.INVENTED}, người đại diện phần vốn",
    for_company=f"Phan Thị Thử {cast.INVENTED}, Kế toán trưởng",
    of_seals=f"Hồ Văn Ví Dụ {cast.INVENTED}, đại diện nhà đầu tư",
)
_ORGANISATION_FROM = 10**9  # đồng of deposit


def _within_the_offer(terms: Terms) -> Terms:
    """Reduce the quantity step, rounding unit and foreign cap to at most the offer.

    A record may hold larger ones, to no effect, but the site refuses them.
    """
    return replace(
        terms,
        quantity_step=min(terms.quantity_step, terms.lots_offered),
        rounding_unit=min(terms.rounding_unit, terms.shares_offered),
        foreign_cap=terms.foreign_cap and min(terms.foreign_cap, terms.shares_offered),
    )


class Rehearsal:
    def __init__(
        self, record: Record, company: str, owner: str, *, with_agent: bool = False
    ) -> None:
        self.record = replace(record, terms=_within_the_offer(record.terms))
        self.investors = sorted(record.investors)
        self.registered: dict[int, int] = {}  # a registration's id, by the record's code
        self.skipped: list[str] = []
        self.organiser, self.council = cast.playing("organiser"), cast.playing("council")
        self.desk, self.cashier = cast.playing("desk"), cast.playing("cashier")
        self.publishers = [self.council]  # two, where the terms ask for that
        self.agent_id = cast.the_agent().id if with_agent else None
        with transaction():
            self._draw_up(company, owner)

    def _draw_up(self, company: str, owner: str) -> None:
        terms, organiser = self.record.terms, self.organiser
        day = working_calendar().nearest_working(day_of(clock.now()) + timedelta(days=45), +1)
        self.offering = offering = details.create(
            organiser, terms.kind, company, owner, in_vietnam(day, time(10)), rehearsal=True
        )
        edit_terms(organiser, offering, terms, self._conditions())
        details.edit_details(
            organiser,
            offering,
            [self.agent_id] if self.agent_id else [],
            bank_name=cast.BANK,
            bank_account="9999000001",
            account_holder=f"Sở Giao dịch Diễn Tập {cast.INVENTED}",
            legal_basis=f"Quy chế bán cổ phần của đợt diễn tập này {cast.INVENTED}",
        )
        if offering.conditions.admission is Admission.EARLIER:
            # One more than the record has, so that there is somebody left to register as.
            spare = Investor(max((each.code for each in self.investors), default=0) + 1, 0, 0)
            earlier = [(str(each.code), self.who(each)) for each in (*self.investors, spare)]
            invitees.invite(organiser, offering, [Participant(*each) for each in earlier])
        self.complete_the_draft()
        self.reach(Step.ANNOUNCE)
        notices.announce(organiser, offering)

    def complete_the_draft(self) -> None:
        """Set up whatever a special rehearsal has beyond its record."""

    def desk_of(self, investor: Investor) -> int | None:
        """Return the id of the agent at which an investor registers, or None for the organiser."""
        desks = [*self.offering.agent_ids, None, None, None]
        return desks[investor.code % 3]

    def _conditions(self) -> Conditions:
        terms = self.record.terms
        preset = PRESETS[terms.kind]
        if terms == preset.terms:
            return preset.conditions
        least, most = terms.quantity_step, terms.lots_offered
        return replace(preset.conditions, least_lots=least, most_lots=most, most_lots_foreign=None)

    def who(self, investor: Investor) -> Particulars:
        large = investor.deposit_paid >= _ORGANISATION_FROM or self.record.terms.lot_size > 1
        return cast.investor(investor.code, foreign=investor.foreign, organisation=large)

    def key_of(self, investor: Investor) -> str:
        return cast.key_of(f"{self.offering.id} {investor.code}")

    def reach(self, step: Step) -> None:
        """Move the clock to just after `step`."""
        self.reach_time(self.offering.timetable[step])

    def reach_time(self, at: datetime) -> None:
        with transaction():
            to = at + timedelta(seconds=1)
            if to > self.offering.now() + timedelta(seconds=1):
                timetable.move_clock(self.organiser, self.offering, to)

    @contextmanager
    def _unless_refused(self, investor: Investor) -> Iterator[None]:
        try:
            with transaction():
                yield
        except Refused as refusal:
            self.skipped.append(f"investor {investor.code}: {refusal}")

    def _accepted(self) -> Iterator[tuple[Investor, Registration]]:
        for investor in self.investors:
            if number := self.registered.get(investor.code):
                yield investor, db.session.get_one(Registration, number)

    def submit_dossier(self, investor: Investor, files: list[Attachment]) -> Dossier:
        who, key = self.who(investor), self.key_of(investor)
        return vetting.submit(INVESTOR, self.offering, who, files, key)

    def vet(self) -> None:
        judge = cast.playing("vetting")
        for investor in self.investors:
            with transaction():
                dossier = self.submit_dossier(investor, [])
                vetting.check_papers(judge, dossier, dossier.checklist)
                vetting.decide(judge, dossier, approved=True)
        self.reach(Step.APPROVED_LIST)
        vetting.publish_approved(judge, self.offering, f"Phạm Văn Thử {cast.INVENTED}, Chủ tịch")

    def apply(self, investor: Investor) -> Registration:
        return registrations.apply(
            self.desk,
            self.offering,
            registrations.Application(self.who(investor), investor.registered),
            self.key_of(investor),
            agent_id=self.desk_of(investor),
        )

    def register(self) -> None:
        if self.offering.is_vetted:
            self.vet()
        self.reach(Step.REGISTRATION_OPENS)
        for investor in self.investors:
            with self._unless_refused(investor):
                registration = self.apply(investor)
                acceptance.accept(self.desk, registration, list(Evidence))
                self._pay(self.desk, registration, investor.deposit_paid)
                if investor.cancelled:
                    request = requests.ask_to_cancel(INVESTOR, registration, _REHEARSED)
                    requests.grant(self.desk, request)
                self.registered[investor.code] = registration.id
        if self.offering.has_slips:
            slips.issue_all(self.desk, self.offering)

    def _pay(self, actor: Actor, registration: Registration, amount: int) -> None:
        if amount:
            account = registration.party.bank_account
            books.take_money(actor, registration, amount, Means.TRANSFER, from_account=account)

    def _hand_in(self, *, late: bool, second: bool = False) -> None:
        for investor, registration in self._accepted():
            paper, slip = investor.rebid if second else investor.slip, live_slip(registration)
            if paper and paper.late == late and (not second or (slip and slip.sitting)):
                with self._unless_refused(investor):
                    self.hand_in(investor, registration, second=second)

    def hand_in(self, investor: Investor, registration: Registration, *, second: bool) -> None:
        if (slip := live_slip(registration)) is None:
            raise Refused("Only an eligible investor gets a slip.")
        envelopes.sign_for(self.desk, slip, Channel.HAND, for_agent=not second)
        paper = investor.rebid if second else investor.slip
        db.session.add(InventedPaper(slip_id=slip.id, paper=paper))

    def hand_in_on_time(self) -> None:
        self._hand_in(late=False)

    def bring_slips_in(self) -> None:
        self.register()
        self.hand_in_on_time()
        self.reach_time(last_moment_for_bids(self.offering.timetable))
        self._hand_in(late=True)
        for investor, registration in self._accepted():
            if investor.disqualified:
                with self._unless_refused(investor):
                    disqualification.disqualify(self.council, registration, _REHEARSED)
        notices.publish_totals(self.organiser, self.offering)
        for agent_id in self.offering.agent_ids:
            if count_unboxed(self.offering, agent_id):
                box = boxes.seal_box(self.desk, self.offering, f"{agent_id:04}", agent_id=agent_id)
                boxes.receive_box(self.council, box, box.seal, [], found=False)
        self.reach(Step.SESSION)

    def open(self) -> None:
        begin = (
            opening.declare_not_held if attendance(self.offering).failure else opening.open_session
        )
        begin(self.council, self.offering, _CHAIR, _WITNESSES)

    def key(self) -> None:
        if not self.offering.terms.is_fixed:  # or else orders have closed, and that is all
            self.open()
            self.key_slips()

    def key_slips(self) -> None:
        clerks.key_everything(self.offering)
        clerks.rule_as_invented(self.council, self.offering)

    def publish(self) -> None:
        if not self.offering.opened_at:
            self.open()
        results.compute(self.council, self.offering)
        draft = draft_or_published(self.offering)
        assert draft
        for member in self.publishers:
            results.publish(member, self.offering, draft.record_sha256)

    def bring_second_slips_in(self) -> None:
        day = working_calendar().add_working(day_of(self.offering.now()), 2)
        slips_by, starts_at = in_vietnam(day, time(9)), in_vietnam(day, time(10))
        ties.call_rebid(self.council, self.offering, slips_by, starts_at)
        self._hand_in(late=False, second=True)
        self.reach_time(slips_by)
        self._hand_in(late=True, second=True)
        self.reach_time(starts_at)

    def key_second_slips(self) -> None:
        ties.open_rebid(self.council, self.offering, _CHAIR, _WITNESSES)
        self.key_slips()

    def publish_second_bids(self) -> None:
        ties.publish_rebid(self.council, self.offering, count_second_bids(self.offering).sha256)

    def draw(self, code: int) -> None:
        drawn = db.session.get_one(Registration, self.registered[code]).code or 0
        ties.record_draw(self.council, self.offering, drawn, _CHAIR, "", _WITNESSES)

    def publish_every_sitting(self) -> None:
        """Publish the result, then hold the second bidding and the draw if the record has them."""
        self.publish()
        if self.record.rebid_held and self.offering.stage is Stage.TIED:
            self.bring_second_slips_in()
            self.key_second_slips()
            self.publish_second_bids()
        if self.record.drawn is not None and self.offering.stage is Stage.DRAW:
            self.draw(self.record.drawn)

    def settle(self) -> None:
        if self.offering.is_tied:
            self.skipped.append("closing payments: the record leaves a tie undecided")
            return
        self.reach(Step.PAYMENT_OPENS)
        for investor, registration in self._accepted():
            with self._unless_refused(investor):
                self._pay(self.cashier, registration, investor.paid)
            if investor.declined:
                with self._unless_refused(investor):
                    closing.record_refusal(self.cashier, registration, _REHEARSED, declined=True)
        self.reach(Step.PAYMENT_CLOSES)
        closing.close_payments(self.cashier, self.offering, journal.head().number)

    def play(self, until: str) -> None:
        scenes = (self.bring_slips_in, self.key, self.publish_every_sitting, self.settle)
        for scene in scenes[: STAGES.index(until) + 1]:
            scene()
