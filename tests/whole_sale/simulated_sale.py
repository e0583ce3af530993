"""A seeded sale, played through the pages by staff who do things in any order.

Each obedient investor reads one source, and does only as it says. A new feature adds its steps
here, and any new source to `tests/support/told.py`.
"""

import random
from dataclasses import dataclass
from datetime import timedelta

import sqlalchemy as sa

from tests.support import firms, told
from tests.support.bank import Bank
from tests.support.pages import Visitor
from tests.support.people import applicant
from tests.support.sales import record_of, rehearse
from tests.whole_sale.cashiers_steps import WHY, CashiersSteps
from tests.whole_sale.checks import Checks
from tests.whole_sale.councils_steps import CouncilsSteps
from webapp.rules.appointments import Capacity
from webapp.rules.money.fees import Collection, Tariff
from webapp.rules.roles import Role
from webapp.rules.stages import Stage
from webapp.rules.terms import SaleKind
from webapp.rules.timetable import Step
from webapp.store.base import db, first
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.slips import live_slip
from webapp.vietnamese.dates import write_moment

READERS = ("page", "desk", "letter", "agent", "export", "mail", "short")


@dataclass
class Bidder:
    number: int
    registration: Registration
    browser: Visitor
    reads: str | None  # None for the one who never pays
    last_mail: told.Told = told.NOTHING


