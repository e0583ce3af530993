"""The simulated sale's steps in the room: the session, ties and reviews."""

from datetime import timedelta

from tests.support.papers import text_of
from tests.whole_sale.cashiers_steps import WHY
from webapp.actions import issuing
from webapp.actions.intake import boxes
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.slips import live_slip
from webapp.vietnamese.dates import write_moment

CHAIR = "Vũ Thị Diễn (giả định), Chủ tịch"


class CouncilsSteps:
    @property
    def second_member(self):
        return "chair" if self.with_firms else "council2"

    def publish(self, url, **typed):
        for member in ["council", *["chair"] * self.with_firms]:
            self.send(member, url, sure=True, **typed)

    def price(self, *, may_be_void=False):
        terms = self.offering.terms
        steps = self.chance.randrange(2 if self.is_one_lot else 40)
        is_void = may_be_void and self.chance.random() < 0.3
        return terms.floor + terms.price_step * (-1 if is_void else steps)

    def key(self, bidder, price):
        slip = live_slip(bidder.registration)
        values = {"serial": slip.serial, "price-0": price, "quantity-0": bidder.registration.lots}
        for clerk in map(self.staff, ("clerk1", "clerk2")):
            clerk.post(f"{self.url}/entry", values | {"csrf_token": clerk.token()})
        if not slip.confirmed_at:
            self.send("council", f"/staff/slips/{slip.id}", kind="uphold", reason=WHY)

    def hold_the_session(self):
        box = boxes.seal_box(self.rehearsal.desk, self.offering, "1", agent_id=self.agent_id)
        boxes.receive_box(self.rehearsal.council, box, "1", [], found=False)
        self.reach(self.offering.timetable[Step.SESSION])
        self.rehearsal.open()
        for each in self.bidders:
            self.key(each, self.price())
        self.press("council", f"{self.url}/session/compute")
        self.publish(f"{self.url}/session/review")

    def decide_the_tie(self):
        if self.offering.stage is Stage.DRAW:
            form = self.staff("council").get(f"{self.url}/tie/draw")
            drawn = self.chance.choice(form.soup.select("[name=drawn]"))["value"]
            return self.publish(form.url, drawn=drawn, attendees=CHAIR)
        if self.offering.stage is not Stage.TIED:
            return False
        if (late := self.staff("council").get(f"{self.url}/tie/call").submit()).errors():
            assert not late.submit(despite=True).errors(), self.done  # a review has tied it anew
        tied = [each for each in self.bidders if live_slip(each.registration).is_in_hand]
        for each in tied:
            self.hand_in(each)
        sitting = live_slip(tied[0].registration).sitting
        self.reach(sitting.starts_at)
        self.send("council", f"{self.url}/tie/open", attendees=CHAIR)
        for each in tied:
            self.key(
                each, sitting.price + self.offering.terms.price_step * self.chance.randrange(2)
            )
        return self.publish(f"{self.url}/tie/review")

    @property
    def untied(self):
        """Only their prices are corrected here, since the others bid again."""
        return [each for each in self.bidders if not live_slip(each.registration).sitting]

    def correct_a_price(self):
        if not (self.reviews_left and (untied := self.untied)):
            return False
        self.reviews_left -= 1
        # A loser who has been refunded is the hardest to correct, so they are picked first.
        bidder = self.chance.choice(
            [each for each in untied if not each.registration.held] or untied
        )
        self.send("council", f"{self.url}/review/open", reason=WHY)
        self.send(
            "council",
            f"/staff/slips/{live_slip(bidder.registration).id}",
            kind="reopen",
            reason=WHY,
        )
        price = self.price(may_be_void=True)
        self.key(
            bidder,
            price + (price >= self.offering.terms.floor) * 40 * self.offering.terms.price_step,
        )
        self.step(self.chance.choice([self.bounce, self.unbounce]))
        return self.end_the_review()

    def end_the_review(self):
        page, typed = self.staff("council").get(f"{self.url}/review"), {"notice": "Đính chính."}
        if not page.soup.select("#form"):
            return self.send("council", f"{self.url}/review/end", reason=WHY)
        if page.soup.select("[name=pay_by]"):
            latest = max(self.offering.now(), self.offering.timetable[Step.PAYMENT_CLOSES])
            typed["pay_by"] = write_moment(latest + timedelta(days=3))
        self.send("council", page.url, **typed)
        self.send(self.second_member, f"{self.url}/review/confirm/superseded", sure=True)
        while self.offering.is_tied:
            self.step(self.decide_the_tie)
        return True

    def mend_the_attendance(self):
        version = self.offering.version
        self.send("council", f"{self.url}/review/open", reason=WHY)
        self.send("council", f"{self.url}/session/minutes", for_company="Lê Văn Đến (giả định)")
        self.send("council", f"{self.url}/review/end", reason=WHY)
        minutes = issuing.frozen(latest_paper(self.offering, PaperKind.MINUTES))
        assert "Lê Văn Đến" in text_of(minutes) and self.offering.version == version, self.done