class SimulatedSale(CouncilsSteps, CashiersSteps, Checks):
    def __init__(self, site, staff, outbox, seed, *, kind, with_firms):
        self.outbox, self.with_firms = outbox, with_firms
        self.site, self.staff, self.chance, self.done = site, staff, random.Random(seed), []
        is_one_lot = kind is SaleKind.WHOLE_LOT
        record = record_of(
            method=kind, **{} if is_one_lot else {"shares_offered": 3500, "foreign_cap": None}
        )
        self.rehearsal, self.is_one_lot = self.rehearse(record), is_one_lot
        self.offering, self.agent_id = self.rehearsal.offering, self.rehearsal.agent_id
        self.url, self.bank = f"/staff/offerings/{self.offering.id}", Bank()
        self.bidders, self.reviews_left = [], 2
        if with_firms:
            self.bring_in_other_firms()

    def rehearse(self, record):
        return rehearse(record, with_agent=True)

    def bring_in_other_firms(self):
        """An outsider chairs, results and the owner's money take two, and there is a fee."""
        sale, collection = self.rehearsal, self.chance.choice([Collection.WITHHELD, *Collection])
        firms.appoint(sale, "chair", Role.COUNCIL, Role.OWNER, capacity=Capacity.CHAIR)
        firms.appoint(sale, "council", Role.COUNCIL)
        firms.take_two_people(sale)
        firms.ask_for_remittances(sale)
        firms.charge(
            sale, Tariff(3000, 700_001, None, 80_000, collection, ((self.agent_id, 333_333),))
        )

    # Using the pages

    def send(self, who, url, **typed):
        page = self.staff(who).get(url).submit(**typed).finished()
        assert page.status == 200 and not page.soup.select(".bad[role]:not([hidden])"), (
            self.done,
            url,
            page.errors(),
        )
        return page

    def press(self, who, url):
        staff = self.staff(who)
        return staff.post(url, {"csrf_token": staff.token()}).finished()

    def reach(self, at):
        if at > self.offering.now():
            self.send("organiser", f"{self.url}/clock", to=write_moment(at + timedelta(minutes=1)))

    def take_money(self, registration, amount):
        page = self.staff("cashier").get(f"/staff/investors/{registration.id}/money")
        page = page.submit(amount=amount, means="cash", taken_by="agent")
        for question in ("is_right", "is_another"):
            if page.soup.select(f"#form [name={question}]"):
                page = page.submit(**{question: True})
        assert page.status == 200, (self.done, page.errors())

    def step(self, act):
        """Do a step, which returns False if there is nothing for it to do now."""
        if act() is not False:
            self.done.append(act.__name__)
            self.check()

    def investors_pay(self):
        """Each pays what their source says, and half of the time at its last moment."""
        bills = [(bill, each) for each in self.bidders if (bill := self.bill_read_by(each))]
        deadlines = [
            bill.deadline for bill, _ in bills if bill.deadline not in (None, told.NOT_STATED)
        ]
        if deadlines and self.offering.is_published and self.chance.random() < 0.5:
            self.reach(min(deadlines) - timedelta(minutes=30))
        for bill, each in bills:
            self.take_money(each.registration, bill.to_pay)
        return bool(bills)

    # Before the session

    def apply(self, number):
        browser, lots = Visitor(self.site), 1 if self.is_one_lot else 1000
        typed = applicant(number, lots=lots, email=f"{number}@example.invalid")
        typed |= {"name": f"Nguyễn Văn {'ABCDEFGHK'[number]} (giả định)", "agent_id": self.agent_id}
        page = browser.get(f"/offerings/{self.offering.id}/register").submit(**typed)
        assert page.path.startswith("/status/"), page.errors()
        return db.session.get_one(Registration, int(page.path.rpartition("/")[2])), browser

    def register(self):
        self.reach(self.offering.timetable[Step.REGISTRATION_OPENS])
        for number, reads in enumerate(self.chance.sample([*READERS, None], 8), 1):
            registration, browser = self.apply(number)
            payer = self.apply(number)[0] if number == 2 else registration
            self.take_money(payer, payer.deposit_due)
            investor = f"/staff/investors/{registration.id}"
            if payer is not registration:
                self.send("agent", f"{investor}/merge/{payer.id}", reason=WHY, seen=True)
            self.send("agent", f"{investor}/accept", seen=True)
            self.bidders.append(Bidder(number, registration, browser, reads))
        if not self.offering.terms.is_fixed:
            self.press("agent", f"{self.url}/slips")

    def who_may_amend(self):
        return [b for b in self.bidders if (s := live_slip(b.registration)) and s.is_in_hand]

    def amend(self):
        if self.is_one_lot or not (in_hand := self.who_may_amend()):
            return False
        bidder = self.chance.choice(in_hand)
        registration = bidder.registration
        others = {500, 1500, 2000} - {registration.lots, registration.asked_lots}
        bidder.browser.get(f"/status/{registration.id}/amend").submit(
            lots=self.chance.choice(sorted(others))
        )
        if self.chance.random() < 0.3:
            self.hand_in(bidder)
        page = self.staff("agent").get(f"/staff/requests/{registration.requests[0].id}/grant")
        if page.submit(signed=True).errors():  # the slip would have to be replaced, and is in
            self.send("agent", f"/staff/requests/{registration.requests[0].id}/deny", reason=WHY)
        return True

    def reword(self):
        typed = {"text": f"Bản số {len(self.done)} của [[doanh nghiệp]].", "notice": WHY}
        return self.send("organiser", f"{self.url}/regulation/articles/scope", **typed)

    def lose_a_slip(self):
        """Its owner reports it, is cancelled by mistake and reinstated, and needs a new one."""
        in_hand = [b for b in self.bidders if (s := live_slip(b.registration)) and s.is_in_hand]
        registration = self.chance.choice(in_hand).registration
        investor = f"/staff/investors/{registration.id}"
        self.send("agent", f"{investor}/new-slip", kind="lost_slip")
        self.send("agent", f"{investor}/cancel", reason=WHY)
        self.send("agent", f"/staff/requests/{registration.requests[0].id}/grant", signed=True)
        self.send("agent", f"{investor}/reinstate", reason=WHY)
        assert live_slip(registration) is None, self.done

    def hand_in(self, bidder):
        if live_slip(bidder.registration) is None:
            self.press("agent", f"/staff/investors/{bidder.registration.id}/slip")
        if (slip := live_slip(bidder.registration)).is_in_hand:
            self.send("desk", f"/staff/slips/{slip.id}/envelope")

    def late_money(self):
        """A deposit that is sent after registration, or a payment after its deadline."""
        last = Step.PAYMENT_CLOSES if self.offering.opened_at else Step.REGISTRATION_CLOSES
        if not self.offering.is_past(last):
            return False
        return self.take_money(self.chance.choice(self.bidders).registration, 700_000)

    # After the result

    def close(self):
        if self.offering.stage is Stage.CLOSED:
            return False
        self.step(self.investors_pay)
        promised = {each.number: self.won_by(each) for each in self.bidders if each.reads}
        self.reach(self.offering.timetable[Step.PAYMENT_CLOSES])
        self.step(self.late_money)
        self.send("cashier", f"{self.url}/close", sure=True)
        assert self.offering.stage is Stage.CLOSED, self.done
        self.check_kept(promised)
        return True

    def follow_on(self):
        """A follow-on sale is drafted, and called off so that a review is possible again."""
        page = self.staff("organiser").get(f"{self.url}/closing")
        if "Create the follow-on sale" not in page.text:
            return False
        session = write_moment(self.offering.now() + timedelta(days=60))
        self.send("organiser", f"{self.url}/follow-on", session=session)
        draft = first(sa.select(Offering).order_by(Offering.id.desc()))
        form = self.staff("organiser").get(f"/staff/offerings/{draft.id}/call-off")
        notice = {"notice": WHY} if form.soup.select("[name=notice]") else {}
        return self.send("organiser", form.url, sure=True, **notice)

    # The whole

    def in_any_order(self, *acts):
        for act in self.chance.sample(acts, len(acts)):
            self.step(act)

    def play(self):
        self.step(self.register)
        self.in_any_order(self.amend, self.amend, self.lose_a_slip, self.investors_pay)
        self.reach(self.offering.timetable[Step.REGISTRATION_CLOSES])
        self.step(self.late_money)
        for each in self.bidders:
            self.hand_in(each)
        self.in_any_order(self.sign_off, self.remit, self.reword)
        self.step(self.hold_the_session)
        while self.offering.is_tied:
            self.step(self.decide_the_tie)
        self.in_any_order(self.cancel_a_batch, self.mend_the_attendance)
        self.step(self.refund)
        self.in_any_order(
            *(self.correct_a_price, self.correct_a_price, self.bounce, self.unbounce),
            *(self.investors_pay, self.load_and_unload, self.close, self.follow_on),
            *(self.remit, self.sign_off),
        )
        self.step(self.close)
        self.step(self.investors_pay)  # any debts
        self.in_any_order(self.follow_on, self.bounce)
        self.end()

    def end(self):
        """Every promised refund goes out, no obedient investor is left owing, and the sale ends."""
        promised = {number: own["page"].to_refund for number, own in self.told.items()}
        assert {each.number: each.registration.held for each in self.bidders} == promised
        self.step(self.refund)
        for each in self.bidders:
            assert not each.registration.held and not (each.reads and each.registration.owed), (
                self.done
            )
        self.step(self.waive_debts)
        self.step(self.settle)
